"""The closer looks under Explore's main plots: coefficients, posterior, and the map of MSE."""

from dataclasses import replace

import numpy as np

from esr_core.dashboard.explore.exploration import KEY_FRAMES, Exploration
from esr_core.dashboard.explore.settings import KNOBS, fit_options, has_knobs
from esr_core.dashboard.live.panels import posterior_panels
from esr_core.dashboard.live.picture import Axis, Heat, Panel, Picture, Readout, Trace
from esr_core.drawing import palette
from esr_core.drawing.text import escape_plotly
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import half_grid, odd
from esr_core.teaching.posterior import posterior
from esr_core.teaching.tuning import mse_map

# The map's first row and column stand apart, because "by formula" is not a value on the axis.
_FIRST_VALUE = 2


def caption(shown: Exploration) -> str:
    view = shown.state["view"]
    if view == "levels":
        return (
            "One stem for each wavelet coefficient. A level has the same scale on both sides, "
            "set by its largest coefficient."
        )
    if view == "posterior":
        if chosen_d(shown) is None:
            return "This view needs the ESR method, and a level that it shrinks."
        return (
            f"One coefficient of level {shown.j}. δ(d) is the mean of the blue curve times the "
            "posterior probability that θ is not zero."
        )
    if shown.sample.truth is None:
        return "An upload has no known truth, so there is no MSE to map."
    if not has_knobs(shown.state):
        return "The map varies α, β and λ, so it needs the ESR method."
    return (
        "Click a cell to go there. The separate row and column leave that hyperparameter to the "
        "paper's formula, which can differ by level. The third stays as you have it."
    )


def chosen_d(shown: Exploration) -> float | None:
    """The coefficient whose posterior is shown, or None if the rule is not a posterior mean."""
    if shown.state["method"] != "esr" or not shown.levels[shown.j].parameters.get("beta"):
        return None
    return float(f"{3.5 * shown.sigma:.2g}") if shown.state["d"] is None else shown.state["d"]


def d_stops(shown: Exploration) -> FloatArray:
    return odd(half_grid(shown.reach, shown.sigma, 25))


def posterior_picture(shown: Exploration, **changes: float) -> Picture:
    values = {**shown.levels[shown.j].parameters, **shown.by_hand, "d": chosen_d(shown), **changes}
    d, alpha, beta, lam = (float(values[name] or 0) for name in ("d", *KNOBS))
    belief = posterior(d, alpha, beta, lam)
    top = max(1.2 / shown.sigma, min(1.1 * belief.slab.density.max(), 8 / shown.sigma))
    unit = escape_plotly(shown.sample.unit)
    panels = posterior_panels(belief, d, alpha, reach=shown.reach, top=top, unit=unit)
    readouts = [
        Readout("P(θ = 0 | d)", belief.zero_probability, key="zero", decimals=3),
        Readout("δ(d)", belief.mean, key="mean", color=palette.BIAS),
    ]
    return Picture(
        (),
        [replace(panel, slot="view-plots") for panel in panels],
        [replace(each, slot="view-readouts") for each in readouts],
    )


def late_panels(shown: Exploration) -> list[Panel]:
    if shown.state["view"] == "levels":
        return _coefficients(shown)
    return [_map(shown)] if is_late(shown) else []


def is_late(shown: Exploration) -> bool:
    mapped = has_knobs(shown.state) and shown.sample.truth is not None
    return shown.state["view"] == "levels" or (shown.state["view"] == "map" and mapped)


