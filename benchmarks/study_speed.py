"""The study's speed, and what the Compare page costs a shared server.

Run `python -m benchmarks.study_speed`, or name some of its parts: paper, costs, page.
"""

import asyncio
import sys
import tempfile
import time
from dataclasses import replace
from itertools import count
from urllib.parse import urlsplit

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from benchmarks.class_wire import Connection
from esr_core.dashboard.compare.budget import estimated_seconds
from esr_core.methods import METHODS
from esr_core.study import paper, paper_study, plan_study, run_study
from tests.browser.harness import chromium, dashboard

STUDENTS = 30
EXTRA_ROWS = ("ESR as printed", "BAMS (default)", "LPM (default)")
SEEDS = count()


def seconds(study, *, clock=time.perf_counter, jobs=1):
    started = clock()
    run_study(study, jobs=jobs)
    return clock() - started


def whole_paper():
    whole = paper_study()
    twelve = [
        run
        for run, cell in paper.published_cells(whole).items()
        if not cell.in_levels_table and run.label not in EXTRA_ROWS
    ]
    taken = seconds(replace(whole, runs=tuple(twelve)), jobs=2)
    workers = psutil.Process().cpu_times()
    print(f"12 methods × 36 cells × 300 replications, 2 jobs: {taken:.0f} s (target: 180 s)")
    print(f"CPU time of the workers: {workers.children_user + workers.children_system:.0f} s")


def costs():
    print("CPU time over the Compare page's estimate, at n = 128, 1024 and 4096")
    for name in METHODS:
        studies = [
            plan_study(methods=name, functions="doppler", sizes=n, snrs=1, replications=32)
            for n in (128, 128, 1024, 4096)
        ]
        # The first run pays for imports.
        ratios = [
            seconds(each, clock=time.process_time) / estimated_seconds(each) for each in studies
        ]
        print(f"  {name:<14}", *(f"{ratio:5.2f}" for ratio in ratios[1:]))


async def open_compare(url):
    """Seconds until the finished study is on the page, for a session that polls as a browser."""
    stream = f"ws://{urlsplit(url).netloc}/_stcore/stream"
    async with connect(stream, subprotocols=["streamlit"], origin=url, proxy=None) as session:
        started, finished = time.monotonic(), False
        while True:
            request = BackMsg()
            request.rerun_script.page_name = "compare"
            await session.send(request.SerializeToString())
            while True:
                raw = await session.recv()
                finished |= b"One replication's fits" in raw
                message = ForwardMsg.FromString(raw)
                if message.HasField("script_finished") and not message.script_finished:
                    break
            if finished:
                return time.monotonic() - started
            await asyncio.sleep(0.5)


async def explore_times(url, busy):
    """Explore's response times for as long as the coroutine `busy` runs, and its result."""
    task, http, times = asyncio.ensure_future(busy), Connection(urlsplit(url)), []
    while not task.done():
        sent = time.monotonic()
        await http.get(f"/esr/live/explore/picture?seed={next(SEEDS)}")
        times.append(time.monotonic() - sent)
        await asyncio.sleep(0.1)
    return times, await task


async def whole_class(url):
    return await asyncio.gather(*(open_compare(url) for _ in range(STUDENTS)))


def start_a_large_study(url):
    """It goes on for some seconds after the browser has closed."""
    with chromium() as browser:
        tab = browser.new_page()
        tab.goto(f"{url}/compare")
        for name in ("LOGISTIC", "SYM BETA", "4096"):
            tab.locator(".st-key-compare_controls").get_by_text(name, exact=True).click()
            tab.wait_for_timeout(500)
        tab.get_by_label("Replications", exact=True).fill("40")
        tab.get_by_role("button", name="Run study").click()
        tab.get_by_text("Running:").wait_for()


def beside(what, url, busy):
    times, result = asyncio.run(explore_times(url, busy))
    print(f"Explore's p95 response {what}: {1000 * np.percentile(times, 95):.0f} ms")
    return result


def page():
    with tempfile.TemporaryDirectory() as folder:
        with dashboard(folder) as server:
            process = psutil.Process(server.pid)
            asyncio.run(explore_times(server.url, asyncio.sleep(1)))
            cpu = sum(process.cpu_times()[:2])
            taken = asyncio.run(open_compare(server.url))
            cpu = sum(process.cpu_times()[:2]) - cpu
            print(f"Opening study, first visitor: {taken:.2f} s (target: 3 s), {cpu:.2f} s of CPU")
            print(f"Opening study, next visitor: {asyncio.run(open_compare(server.url)):.2f} s")
        with dashboard(folder) as server:
            asyncio.run(explore_times(server.url, asyncio.sleep(1)))
            beside("on an idle server", server.url, asyncio.sleep(3))
            waits = beside(f"as {STUDENTS} open Compare", server.url, whole_class(server.url))
            print(f"The last of them has the finished study after {max(waits):.1f} s")
            start_a_large_study(server.url)
            beside("beside a large study", server.url, asyncio.sleep(5))


if __name__ == "__main__":
    parts = {"paper": whole_paper, "costs": costs, "page": page}
    for part in sys.argv[1:] or parts:
        parts[part]()
