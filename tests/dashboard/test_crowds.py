"""What lets one server carry a class: shared answers, worker processes, and files from memory."""

import asyncio
import gzip
import time

import pytest
from starlette.staticfiles import StaticFiles

from esr_core import EsrError
from esr_core.dashboard.live import service
from esr_core.dashboard.live.answers import SCENES, answer
from esr_core.dashboard.live.links import read_link
from esr_core.dashboard.live.workers import Workers
from esr_core.dashboard.static_cache import StaticCache

EXPLORE = SCENES["explore"]


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def call(part="picture", link="", upload=""):
    return answer, (EXPLORE, part, *read_link(link, EXPLORE.fields), upload)


def test_equal_requests_share_their_work_and_old_answers_and_failures_are_forgotten():
    answers, made = service.Answers(25_000), []

    def get(key):
        async def compute():
            made.append(key)
            await asyncio.sleep(0)
            if key == "bad":
                raise EsrError("No.")
            return key.encode() * 10_000

        return answers.get(key, compute)

    async def lesson():
        assert set(await asyncio.gather(*(get("a") for _ in range(30)))) == {b"a" * 10_000}
        for key in "bacab":
            await get(key)
        for _ in range(2):
            with pytest.raises(EsrError):
                await get("bad")

    asyncio.run(lesson())
    assert made == ["a", "b", "c", "b", "bad", "bad"]


def test_a_worker_answers_as_the_server_would_outlives_faults_and_ends_with_its_pipe():
    workers = Workers()
    workers.start(1, call())
    function, arguments = sweep = call("beta", "seed=9&alpha=0.5")
    assert workers.submit(sweep).result() == function(*arguments)
    with pytest.raises(EsrError, match="no slider"):
        workers.submit(call("gamma ray")).result()
    with pytest.raises(RuntimeError, match=r"(?s)Traceback.*ValueError"):
        workers.submit((bytes, (-1,))).result()

    [first] = workers.ready
    first.kill()
    assert workers.submit(sweep).result() == function(*arguments)
    until(lambda: workers.ready and workers.ready != [first])
    workers.ready[0].stdin.close()
    assert workers.ready[0].wait(60) == 0


def test_only_a_crowd_gets_workers_and_an_upload_never_goes_to_one(monkeypatch):
    sent = []

    class Counted(Workers):
        def start(self, count, warm_up):
            self.ready = [None] * count

        def submit(self, call):
            _, _, _, _, upload, _ = call[1]
            sent.append(upload)
            (future := super().submit(call)).set_result(b"worker")
            return future

    monkeypatch.setattr(service, "Workers", Counted)
    monkeypatch.setattr(service, "answer", lambda *_: b"server")
    monkeypatch.setattr(service, "_CROWD_SECONDS", 1e9)
    lanes = service.Lanes()
    lanes.cores = 2

    async def ask(uploads):
        return [await lanes.compute(*call(upload=upload)[1]) for upload in uploads]

    served = asyncio.run(ask([""] * 100 + ["a token"]))
    assert served[:50] == [b"server"] * 50
    assert served[-2:] == [b"worker", b"server"] and not any(sent)


def test_an_asset_is_read_once_then_compressed_for_those_who_take_that(tmp_path):
    script = tmp_path / "esr" / "assets" / "a.js"
    script.parent.mkdir(parents=True)
    script.write_bytes(text := b"export const a = 1;\n" * 100)
    app = StaticCache(StaticFiles(directory=tmp_path))

    def get(headers):
        sent = []

        async def send(message):
            sent.append(message)

        scope = {"type": "http", "method": "GET", "path": "/esr/assets/a.js"}
        scope |= {"headers": list(headers.items()), "asgi": {"spec_version": "2.4"}}
        asyncio.run(app(scope, None, send))
        return sent[0]["status"], dict(sent[0]["headers"]), sent[1]["body"]

    zipped = {b"accept-encoding": b"gzip, br"}
    assert get(zipped)[2] == text
    script.unlink()
    until(lambda: b"content-encoding" in get(zipped)[1])
    _, headers, body = get(zipped)
    assert gzip.decompress(body) == text and int(headers[b"content-length"]) == len(body)
    assert get({})[::2] == (200, text)
    assert get({b"if-none-match": headers[b"etag"]})[::2] == (304, b"")
    assert get({b"if-none-match": b'"older"'})[::2] == (200, text)


def test_a_server_that_is_behind_thins_sweeps_and_nothing_else():
    def both(part):
        return [answer(EXPLORE, part, *read_link("", EXPLORE.fields), "", h) for h in (False, True)]

    (sweep, hurried), pictures = both("beta"), both("picture")
    assert len(hurried) < len(sweep) / 2 and pictures[0] == pictures[1]
