"""The map of the MSE, or of its estimate, over two sliders."""

import numpy as np

from esr_core.dashboard.explore.commands import FORMULA
from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.explore.settings import KNOBS
from esr_core.dashboard.live.picture import Axis, Heat, Panel, Trace
from esr_core.drawing import palette
from esr_core.teaching.sliders import Errors, Track, error_map, short


class _Side:
    """One axis. A cell for the plain formula stands apart, because it is no value on the axis."""

    def __init__(self, track: Track) -> None:
        self.track, self.name, grid = track, track.knob.name, track.grid()
        self.knobs = [knob for _, knob in grid]
        self.values = [value for value, _ in grid if value is not None]
        self.first = 2 if grid[0][0] is None else 0
        self.size = self.first + len(self.values)
        self.places = [0] * bool(self.first) + list(range(self.first, self.size))
        self.formula = next(i for i, knob in enumerate(self.knobs) if knob.is_formula)

    @property
    def here(self) -> float:
        if self.first and self.track.knob.is_formula:
            return 0
        return self.first + float(np.interp(self.track.value, self.values, range(len(self.values))))

    def cells(self) -> list[tuple[str, float | str, str] | None]:
        symbol, sets = KNOBS[self.name][0], f"set_{self.name}"
        cells = [(sets, value, f"{symbol} = {self._short(value)}") for value in self.values]
        return [(sets, FORMULA, f"{symbol} by formula"), None, *cells] if self.first else [*cells]

    def axis(self, every: int) -> Axis:
        ticks = [(self.first + i, self._short(value)) for i, value in enumerate(self.values)]
        where = "all levels" if self.track.is_absolute else f"level {self.track.j}"
        return Axis(
            f"{KNOBS[self.name][0]} on {where}",
            -0.5,
            self.size - 0.5,
            ticks=[(0, "formula")] * bool(self.first) + ticks[::every],
        )

    def _short(self, value: float) -> str:
        return f"{short(self.name, value, 3 if self.name == 'beta' else 2):g}"


def caption(shown: Exploration) -> str:
    if not shown.knobs:
        return "The map varies α, β and λ, so it needs the ESR method."
    said = "Click a cell to move both sliders there. The third stays as you have it."
    if not shown.estimates:
        return said
    return (
        f"{said} The estimate is Stein's (SURE), and assumes Gaussian noise of the estimated σ. "
        "Trust its comparisons more than its size."
    )


def late_panels(shown: Exploration) -> list[Panel]:
    kinds: dict[str, Errors] = {}
    if shown.sample.truth is not None:
        kinds["MSE"] = lambda knobs: shown.score(shown.denoiser(knobs))
    if shown.estimates:
        kinds["Estimated MSE"] = lambda knobs: shown.estimated_mse(shown.denoiser(knobs))
    return [_map(shown, name, errors, span=6 // len(kinds)) for name, errors in kinds.items()]


def _map(shown: Exploration, name: str, errors: Errors, *, span: int) -> Panel:
    across, up = (_Side(shown.track(each)) for each in shown.state["map"].split("-"))
    fixed = {k: knob for k, knob in shown.by_hand.items() if k not in (across.name, up.name)}
    found = shown.sample.memo.get(
        (name, *across.knobs, *up.knobs, *fixed.values(), *shown.options.values()),
        lambda: error_map(errors, fixed, across.knobs, up.knobs),
    )

    def cell(label: str, row: int, column: int, color: str, size: float) -> Trace:
        label = f"{label}: {found[row, column]:.3g}"
        return _mark(label, across.places[column], up.places[row], color, size)

    row, column = divmod(int(found.argmin()), found.shape[1])
    paper = "By formula" if fixed else "The paper's choice"
    marks = [
        _mark("You are here", across.here, up.here, palette.BIAS, 9),
        cell("Best", row, column, palette.VARIANCE, 15),
        cell(paper, up.formula, across.formula, palette.TRUTH, 20),
    ]
    cells = np.full((up.size, across.size), None)
    cells[np.ix_(up.places, across.places)] = found
    ceiling = min(found.max(), 15 * found.min() or np.median(found))
    here = round(across.here), round(up.here)
    return Panel(
        "mse-map" if name == "MSE" else "estimate-map",
        f"{name} (darkest: {ceiling:.2g} or more)",
        across.axis(2 if span == 6 else 3),
        up.axis(2),
        marks,
        span=span,
        slot="view-plots",
        heat=Heat(name, cells.tolist(), ceiling, across.cells(), up.cells(), here),
    )


def _mark(name: str, x: float, y: float, color: str, size: float) -> Trace:
    place = np.array([x], float), np.array([y], float)
    return Trace(name, *place, color, key=name, kind="dots", width=size)
