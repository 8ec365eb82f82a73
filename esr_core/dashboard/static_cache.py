"""Serves scripts, styles and fonts from memory.

A first visit asks for about a hundred files, and each would be read from disk in small pieces. When
a whole class opens a link at once, that would hold up everyone's sliders.
"""

import gzip
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_MOST_FILES = 512
_OWN_FOLDER = "/esr/assets/"
_NEGOTIATING = (b"accept-encoding", b"if-none-match", b"if-modified-since")
_COMPRESSOR = ThreadPoolExecutor(1, "esr-gzip")

RawHeaders = list[tuple[bytes, bytes]]
Reply = tuple[int, RawHeaders, bytes]


@dataclass
class _File:
    plain: Reply
    etag: str | None
    is_text: bool
    compressed: Future[Reply] | None = None

    def reply(self, asked: Headers) -> Reply:
        if self.etag and asked.get("if-none-match") == self.etag:
            return 304, [each for each in self.plain[1] if each[0] != b"content-length"], b""
        if self.is_text and "gzip" in asked.get("accept-encoding", ""):
            # A room's Wi-Fi is narrow. Nobody waits for this, so the first visitor loses no time.
            self.compressed = self.compressed or _COMPRESSOR.submit(_compress, self.plain)
            if self.compressed.done():
                return self.compressed.result()
        return self.plain


class StaticCache:
    """Middleware that records the dashboard's assets and each immutable file, and replays them."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._files: dict[str, _File] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope.get("path", "")
        is_static = scope.get("method") == "GET" and ("/static/" in path or _OWN_FOLDER in path)
        if not is_static or "range" in (asked := Headers(scope=scope)):
            await self._app(scope, receive, send)
            return
        file = self._files.get(path)
        status, headers, body = file.reply(asked) if file else await self._record(scope, receive)
        await send({"type": "http.response.start", "status": status, "headers": list(headers)})
        await send({"type": "http.response.body", "body": body})

    async def _record(self, scope: Scope, receive: Receive) -> Reply:
        messages: list[Message] = []

        async def keep(message: Message) -> None:
            messages.append(message)

        plainly = [each for each in scope["headers"] if each[0] not in _NEGOTIATING]
        await self._app({**scope, "headers": plainly}, receive, keep)
        headers = MutableHeaders(raw=list(messages[0]["headers"]))
        headers.add_vary_header("Accept-Encoding")
        body = b"".join(message.get("body", b"") for message in messages)
        reply = messages[0]["status"], headers.raw, body
        lasts = _OWN_FOLDER in scope["path"] or "immutable" in headers.get("cache-control", "")
        if reply[0] == 200 and lasts and len(self._files) < _MOST_FILES:
            is_text = scope["path"].endswith((".js", ".css"))
            self._files[scope["path"]] = _File(reply, headers.get("etag"), is_text)
        return reply


def _compress(plain: Reply) -> Reply:
    status, raw, body = plain
    headers, body = MutableHeaders(raw=list(raw)), gzip.compress(body, compresslevel=6)
    headers.update({"content-encoding": "gzip", "content-length": str(len(body))})
    return status, headers.raw, body
