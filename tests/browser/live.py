"""Ways to drive and read the live component."""

import csv
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit


def settle(page):
    page.wait_for_selector(".esr-live[aria-busy=false] .xtitle")


def visit(page, path="/"):
    page.goto(path)
    settle(page)
    return page


def link_of(page):
    settle(page)
    return dict(parse_qsl(urlsplit(page.evaluate("location.href")).query))


def track(page, name):
    return page.locator(f"[data-slider={name}] input[type=range]")


def point_on(page, name, fraction):
    box = track(page, name).bounding_box()
    return box["x"] + fraction * box["width"], box["y"] + box["height"] / 2


def readout(page, label):
    return page.locator(f"[data-readout='{label}']")


def exact(page, label):
    settle(page)
    return float(readout(page, label).get_attribute("data-exact"))


def drawings(page):
    return page.evaluate(
        "[...document.querySelectorAll('[data-slot=plots] canvas')].map((c) => c.toDataURL())"
    )


def download(page, name, kind):
    with page.expect_download() as waiting:
        page.get_by_label(f"Download {name} as {kind}").click()
    return Path(waiting.value.path()).read_bytes()


def series(page, name):
    """The y values of each series in a plot's CSV."""
    found = {}
    for label, _, y in list(csv.reader(download(page, name, "CSV").decode().splitlines()))[1:]:
        found.setdefault(label, []).append(float(y or "nan"))
    return found


def overflows(page):
    return page.get_by_test_id("stMain").evaluate("(main) => main.scrollWidth > main.clientWidth")
