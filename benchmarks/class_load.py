"""A class on one server: response times, errors and memory.

Run `python -m benchmarks.class_load`. One real visit in Chromium is recorded first. Each simulated
student downloads all that it did, opens a Streamlit session, runs the page and stays connected.
Then, every 2 s, the student fetches a sweep for a random slider and the exact picture for a random
value. Each has a signal and seed of their own, and now and then picks another. A quarter also keep
a closer look open: coefficients, the posterior or the MSE map.
"""

import argparse
import asyncio
import random
import tempfile
import time
from collections import defaultdict
from urllib.parse import urlencode, urlsplit

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from esr_core.signals import FUNCTIONS
from tests.browser.harness import chromium, dashboard

PERIOD = 2.0
DRAG_SECONDS = 0.6
JOINING_SECONDS = 30
# Connections that a browser opens to one server.
PARALLEL = 6
# The closer look that each of twenty students has scrolled to.
VIEWS = ["levels"] * 3 + ["posterior", "map"] + [None] * 15
SLIDERS = {
    "alpha": lambda draw: 1 - 10 ** draw.uniform(-3, 0),
    "beta": lambda draw: 10 ** draw.uniform(0.5, 2.5),
    "lam": lambda draw: 10 ** draw.uniform(-2, 1),
}


def record_visit(url):
    """The paths that a browser with an empty cache asks for."""
    paths = []
    with chromium() as browser:
        page = browser.new_page()
        page.on("requestfinished", lambda request: paths.append(request.url.removeprefix(url)))
        page.goto(url)
        page.wait_for_selector(".esr-live[aria-busy=false] .xtitle")
    return [path for path in paths if path.startswith("/")]


class Connection:
    """One kept-alive HTTP connection, light enough to share two cores with the server."""

    def __init__(self, address):
        self.address, self.reader, self.writer = address, None, None

    async def get(self, path):
        if self.reader is None or self.reader.at_eof():
            self.reader, self.writer = await asyncio.open_connection(
                self.address.hostname, self.address.port, limit=2**22
            )
        headers = f"Host: {self.address.netloc}\r\nAccept-Encoding: gzip"
        self.writer.write(f"GET {path} HTTP/1.1\r\n{headers}\r\n\r\n".encode())
        head = (await self.reader.readuntil(b"\r\n\r\n")).decode().lower()
        if "content-length: " in head:
            await self.reader.readexactly(int(head.split("content-length: ")[1].split()[0]))
        else:
            await self.reader.readuntil(b"\r\n0\r\n\r\n")
        if head.split()[1] != "200":
            raise RuntimeError(f"{path}: {head.splitlines()[0]}")


async def download(address, paths):
    http = Connection(address)
    for path in paths:
        await http.get(path)
    http.writer.close()


async def run_page(session):
    request = BackMsg()
    request.rerun_script.query_string = ""
    await session.send(request.SerializeToString())
    while not ForwardMsg.FromString(await session.recv()).HasField("script_finished"):
        pass


async def student(number, url, visit, start, end, times):
    draw, address = random.Random(number), urlsplit(url)
    http, view = Connection(address), VIEWS[number % len(VIEWS)]
    state = {"view": view or "levels"}

    async def timed(kind, part):
        sent = time.monotonic()
        await http.get(f"/esr/live/explore/{part}?{urlencode(state)}")
        times[kind if sent >= start else "while joining"].append(time.monotonic() - sent)

    await asyncio.sleep(draw.uniform(0, JOINING_SECONDS - 2 * PERIOD))
    arrived = time.monotonic()
    await asyncio.gather(*(download(address, visit[i::PARALLEL]) for i in range(PARALLEL)))
    stream = f"ws://{address.netloc}/_stcore/stream"
    async with connect(stream, subprotocols=["streamlit"], origin=url, proxy=None) as session:
        await run_page(session)
        times["whole first visit"].append(time.monotonic() - arrived)
        due = time.monotonic()
        while (due := due + PERIOD) < end:
            await asyncio.sleep(due - time.monotonic())
            if "seed" not in state or draw.random() < 0.05:
                state |= {"signal": draw.choice(FUNCTIONS), "seed": draw.randrange(10**6)}
                await timed("picture", "picture")
            name = draw.choice(list(SLIDERS))
            state.pop(name, None)
            await timed("sweep", name)
            await asyncio.sleep(DRAG_SECONDS)
            state[name] = f"{SLIDERS[name](draw):.4g}"
            await timed("picture", "picture")
            if view in ("levels", "map"):
                await timed(view, "late")


async def lesson(server, visit, students, seconds):
    times, process = defaultdict(list), psutil.Process(server.pid)
    start = time.monotonic() + JOINING_SECONDS
    everyone = asyncio.gather(
        *(student(i, server.url, visit, start, start + seconds, times) for i in range(students)),
        return_exceptions=True,
    )
    await asyncio.sleep(JOINING_SECONDS)
    cpu_before, memory = sum(process.cpu_times()[:2]), []
    for _ in range(6):
        await asyncio.sleep(seconds / 6)
        memory.append(process.memory_info().rss / 2**20)
    cpu = sum(process.cpu_times()[:2]) - cpu_before
    return times, [error for error in await everyone if error], memory, cpu


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=120)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as server:
        visit = record_visit(server.url)
        result = asyncio.run(lesson(server, visit, options.students, options.seconds))
    times, errors, memory, cpu = result
    times["all in the lesson"] = [
        each for kind in ("sweep", "picture", "levels", "map") for each in times[kind]
    ]
    print(f"{'response':<18} {'count':>6} {'p50 ms':>7} {'p95 ms':>7} {'max ms':>7}")
    for kind, values in times.items():
        p50, p95, worst = 1000 * np.percentile(values or [np.nan], [50, 95, 100])
        print(f"{kind:<18} {len(values):6} {p50:7.0f} {p95:7.0f} {worst:7.0f}")
    changes = len(times["sweep"])
    print("Target: p95 under 300 ms in the lesson")
    print(f"{changes / options.seconds:.1f} changes/s, {1000 * cpu / changes:.1f} ms of CPU each")
    print("Server memory (MB):", *(f"{each:.0f}" for each in memory))
    print(f"Errors: {len(errors)}", *map(repr, errors[:3]))


if __name__ == "__main__":
    main()
