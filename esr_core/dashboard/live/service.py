"""The route that serves pictures and sweeps: /esr/live/<scene>/<part>?<the link's state>."""

import asyncio
import time
from collections import OrderedDict, deque
from collections.abc import Awaitable, Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from esr_core.dashboard.live.answers import SCENES, answer
from esr_core.dashboard.live.links import State, defaults, read_link
from esr_core.dashboard.live.scene import Scene
from esr_core.dashboard.live.workers import Call, Workers
from esr_core.dashboard.messages import explain
from esr_core.errors import EsrError
from esr_core.support.threads import thread_count

# "identity" keeps Streamlit from compressing: that would cost more than the answer did.
_HEADERS = {"Cache-Control": "no-store", "Content-Encoding": "identity"}
# So many new answers in so many seconds are more than a few people ask for.
_CROWD, _CROWD_SECONDS = 60, 3.0
_MOST_WORKERS = 4


class Answers:
    """The latest answers, within `budget` bytes. Those who ask for the same one share its work."""

    def __init__(self, budget: int) -> None:
        self._room = budget
        self._kept: OrderedDict[Hashable, bytes] = OrderedDict()
        self._pending: dict[Hashable, asyncio.Future[bytes]] = {}

    async def get(self, key: Hashable, compute: Callable[[], Awaitable[bytes]]) -> bytes:
        if key in self._kept:
            self._kept.move_to_end(key)
            return self._kept[key]
        if key not in self._pending:
            self._pending[key] = asyncio.ensure_future(self._keep(key, compute))
        return await asyncio.shield(self._pending[key])

    async def _keep(self, key: Hashable, compute: Callable[[], Awaitable[bytes]]) -> bytes:
        try:
            self._kept[key] = body = await compute()
        finally:
            del self._pending[key]
        # A small answer's key weighs more than the answer does.
        self._room -= max(len(body), 4096)
        while self._room < 0:
            self._room += max(len(self._kept.popitem(last=False)[1]), 4096)
        return body


class Lanes:
    """Slow work has its own lane, so one student's heat map does not hold up the others' sliders.

    A few people are served by this process. A crowd gets worker processes in both lanes.
    """

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "esr-slow")
        self._quick, self._slow = Workers(), Workers()
        self.cores = 1
        self._asked: deque[float] = deque(maxlen=_CROWD)

    async def compute(
        self, kind: type[Scene], part: str, state: State, notices: list[str], upload: str
    ) -> bytes:
        is_quick = part != "late" and kind.is_quick(state)
        workers, call = (
            self._quick if is_quick else self._slow,
            (kind, part, state, notices, upload),
        )
        self._asked.append(now := time.monotonic())
        if self.cores > 1 and len(self._asked) == _CROWD and now - self._asked[0] < _CROWD_SECONDS:
            warm_up: Call = answer, (kind, "picture", defaults(kind.fields), [], "")
            workers.start(min(self.cores, _MOST_WORKERS), warm_up)
        # An upload never leaves this process.
        if workers.ready and not upload:
            return await asyncio.wrap_future(workers.submit((answer, (*call, workers.is_behind))))
        if is_quick:
            return answer(*call)
        return await asyncio.wrap_future(self._thread.submit(answer, *call))


_ANSWERS, _LANES = Answers(48 * 2**20), Lanes()


def allow_workers() -> None:
    """Let a crowd use this machine's other cores."""
    _LANES.cores = thread_count()


async def serve(request: Request) -> Response:
    """`part` is "picture", "late", one of the scene's documents, or the slider to sweep."""
    name, part = request.path_params["scene"], request.path_params["part"]
    if name not in SCENES:
        return PlainTextResponse("There is no such picture.", 404)
    upload = request.headers.get("X-Upload", "")
    query = request.scope["query_string"].decode(errors="replace")
    state, notices = read_link(query, SCENES[name].fields)
    compute = partial(_LANES.compute, SCENES[name], part, state, notices, upload)
    key = (name, part, *state.values(), *notices)
    try:
        body = await (compute() if upload else _ANSWERS.get(key, compute))
    except Exception as error:
        return PlainTextResponse(explain(error), 400 if isinstance(error, EsrError) else 500)
    return Response(body, media_type="application/octet-stream", headers=_HEADERS)
