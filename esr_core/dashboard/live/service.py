"""The route that serves pictures and sweeps: /esr/live/<scene>/<part>?<the link's state>."""

import asyncio
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from esr_core.dashboard.explore.scene import Explore
from esr_core.dashboard.learn.scenes import SCENES as LEARN_SCENES
from esr_core.dashboard.live.links import State, read_link, write_link
from esr_core.dashboard.live.memo import Memo
from esr_core.dashboard.live.scene import Scene
from esr_core.dashboard.live.wire import Frames, pack
from esr_core.dashboard.messages import explain
from esr_core.errors import EsrError

SCENES: dict[str, type[Scene]] = {"explore": Explore, **LEARN_SCENES}

# Slow work has its own thread, so one student's heat map does not hold up the others' sliders.
_SLOW_LANE = ThreadPoolExecutor(1, "esr-slow")
_ANSWERS: defaultdict[str, Memo] = defaultdict(lambda: Memo(32))
# "identity" keeps Streamlit from compressing: that would cost more than the answer did.
_HEADERS = {"Cache-Control": "no-store", "Content-Encoding": "identity"}


async def serve(request: Request) -> Response:
    """`part` is "picture", "late", one of the scene's documents, or the slider to sweep."""
    name, part = request.path_params["scene"], request.path_params["part"]
    if name not in SCENES:
        return PlainTextResponse("There is no such picture.", 404)
    upload = request.headers.get("X-Upload", "")
    state, notices = read_link(request.url.query, SCENES[name].fields)

    def compute() -> bytes:
        return answer(SCENES[name], part, state, notices, upload)

    def recall() -> bytes:
        key = (part, *state.values(), *notices)
        return compute() if upload else _ANSWERS[name].get(key, compute)

    try:
        if part != "late" and SCENES[name].is_quick(state):
            body = recall()
        else:
            body = await asyncio.wrap_future(_SLOW_LANE.submit(recall))
    except Exception as error:
        return PlainTextResponse(explain(error), 400 if isinstance(error, EsrError) else 500)
    return Response(body, media_type="application/octet-stream", headers=_HEADERS)


def answer(kind: type[Scene], part: str, state: State, notices: list[str], upload: str) -> bytes:
    scene = kind(dict(state), upload=upload)
    if part == "late":
        return pack(scene.late_panels())
    if part in kind.documents:
        return pack(scene.document(part))
    if part != "picture":
        return pack({key: Frames(rows) for key, rows in scene.sweep(part).items()})
    picture = scene.picture()
    link = write_link(scene.state, kind.fields)
    return pack({**vars(picture), "link": link, "notices": notices + scene.notices})
