"""A class on one server: response times, errors, CPU time and memory.

Run `python -m benchmarks.class_load --students 300`. One real visit in Chromium is recorded first.
The students arrive within 26 s. Each downloads all that the browser did, opens a Streamlit session,
runs the page and stays connected. Then, every 2 s, the student fetches a sweep for a random slider
and the exact picture for a random value.

On Explore each has a signal and seed of their own, and now and then picks another. A quarter also
keep a closer look open: coefficients, the posterior or the MSE map. With `--lesson NAME` they all
move the sliders of that lesson.
"""

import argparse
import asyncio
import random
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass, field
from urllib.parse import urlencode, urlsplit

import numpy as np
import psutil
from websockets.asyncio.client import connect

from benchmarks.class_wire import Connection, run_page
from esr_core.dashboard.live.answers import SCENES
from esr_core.dashboard.live.controls import Slider
from esr_core.dashboard.live.links import defaults
from esr_core.signals import FUNCTIONS
from tests.browser.harness import chromium, dashboard

PERIOD = 2.0
DRAG_SECONDS = 0.6
JOINING_SECONDS = 30
# Connections that a browser opens to one server.
PARALLEL = 6
# The closer look that each of twenty students has scrolled to.
VIEWS = ["levels"] * 3 + ["posterior", "map"] + [None] * 15
EXPLORE_SLIDERS = {
    "alpha": lambda draw: draw.uniform(-6.9, 6.9),
    "beta": lambda draw: 10 ** draw.uniform(-1, 1),
    "lam": lambda draw: 50 ** draw.uniform(-1, 1),
}
# Explore's sliders move all levels in step, and the link holds that move.
MOVES = {"alpha": "alpha_shift", "beta": "beta_factor", "lam": "lam_factor"}


@dataclass
class Course:
    """What all students share. `visit` holds the paths of a first visit."""

    url: str
    lesson: str | None
    visit: list = field(default_factory=list)
    times: dict = field(default_factory=lambda: defaultdict(list))
    start: float = 0.0
    end: float = 0.0

    def __post_init__(self):
        self.page, self.query = ("learn", f"lesson={self.lesson}") if self.lesson else ("", "")
        self.sliders = sliders_of(self.lesson) if self.lesson else EXPLORE_SLIDERS

    def record_visit(self):
        """Notes what a browser with an empty cache asks for."""
        with chromium() as browser:
            page, asked = browser.new_page(), []
            page.on("request", lambda request: asked.append(request.url.removeprefix(self.url)))
            page.goto(f"{self.url}/{self.page}?{self.query}")
            page.wait_for_selector(".esr-live[aria-busy=false] .xtitle")
            # A deep link tries these under its own path first, and is refused.
            self.visit = [p for p in asked if p.startswith("/") and "learn/_stcore" not in p]


def sliders_of(lesson):
    def anywhere(stops, is_whole):
        def value(draw):
            place = np.interp(draw.uniform(0, stops.size - 1), range(stops.size), stops)
            return round(place) if is_whole else place

        return value

    scene = SCENES[lesson]
    return {
        each.name: anywhere(each.stops, getattr(each.limits, "whole", False))
        for each in scene(defaults(scene.fields)).picture().controls
        if isinstance(each, Slider)
    }


async def download(address, paths):
    """Like a browser's, each connection takes the next file that is wanted."""
    http = Connection(address)
    for path in paths:
        await http.get(path)
    http.close()


