"""Counts a file against the memory budget while it is still arriving.

Streamlit takes a file in whole before a page sees it, so a crowd's files could fill the memory
before any was refused.
"""

from collections import OrderedDict

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from esr_core.dashboard import upload_budget
from esr_core.errors import EsrError

_ROUTE = "/_stcore/upload_file/"
# Smaller files, such as settings, always pass. The page still counts a recording that it keeps.
_SMALL = 2**21
_MOST_REFUSALS = 1000
# The browser would show an error's status code and no sentence. So an empty file goes on in the
# refused one's place, and the page tells why.
_EMPTY_FILE = b'--x\r\nContent-Disposition: form-data; name="f"; filename="x"\r\n\r\n\r\n--x--\r\n'

_refusals: OrderedDict[str, str] = OrderedDict()


def refusal_of(file_id: str) -> str | None:
    """Why the upload of that id was emptied, if it was."""
    return _refusals.pop(file_id, None)


class _Transit:
    """Holds one request's share."""


class UploadGate:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_upload = scope.get("method") == "PUT" and _ROUTE in scope["path"]
        stated = Headers(scope=scope).get("content-length", "") if is_upload else ""
        if not stated.isdecimal() or int(stated) <= _SMALL:
            return await self._app(scope, receive, send)
        transit = _Transit()
        try:
            upload_budget.reserve(transit, int(stated))
        except EsrError as error:
            _refusals[scope["path"].rpartition("/")[2]] = str(error)
            while len(_refusals) > _MOST_REFUSALS:
                _refusals.popitem(last=False)
            receive = await _emptied(scope, receive)
        try:
            return await self._app(scope, receive, send)
        finally:
            upload_budget.release(transit)


async def _emptied(scope: Scope, receive: Receive) -> Receive:
    """Lets the body go by unread, and gives that of an empty file instead."""
    while (await receive()).get("more_body"):
        pass
    headers = MutableHeaders(scope=scope)
    headers["content-type"] = "multipart/form-data; boundary=x"
    headers["content-length"] = str(len(_EMPTY_FILE))
    waiting: list[Message] = [{"type": "http.request", "body": _EMPTY_FILE}]

    async def instead() -> Message:
        return waiting.pop() if waiting else await receive()

    return instead
