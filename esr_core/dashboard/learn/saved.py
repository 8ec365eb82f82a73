"""A lesson as one HTML file that needs no server or network: /esr/lesson/<name>?<its link>."""

import asyncio
import gzip
import json
import posixpath
import re
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache
from html import escape
from string import Template

from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response

from esr_core.dashboard import ASSETS
from esr_core.dashboard.learn.album import album
from esr_core.dashboard.learn.questions import question
from esr_core.dashboard.learn.scenes import SCENES
from esr_core.dashboard.learn.texts import LESSONS, TEXTS
from esr_core.dashboard.live.links import read_link, write_link
from esr_core.dashboard.messages import explain

_SHEETS = ("shell", "live/inputs", "live/plots", "live/layouts", "lessons/lesson", "lessons/saved")
_IMPORT = re.compile(r'(?:(?<=from ")|(?<=import "))\.[^"]+(?=")')
# Saving takes seconds, so it has its own thread and holds up nobody's sliders.
_LANE = ThreadPoolExecutor(1, "esr-save")


async def serve_saved(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in SCENES:
        return PlainTextResponse("There is no such lesson.", 404)
    fields = SCENES[name].fields
    link = write_link(read_link(request.url.query, fields)[0], fields)
    try:
        page = await asyncio.wrap_future(_LANE.submit(saved_lesson, name, link))
    except Exception as error:
        return PlainTextResponse(explain(error), 500)
    headers = {
        "Content-Disposition": f'attachment; filename="esr-{name}.html"',
        "Content-Encoding": "identity",
    }
    return HTMLResponse(page, headers=headers)


@lru_cache(4)
def saved_lesson(name: str, link: str) -> bytes:
    from latex2mathml.converter import convert

    text, kind = TEXTS[name], SCENES[name]
    asked = question(name) if name in LESSONS else None
    pictures = album(kind, read_link(link, kind.fields)[0], [asked["setting"]] if asked else [])
    lesson = {
        "scene": name,
        "link": link,
        "markup": _read("live/lesson.html"),
        "question": asked,
        "album": _zipped(pictures),
        "plotly": _plotly(),
    }
    page = Template(_read("lessons/saved.html")).substitute(
        title=escape(text.title),
        head=_head(),
        words=text.body_html + "".join(convert(line, display="block") for line in text.equations),
        lesson=json.dumps(lesson).replace("<", r"\u003c"),
    )
    return page.encode()


def _head() -> str:
    """The styles, and an import map that holds each script's source."""
    imports = {
        f"esr/{path}": f"data:text/javascript;base64,{b64encode(source.encode()).decode()}"
        for path, source in _modules("lessons/saved.js", {}).items()
    }
    styles = "".join(_read(f"{sheet}.css") for sheet in _SHEETS)
    scripts = json.dumps({"imports": imports})
    return f'<style>{styles}</style>\n<script type="importmap">{scripts}</script>'


def _modules(path: str, found: dict[str, str]) -> dict[str, str]:
    """Adds a script and all that it imports to `found`, with the imports named as in the map."""

    def follow(relative: re.Match[str]) -> str:
        other = posixpath.normpath(posixpath.join(posixpath.dirname(path), relative[0]))
        _modules(other, found)
        return f"esr/{other}"

    if path not in found:
        found[path] = ""
        found[path] = _IMPORT.sub(follow, _read(path))
    return found


@cache
def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    return _zipped(get_plotlyjs().encode())


def _zipped(data: bytes) -> str:
    return b64encode(gzip.compress(data, compresslevel=6, mtime=0)).decode()


def _read(path: str) -> str:
    return (ASSETS / path).read_text(encoding="utf-8")
