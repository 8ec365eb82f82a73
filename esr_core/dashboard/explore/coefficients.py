"""The closer look at the coefficients, and at the wave that one of them stands for."""

import numpy as np

from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.live.panels import axis_around
from esr_core.dashboard.live.picture import Axis, Panel, Picks, Trace
from esr_core.drawing import palette
from esr_core.results import Level
from esr_core.teaching.waves import coefficient_wave, wave_centres, wavelet_shape
from esr_core.wavelets.gaps import BoolArray

CAPTION = (
    "One stem for each wavelet coefficient: click one to see its wave. A level has the same scale "
    "on both sides, set by its largest coefficient."
)
# A wave is drawn where it is at least this share of its own height.
_VISIBLE = 0.005
# A small wave is magnified, up to this share of the data's range.
_HEIGHT = 0.3
_MAGNIFICATIONS = (1, 2, 5, 10, 20, 50, 100)


def late_panels(shown: Exploration) -> list[Panel]:
    levels = [shown.tuning.level(level.j, shown.by_hand) for level in shown.levels]
    n, frame = shown.sample.noisy.size, _frame(shown)
    places = [(wave_centres(n, each.j, each.before.size, **frame) + 1) / n for each in levels]
    x = Axis("Position along the signal", 0, 1)
    y = Axis("Level j", len(levels) - 0.4, -0.6, ticks=[(j, str(j)) for j in range(len(levels))])

    def stems(level: Level, stage: str, color: str) -> Trace:
        size = level.before.size
        return Trace(
            f"Level {level.j}",
            places[level.j],
            getattr(level, stage),
            color,
            key=f"{stage} {level.j}",
            kind="stems",
            width=3 if size <= 32 else 2 if size <= 128 else 1,
            legend=False,
            base=level.j,
            scale=-0.48 / (float(np.abs(level.before).max()) or 1),
            picks=Picks(
                "k", also={"level": level.j}, chosen=_chosen(shown) if level.j == shown.j else None
            ),
        )

    def panel(stage: str, title: str, color: str) -> Panel:
        traces = [stems(level, stage, color) for level in levels if level.before.size]
        return Panel(f"coefficients-{stage}", title, x, y, traces, slot="view-plots")

    return [
        panel("before", "Before: observed d", palette.NOISY),
        panel("after", "After: estimates δ(d)", palette.DENOISED),
        _wave_panel(shown),
        _wavelet_panel(shown.state["wavelet"]),
    ]


def wave_trace(shown: Exploration) -> Trace:
    """What the chosen coefficient adds to the data, about their mean where it lies."""
    k, noisy = _chosen(shown), shown.sample.noisy
    wave = coefficient_wave(noisy.size, shown.j, k, **_frame(shown))
    under = np.abs(wave) >= _VISIBLE * np.abs(wave).max()
    under |= _near(under, 1) & _near(under, -1)
    weights = np.where(np.isnan(noisy), 0, wave**2)
    base = np.nansum(noisy * weights) / weights.sum() if weights.any() else np.nanmean(noisy)
    wave *= shown.level.before[k]
    room = _HEIGHT * (np.nanmax(noisy) - np.nanmin(noisy)) / (np.abs(wave).max() or np.inf)
    times = max(each for each in _MAGNIFICATIONS if each <= max(room, 1))
    name = "Its wave" + (f", magnified {times} times" if times > 1 else "")
    y = np.where(under, base + times * wave, np.nan)
    return Trace(name, shown.sample.x, y, palette.BIAS, key="wave", width=2.5)


def _near(mask: BoolArray, side: int) -> BoolArray:
    """Whether a true value lies a little to that side. It bridges a wave's crossings of zero."""
    reach = max(int(mask.sum()) // 4, 1)
    counts = np.cumsum(mask[::side], dtype=np.float64)
    return (counts - np.append(np.zeros(reach), counts)[: mask.size] > 0)[::side]


def _frame(shown: Exploration) -> dict[str, str]:
    return {name: shown.state[name] for name in ("wavelet", "boundary")}


def _chosen(shown: Exploration) -> int:
    """The one that was clicked, or else the largest on the level in view."""
    k = shown.state["k"]
    return int(np.abs(shown.level.before).argmax()) if k is None else k


def _wave_panel(shown: Exploration) -> Panel:
    sample, level, k = shown.sample, shown.level, _chosen(shown)
    grey = palette.translucent(palette.NOISY, 0.55)
    traces = [wave_trace(shown), Trace("Data", sample.x, sample.noisy, grey, width=1)]
    title = f"Level {shown.j}, place {k}: d = {level.before[k]:.3g}, δ(d) = {level.after[k]:.3g}"
    title = title.replace("= -", "= −")
    return Panel("wave", title, sample.x_axis, sample.y_axis, traces, span=4, slot="view-more")


def _wavelet_panel(wavelet: str) -> Panel:
    t, psi = wavelet_shape(wavelet)
    traces = [Trace("ψ(t)", t, psi, palette.BIAS, legend=False)]
    axes = axis_around("t", t), axis_around("ψ(t)", psi)
    return Panel("wavelet", f"The wavelet {wavelet}", *axes, traces, span=2, slot="view-more")
