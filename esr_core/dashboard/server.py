"""The dashboard's own routes, beside Streamlit's."""

import gzip
import threading
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from esr_core.dashboard import ASSETS
from esr_core.dashboard.internals import stay_off_the_internet
from esr_core.dashboard.learn.saved import serve_saved
from esr_core.dashboard.live.service import allow_workers, serve

SHELL = Path(__file__).with_name("shell.py")
_COMPRESSING = threading.Lock()

stay_off_the_internet()


def routes() -> list[BaseRoute]:
    allow_workers()
    base = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    return [
        Route(f"{base}/esr/plotly.js", _plotly),
        Route(f"{base}/esr/live/{{scene}}/{{part}}", serve),
        Route(f"{base}/esr/lesson/{{name}}", serve_saved),
        Mount(f"{base}/esr/assets", _Assets(directory=ASSETS)),
    ]


class _Assets(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        # Browsers check back, so an upgrade never mixes old scripts with new ones.
        response.headers["Cache-Control"] = "no-cache"
        # Windows' registry can map .js to text/plain, which browsers refuse for modules.
        if path.endswith(".js"):
            response.headers["Content-Type"] = "text/javascript; charset=utf-8"
        return response


def _plotly(request: Request) -> Response:
    """plotly.js from the installed package, compressed once instead of for each student."""
    headers = {"Cache-Control": "max-age=86400", "Content-Encoding": "gzip"}
    with _COMPRESSING:
        return Response(_compressed_plotly(), media_type="text/javascript", headers=headers)


@cache
def _compressed_plotly() -> bytes:
    package = find_spec("plotly")
    assert package and package.origin
    script = Path(package.origin).parent / "package_data" / "plotly.min.js"
    return gzip.compress(script.read_bytes(), compresslevel=1)