def _coefficients(shown: Exploration) -> list[Panel]:
    levels = [shown.tuning.level(level.j, shown.by_hand) for level in shown.levels]
    x = Axis("Position along the signal", 0, 1)
    ticks = [(level.j, str(level.j)) for level in levels]
    y = Axis("Level j", len(levels) - 0.4, -0.6, ticks=ticks)

    def panel(stage: str, title: str, color: str) -> Panel:
        traces = [
            Trace(
                f"Level {level.j}",
                (0.5 / level.before.size, 1 / level.before.size),
                getattr(level, stage),
                color,
                key=f"{stage} {level.j}",
                kind="stems",
                width=3 if level.before.size <= 32 else 2 if level.before.size <= 128 else 1,
                legend=False,
                base=level.j,
                scale=-0.48 / (float(np.abs(level.before).max()) or 1),
            )
            for level in levels
            if level.before.size
        ]
        return Panel(f"coefficients-{stage}", title, x, y, traces, slot="view-plots")

    return [
        panel("before", "Before: observed d", palette.NOISY),
        panel("after", "After: estimates δ(d)", palette.DENOISED),
    ]


def _map(shown: Exploration) -> Panel:
    across, up = shown.state["map"].split("-")
    columns, rows = shown.stops(across, KEY_FRAMES), shown.stops(up, KEY_FRAMES)
    fixed = {name: value for name, value in shown.by_hand.items() if name not in (across, up)}
    truth = shown.sample.truth
    assert truth is not None
    columns, rows = _rounded(across, columns), _rounded(up, rows)
    errors = shown.sample.memo.get(
        (across, up, *fixed.items(), *fit_options(shown.state).values()),
        lambda: mse_map(shown.tuning, truth, fixed, across=(across, columns), up=(up, rows)),
    )
    best_row, best_column = np.unravel_index(errors.argmin(), errors.shape)
    places = [0, *range(_FIRST_VALUE, _FIRST_VALUE + KEY_FRAMES)]
    here = _place(shown.state[across], columns), _place(shown.state[up], rows)
    paper = "By formula" if fixed else "The paper's choice"
    marks = [
        _mark(f"{paper}: {errors[0, 0]:.3g}", 0, 0, palette.TRUTH, 20),
        _mark(
            f"Best: {errors.min():.3g}", places[best_column], places[best_row], palette.VARIANCE, 15
        ),
        _mark("You are here", *here, palette.BIAS, 9),
    ]
    cells = [[*row[:1], None, *row[1:]] for row in errors.tolist()]
    cells.insert(1, [None] * len(cells[0]))
    ceiling = min(errors.max(), 15 * errors.min())
    heat = Heat("MSE", cells, ceiling, _targets(across, columns), _targets(up, rows))
    axes = _map_axis(across, columns), _map_axis(up, rows)
    return Panel(
        "mse-map",
        f"Mean squared error (darkest: {ceiling:.2g} or more)",
        *axes,
        marks[::-1],
        span=6,
        slot="view-plots",
        heat=heat,
    )


def _rounded(name: str, values: FloatArray) -> FloatArray:
    """Short values, so that a click sets exactly what the cell was computed for."""
    if name == "alpha":
        return np.array([round(1 - float(f"{1 - value:.2g}"), 6) for value in values])
    return np.array([float(f"{value:.2g}") for value in values])


def _place(value: float | None, values: FloatArray) -> float:
    return (
        0 if value is None else _FIRST_VALUE + float(np.interp(value, values, range(values.size)))
    )


def _mark(name: str, x: float, y: float, color: str, size: float) -> Trace:
    return Trace(
        name, np.array([x], float), np.array([y], float), color, key=name, kind="dots", width=size
    )


def _targets(name: str, values: FloatArray) -> list[tuple[str, float | None, str] | None]:
    symbol = KNOBS[name][0]
    cells = [(name, value, f"{symbol} = {value:g}") for value in values.tolist()]
    return [(name, None, f"{symbol} by formula"), None, *cells]


def _map_axis(name: str, values: FloatArray) -> Axis:
    ticks = [(_FIRST_VALUE + i, f"{value:g}") for i, value in enumerate(values) if i % 2 == 0]
    title = ", ".join(KNOBS[name])
    return Axis(title, -0.5, values.size + _FIRST_VALUE - 0.5, ticks=[(0, "formula"), *ticks])