async def student(number, course):
    draw, address = random.Random(number), urlsplit(course.url)
    http, view = Connection(address), None if course.lesson else VIEWS[number % len(VIEWS)]
    state = {} if course.lesson else {"view": view or "levels"}

    async def timed(kind, part):
        sent = time.monotonic()
        await http.get(f"/esr/live/{course.lesson or 'explore'}/{part}?{urlencode(state)}")
        phase = kind if sent >= course.start else "while joining"
        course.times[phase].append(time.monotonic() - sent)

    await asyncio.sleep(draw.uniform(0, JOINING_SECONDS - 2 * PERIOD))
    arrived, wanted = time.monotonic(), iter(course.visit)
    await asyncio.gather(*(download(address, wanted) for _ in range(PARALLEL)))
    stream = f"ws://{address.netloc}/_stcore/stream"
    options = {"subprotocols": ["streamlit"], "origin": course.url, "open_timeout": None}
    async with connect(stream, proxy=None, ping_interval=None, **options) as session:
        await run_page(session, course.page, course.query)
        course.times["whole first visit"].append(time.monotonic() - arrived)
        due = time.monotonic()
        while (due := max(due + PERIOD, time.monotonic())) < course.end:
            await asyncio.sleep(due - time.monotonic())
            if not course.lesson and ("seed" not in state or draw.random() < 0.05):
                state |= {"signal": draw.choice(FUNCTIONS), "seed": draw.randrange(10**6)}
                await timed("picture", "picture")
            name = draw.choice(list(course.sliders))
            key = name if course.lesson else MOVES[name]
            state.pop(key, None)
            await timed("sweep", name)
            await asyncio.sleep(DRAG_SECONDS)
            state[key] = f"{course.sliders[name](draw):.4g}"
            await timed("picture", "picture")
            if view in ("levels", "map"):
                await timed(view, "late")


def usage(server):
    """CPU seconds of the server, its workers and this program, and the first two's memory in MB."""
    workers = server.children(recursive=True)
    cpu = [sum(sum(p.cpu_times()[:2]) for p in group) for group in ([server], workers)]
    memory = sum(each.memory_info().rss for each in [server, *workers]) / 2**20
    return np.array([*cpu, time.process_time()]), memory


async def hold_class(course, server, students, seconds):
    course.start = time.monotonic() + JOINING_SECONDS
    course.end = course.start + seconds
    everyone = asyncio.gather(
        *(student(i, course) for i in range(students)), return_exceptions=True
    )
    samples = [usage(server)]
    for moment in np.linspace(course.start, course.end, 7):
        while (now := time.monotonic()) < moment:
            await asyncio.sleep(0.1)
            # Times are taken here, so any delay of this program's own is counted in them.
            course.times["generator's own lag"].append(time.monotonic() - now - 0.1)
        samples.append(usage(server))
    return samples, [error for error in await everyone if error]


def report(times, samples, students, seconds):
    kinds = ("sweep", "picture", "levels", "map")
    times["all in the lesson"] = [each for kind in kinds for each in times.get(kind, ())]
    print(f"{'response':<20} {'count':>6} {'p50 ms':>7} {'p95 ms':>7} {'max ms':>7}")
    for kind, values in times.items():
        p50, p95, worst = 1000 * np.percentile(values or [np.nan], [50, 95, 100])
        print(f"{kind:<20} {len(values):6} {p50:7.0f} {p95:7.0f} {worst:7.0f}")
    print("Targets, for p95: 5,000 ms for a first visit, and 300 ms in the lesson")
    cpu, memory = zip(*samples, strict=True)
    changes = len(times["sweep"])
    print(f"{changes / seconds:.1f} changes/s, of {students / PERIOD:g} wanted")
    shares = "server {:.1f}, its workers {:.1f}, generator {:.1f}".format
    print("CPU ms for each change:", shares(*1000 * (cpu[-1] - cpu[1]) / max(changes, 1)))
    print("CPU seconds while joining:", shares(*cpu[1] - cpu[0]))
    print("Memory of the server and its workers (MB):", *(f"{each:.0f}" for each in memory[1:]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--lesson", choices=[name for name in SCENES if name != "explore"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as server:
        course = Course(server.url, options.lesson)
        course.record_visit()
        held = hold_class(course, psutil.Process(server.pid), options.students, options.seconds)
        samples, errors = asyncio.run(held)
    print(f"A first visit asks for {len(course.visit)} files.")
    report(course.times, samples, options.students, options.seconds)
    print(f"Errors: {len(errors)}", *map(repr, errors[:3]))


if __name__ == "__main__":
    main()
