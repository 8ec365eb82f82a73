"""Serves Streamlit's own scripts from memory.

A first visit asks for some seventy files, and Streamlit reads each from disk in small pieces. When
a whole class opens a link at once, that would hold up everyone's sliders.
"""

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_MOST_FILES = 256


class StaticCache:
    """Middleware that records each response marked immutable, and replays it."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._responses: dict[str, tuple[Message, bytes]] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not _asks_for_a_whole_static_file(scope):
            await self._app(scope, receive, send)
            return
        start, body = self._responses.get(scope["path"]) or await self._record(scope, receive)
        await send({**start, "headers": list(start["headers"])})
        await send({"type": "http.response.body", "body": body})

    async def _record(self, scope: Scope, receive: Receive) -> tuple[Message, bytes]:
        messages: list[Message] = []

        async def keep(message: Message) -> None:
            messages.append(message)

        await self._app(scope, receive, keep)
        start, body = messages[0], b"".join(message.get("body", b"") for message in messages)
        immutable = "immutable" in Headers(raw=start["headers"]).get("cache-control", "")
        if start["status"] == 200 and immutable and len(self._responses) < _MOST_FILES:
            self._responses[scope["path"]] = start, body
        return start, body


def _asks_for_a_whole_static_file(scope: Scope) -> bool:
    is_static = scope.get("method") == "GET" and "/static/" in scope["path"]
    return is_static and "range" not in Headers(scope=scope)
