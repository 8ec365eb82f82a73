"""The points of each channel on screen, denoised a few channels at a time."""

import base64
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from esr_core.dashboard.denoise.desk import Opened
from esr_core.dashboard.denoise.preview import Preview
from esr_core.dashboard.denoise.traces import round_up, usual_range, window_of
from esr_core.dashboard.denoise.wording import pretty_unit
from esr_core.errors import EsrError
from esr_core.recordings import Channel
from esr_core.support.checks import FloatArray
from esr_core.workbench.settings import Settings

Lane = dict[str, Any]

_BINS = 1000
# After so long, the lanes that are ready are sent, and the browser asks again for the rest.
_SECONDS_A_TURN = 1.5


@dataclass(frozen=True)
class View:
    """Channels `top` to `top + lanes` between two times. `focus` is the one that is analysed."""

    begin: float
    end: float
    top: int
    lanes: int
    focus: int


def gather_lanes(
    opened: Opened, view: View, settings: Settings
) -> tuple[dict[int, Lane], EsrError | None]:
    """The lanes in view and the one in focus. After a failure, the rest show the original alone."""
    recording, preview = opened.recording, opened.preview(settings)
    chosen, deadline = settings.chosen(recording), time.monotonic() + _SECONDS_A_TURN
    lanes: dict[int, Lane] = {}
    kept: dict[object, Lane] = {}
    failure, first = None, True
    for index in dict.fromkeys([view.focus, *range(view.top, view.top + view.lanes)]):
        key = index, view.begin, view.end, view.lanes > 1, index in chosen
        lane = opened.lanes.get(key) or _original(recording.channels[index], view)
        lane |= {"index": index, "pending": index in chosen and "denoised" not in lane}
        if lane["pending"] and not failure and (first or time.monotonic() < deadline):
            first = False
            try:
                lane |= _denoised(preview, index, view, lane["centre"]) | {"pending": False}
            except EsrError as error:
                failure = EsrError(f"{recording.names[index]}: {error}")
        lane["pending"] &= not failure
        lanes[index] = kept[key] = lane
    opened.lanes = kept
    _set_scales(opened, lanes)
    return lanes, failure


def page_samples(channel: Channel) -> int:
    """Ten seconds, as EEG is read, unless that is very few or very many samples."""
    return int(np.clip(10 * (channel.rate or 200), 100, 2**15))


def packed(values: FloatArray) -> tuple[int, str]:
    """A power of two, and single-precision multiples of it in base 64. Any unit then fits."""
    _, exponent = np.frexp(np.fmax.reduce(np.abs(values), initial=0))
    singles = np.ldexp(values, -exponent).astype("<f4")
    return int(exponent), base64.b64encode(singles.tobytes()).decode()


def _original(channel: Channel, view: View) -> Lane:
    """Values go as offsets from the lane's centre, so single precision loses nothing visible."""
    window = window_of(channel, view.begin, view.end, _BINS)
    points = window.reduce(channel.read(window.start, window.stop))
    known = points[~np.isnan(points)]
    marks = np.percentile(known, [0, 3, 50, 97, 100]) if known.size else np.zeros(5)
    # In a stack the baseline holds still, and peaks may reach into the next row.
    stacked = view.lanes > 1
    centre = float(marks[2] if stacked else (marks[0] + marks[4]) / 2)
    return {
        "unit": pretty_unit(channel.unit),
        "centre": centre,
        "spread": float(marks[3] - marks[1] if stacked else marks[4] - marks[0]),
        "exact": window.exact,
        "times": packed(window.times - view.begin),
        "original": packed(points - centre),
    }


def _denoised(preview: Preview, index: int, view: View, centre: float) -> Lane:
    channel = preview.recording.channels[index]
    window = window_of(channel, view.begin, view.end, _BINS)
    denoised = preview.window(index, window.start, window.stop).samples
    removed = channel.read(window.start, window.stop) - denoised
    return {
        "denoised": packed(window.reduce(denoised) - centre),
        "removed": packed(window.reduce(removed)),
    }


def _set_scales(opened: Opened, lanes: dict[int, Lane]) -> None:
    """Each row's height in its unit. It holds from page to page unless a page would not fit.

    Lanes of one unit share it, but for any that would then be flat or off the page.
    """
    channels, ranges = opened.recording.channels, opened.ranges
    for index in lanes.keys() - ranges.keys():
        ranges[index] = usual_range(channels[index], page_samples(channels[index])) or 1.0
    needs = {index: max(ranges[index], lane["spread"]) for index, lane in lanes.items()}
    for index, lane in lanes.items():
        alike = [needs[other] for other in lanes if channels[other].unit == channels[index].unit]
        usual = sorted(alike)[len(alike) // 2]
        sharing = [need for need in alike if usual / 4 < need < usual * 2]
        lane["scale"] = round_up(0.75 * (max(sharing) if needs[index] in sharing else needs[index]))
