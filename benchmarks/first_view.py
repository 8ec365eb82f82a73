"""From the end of an upload to the first cleaned view in Chromium, for 32 channels at 512 Hz.

Run from the repository's root: python -m benchmarks.first_view [--hours 1] [--runs 3]
"""

import argparse
import tempfile
from pathlib import Path
from typing import Any

import psutil

from benchmarks.file_speed import write_eeg
from tests.browser.harness import chromium, dashboard

TARGET_SECONDS = 4

# Notes the moment at which the browser has sent an upload's last byte.
WATCH_UPLOADS = """
const send = XMLHttpRequest.prototype.send;
XMLHttpRequest.prototype.send = function (body) {
  if (body instanceof FormData) this.upload.onload = () => (window.since = performance.now());
  send.call(this, body);
};
addEventListener("click", () => (window.since = performance.now()), true);
"""
# Seconds since then, once every row on screen is drawn cleaned.
DRAWN = """label => {
  const viewer = document.querySelector(".esr-viewer[aria-busy=false]");
  const curves = viewer?.querySelector(".esr-viewer-plot").data ?? [];
  const ours = curves.filter((curve) => curve.name.startsWith(label));
  const count = (word) => ours.filter((curve) => curve.name.endsWith(word)).length;
  const done = count("cleaned") && count("cleaned") == count("original");
  return done && (performance.now() - (window.since ?? 0)) / 1000;
}"""


def seconds_until_drawn(page: Any, label: str) -> float:
    return page.wait_for_function(DRAWN, arg=label, timeout=600_000).json_value()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=1)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print("| Run | First view (s) | Next page (s) | Whole recording (s) | Server RSS (MB) |")
    print("|---|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as folder,
        dashboard(folder) as server,
        chromium() as browser,
    ):
        source = write_eeg(Path(folder, "long.edf"), arguments.hours)
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.add_init_script(WATCH_UPLOADS)
        page.goto(f"{server.url}/denoise")
        for run in range(1, arguments.runs + 1):
            seconds_until_drawn(page, "Fp1")
            page.locator(".st-key-denoise-upload input[type=file]").first.set_input_files(source)
            times = [seconds_until_drawn(page, "EEG")]
            assert "esr clean" in page.locator("code.language-bash").inner_text()
            for button in ("Next page", "Show the whole recording"):
                page.get_by_label(button).click()
                times.append(seconds_until_drawn(page, "EEG"))
            memory = psutil.Process(server.pid).memory_info().rss / 1e6
            print(f"| {run} | {' | '.join(f'{t:.2f}' for t in times)} | {memory:.0f} |", flush=True)
            page.get_by_role("button", name="Close this file").click()
    print(f"\nTarget: the first cleaned view of one hour within {TARGET_SECONDS} s.")


if __name__ == "__main__":
    main()
