"""Time from typing `esr` to the first plot, and the time that `esr --help` takes.

Run `python -m benchmarks.startup`. The browser is already running, with an empty cache. The plots
appear first, axes included. Hover and zoom follow when the browser has loaded Plotly.
"""

import statistics
import subprocess
import sys
import tempfile
import time

from tests.browser.harness import chromium, dashboard

RUNS = 3


def first_plot(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as server:
        listening = time.perf_counter() - start
        page.goto(server.url, wait_until="commit")
        page.wait_for_function("document.querySelector('.esr-live[aria-busy=false] canvas')")
        page.evaluate("new Promise(requestAnimationFrame)")
        drawn = time.perf_counter() - start
        page.wait_for_function("document.querySelectorAll('.esr-live .xtitle').length >= 3")
        complete = time.perf_counter() - start
        page.close()
    return listening, drawn, complete


def help_time():
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "esr_core", "--help"], check=True, capture_output=True)
    return time.perf_counter() - start


def report(name, seconds, target=""):
    print(f"{name}: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s{target}")


def main():
    with chromium() as browser:
        listening, drawn, complete = zip(*(first_plot(browser) for _ in range(RUNS)), strict=True)
    report("Server listening", listening)
    report("First plot", drawn, " (target 4)")
    report("Plotly loaded", complete)
    report("esr --help", [help_time() for _ in range(RUNS)], " (target 0.5)")


if __name__ == "__main__":
    main()
