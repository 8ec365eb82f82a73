"""Frames per second while Explore's sliders are dragged, and the wait for exact values.

Run `python -m benchmarks.frame_rate`. The mouse goes straight from one slider to the next, at
n = 2048 in headless Chromium, and then on 8,192 samples of a rough upload. A frame counts only if
the plots were repainted in it, and the clock starts at the first movement, so waiting for a sweep
counts against the rate. The plots glide toward the thumb, so a frame between two mouse events also
shows a new position.
"""

import asyncio
import math
import statistics
import tempfile
import time

import numpy as np
from playwright.async_api import async_playwright

from tests.browser.harness import QUIET, dashboard, find_chromium

DRAG_SECONDS = 2.0
MOUSE_HZ = 125
RECORDER = """() => {
  window.seen = {};
  for (const name of ["input", "pointerup", "esr-frame", "esr-exact"]) {
    const note = () => (seen[name] ??= []).push(performance.now());
    // Exact values count once the browser has had a frame to show them.
    addEventListener(name, name === "esr-exact" ? () => requestAnimationFrame(note) : note, true);
  }
}"""


async def drag(page, name):
    box = await page.locator(f"[data-slider={name}] input[type=range]").bounding_box()
    middle, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    await page.evaluate("seen = {}")
    await page.mouse.move(middle, y)
    await page.mouse.down()
    moves, start = [], time.monotonic()
    # A real mouse does not wait for the page, so neither do these moves.
    while (elapsed := time.monotonic() - start) < DRAG_SECONDS:
        swing = math.asin(math.sin(7 * elapsed)) / math.pi
        moves.append(asyncio.create_task(page.mouse.move(middle + 0.9 * swing * box["width"], y)))
        await asyncio.sleep(1 / MOUSE_HZ)
    await asyncio.gather(*moves)
    await page.mouse.up()
    await page.wait_for_function("seen['esr-exact']")
    seen = await page.evaluate("seen")
    first, frames = seen["input"][0], seen["esr-frame"]
    rate = 1000 * len(frames) / (max(frames[-1], seen["input"][-1]) - first)
    return rate, frames[0] - first, seen["esr-exact"][0] - seen["pointerup"][0]


async def drag_each(page):
    await page.wait_for_timeout(1000)
    return [(name, *await drag(page, name)) for name in ("alpha", "lam", "beta") * 2]


async def upload(page):
    """Four minutes of a signal as jagged as raw EEG, which is the slowest kind to draw."""
    draws = np.random.default_rng(0).standard_normal((2, 60_000))
    y = 5 * np.convolve(draws[0], 0.9 ** np.arange(60), "same") + 4 * draws[1]
    text = "time,Cz (uV)\n" + "".join(f"{i / 250},{value:.3f}\n" for i, value in enumerate(y))
    await page.get_by_role("button", name="Upload a signal").click()
    file = {"name": "rough.csv", "mimeType": "text/csv", "buffer": text.encode()}
    await page.locator("input[type=file]").set_input_files(file)
    await page.get_by_role("button", name="Explore this signal").click()
    await page.get_by_role("dialog").wait_for(state="detached")
    await page.wait_for_selector(".esr-live[aria-busy=false] [data-panel=overview] .xtitle")


async def measure(url):
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        page = await browser.new_page(viewport={"width": 1280, "height": 720})
        await page.goto(f"{url}/?n=2048")
        await page.wait_for_selector(".esr-live[aria-busy=false] .xtitle")
        await page.evaluate(RECORDER)
        results = {"Test function": await drag_each(page)}
        await upload(page)
        results["Upload"] = await drag_each(page)
        await browser.close()
    return results


def main():
    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as server:
        measured = asyncio.run(measure(server.url))
    for signal, results in measured.items():
        print(f"\n{signal}\nslider  frames/s  first frame (ms)  exact after release (ms)")
        for name, rate, first, exact in results:
            print(f"{name:<7} {rate:8.1f} {first:17.0f} {exact:25.0f}")
        rates = [rate for _, rate, _, _ in results]
        median = statistics.median(rates)
        print(f"Frames/s: median {median:.1f}, lowest {min(rates):.1f} (target 55)")
        print(f"Slowest exact values: {max(row[3] for row in results):.0f} ms (target 300)")


if __name__ == "__main__":
    main()
