"""Lanes as the viewer draws them: each with a centre and a height, packed for the browser."""

import base64
from typing import Any

import numpy as np

from esr_core.dashboard.denoise.lanes import Lane, View
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.traces import round_up, usual_range
from esr_core.recordings import Channel
from esr_core.support.checks import FloatArray
from esr_core.workbench.plots import height_for_original
from esr_core.workbench.report import pretty_unit
from esr_core.workbench.settings import Settings


def page_samples(channel: Channel) -> int:
    """Ten seconds, as EEG is read, unless that is very few or very many samples."""
    return int(np.clip(10 * (channel.rate or 200), 100, 2**15))


def packed(values: FloatArray) -> tuple[int, str]:
    """A power of two, and single-precision multiples of it in base 64. Any unit then fits."""
    _, exponent = np.frexp(np.fmax.reduce(np.abs(values), initial=0))
    singles = np.ldexp(values, -exponent).astype("<f4")
    return int(exponent), base64.b64encode(singles.tobytes()).decode()


def rows_of(
    opened: Opened, settings: Settings, view: View, lanes: dict[int, Lane]
) -> dict[int, dict[str, Any]]:
    """Rows are scaled to the result. Those of one unit share a height, unless one would not fit."""
    needs = {index: _need(opened, settings, view, lane) for index, lane in lanes.items()}
    rows = {}
    for index, lane in lanes.items():
        alike = [needs[i] for i, other in lanes.items() if other.channel.unit == lane.channel.unit]
        usual = sorted(alike)[len(alike) // 2]
        sharing = [need for need in alike if usual / 4 < need < usual * 2]
        scale = round_up(0.75 * (max(sharing) if needs[index] in sharing else needs[index]))
        rows[index] = _row(lane, view, scale, has_offset=_loses_offset(settings))
    return rows


def _row(lane: Lane, view: View, scale: float, *, has_offset: bool) -> dict[str, Any]:
    """Values go as offsets from a centre, so single precision loses nothing visible."""
    curves = lane.curves
    low, middle, high = _percentiles(curves.get("denoised", curves["original"]), [0, 50, 100])
    # In a stack the baseline holds still, and peaks may reach into the next row.
    centres = dict.fromkeys(curves, middle if view.lanes > 1 else (low + high) / 2)
    centres |= {"removed": 0.0, "sigma": 0.0}
    own_scales = {}
    if "removed" in curves:
        low, offset, high = _percentiles(curves["removed"], [0.2, 50, 99.8])
        if has_offset:
            centres |= {"removed": offset, "original": centres["denoised"] + offset}
        reach = max(high - centres["removed"], centres["removed"] - low)
        own_scales["removed"] = round_up(2.2 * reach) if reach > 1e-9 * scale else scale
        if height := height_for_original(curves["original"], scale):
            own_scales["original"] = round_up(height)
    return {
        "index": lane.index,
        "unit": pretty_unit(lane.channel.unit),
        "scale": scale,
        "exact": lane.window.exact,
        "times": packed(lane.window.times - view.begin),
        **{
            name: {
                "values": packed(points - centres[name]),
                "centre": centres[name],
                "scale": own_scales.get(name),
            }
            for name, points in curves.items()
            if name != "sigma"
        },
    }


def _need(opened: Opened, settings: Settings, view: View, lane: Lane) -> float:
    """The height that a row needs. It holds from page to page, unless a page would not fit."""
    points, page = lane.curves.get("denoised", lane.curves["original"]), page_samples(lane.channel)
    least, low, high, most = _percentiles(points, [0, 3, 97, 100])
    spread = high - low if view.lanes > 1 else most - least
    if "denoised" not in lane.curves or not (settings.cleaning or settings.notch):
        if lane.index not in opened.ranges:
            opened.ranges[lane.index] = usual_range(lane.channel, page) or 1.0
        return max(opened.ranges[lane.index], spread)
    # The original says little of a cleaned channel's size, so the first ordinary page sets it.
    key, swing = (lane.index, _loses_offset(settings), settings.notch), 2 * (high - low)
    if swing and not lane.waiting and page / 2 < lane.window.stop - lane.window.start < 2 * page:
        opened.ranges.setdefault(key, swing)
    return max(opened.ranges.get(key, swing), spread) or 1.0


def _loses_offset(settings: Settings) -> bool:
    return bool(settings.cleaning and settings.cleaning.highpass)


def _percentiles(points: FloatArray, percents: list[float]) -> list[float]:
    known = points[~np.isnan(points)]
    return np.percentile(known if known.size else [0.0], percents).tolist()
