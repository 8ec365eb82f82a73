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

RUNS = 5
# The page notes the time itself, once the frame with the plots has been painted.
STOPWATCH = """addEventListener("esr-exact", () =>
  requestAnimationFrame(() => setTimeout(() => (window.drawnAt ??= Date.now() / 1000))))"""


def first_plot(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.add_init_script(STOPWATCH)
    start = time.time()
    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as server:
        listening = time.time()
        page.goto(server.url, wait_until="commit")
        ready = "document.querySelectorAll('.esr-live .xtitle').length >= 3 && window.drawnAt"
        drawn = page.wait_for_function(ready, polling=100).json_value()
        complete = time.time()
        page.close()
    return listening - start, drawn - start, complete - start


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
