"""The values that a slider for α, β or λ passes through, and searches over them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from esr_core.support.checks import FloatArray
from esr_core.teaching.knobs import Knob, stops_around
from esr_core.teaching.tuning import ByHand, Tuning

# Key presses from end to end.
STEPS = 216
GRID = 13
# How far each slider reaches to either side of the formula, as a factor on β, λ or α's odds.
_REACH = {"alpha": 1000.0, "beta": 10.0, "lam": 50.0}
# The factor's change in one key press, near the formula's value.
_FIRST_STEP = {"alpha": 0.03, "beta": 0.01, "lam": 0.015}
# A β below the largest coefficient cuts into it, so a step there is at most this many σ.
_LARGEST_CUT = 0.2
# On fewer samples that one coefficient is more of the MSE, so the steps are smaller.
_FULL_STEPS_FROM = 2048
_MOST_ROUNDS = 4
# A β far above the formula's acts like a higher α, so a search there only finds chance minima.
_BETA_SEARCH = np.log(1.5)

Errors = Callable[[ByHand], FloatArray]


@dataclass(frozen=True)
class Track:
    """One slider: it moves `knob` within a scope, while the level `in_view` is shown."""

    tuning: Tuning
    knob: Knob
    scope: str
    in_view: int

    @property
    def is_absolute(self) -> bool:
        return self.scope == "all" or (self.scope == "together" and self.knob.is_one_value)

    @cached_property
    def j(self) -> int:
        """The level whose value it shows: the nearest one on which it can act."""
        levels = self.tuning.fitted.levels
        values = self.tuning.in_force(self.knob.name, self.knob)
        shrunk = [level.j for level in levels if level.parameters]
        # No factor moves a value of 0, which is the formula's α on the first level.
        movable = [j for j in shrunk if values[j] > 0 or self.scope != "together"]
        choices = shrunk if self.is_absolute else movable or shrunk
        return min(choices, key=lambda j: abs(j - self.in_view))

    @property
    def value(self) -> float:
        return float(self.tuning.in_force(self.knob.name, self.knob)[self.j])

    @property
    def home(self) -> float | None:
        """The formula's value, if the track is centred on it."""
        formula = float(self.tuning.formula(self.knob.name)[self.j])
        return None if self.is_absolute or not formula > 0 else formula

    @property
    def released(self) -> Knob:
        """The knob given back to the formula: on this level only, if it was set there alone."""
        others = tuple(pair for pair in self.knob.by_level.items() if pair[0] != self.j)
        if self.scope == "level" and self.j in self.knob.by_level:
            return replace(self.knob, given=others)
        return Knob(self.knob.name)

    @property
    def origin(self) -> Knob:
        """A knob with the same track, which stays the same wherever the slider is moved to."""
        if self.is_absolute:
            return self.at(self.stops(2))[0]
        if self.scope == "level":
            return self.released if self.j in self.knob.by_level else self.knob
        return self.knob if self.knob.given else Knob(self.knob.name)

    def stops(self, count: int) -> FloatArray:
        """Values from too little to too much, on the scale of the data."""
        name, sigma, largest = self.knob.name, self.tuning.fitted.sigma, self.tuning.largest.max()
        if (home := self.home) is not None:
            step = _FIRST_STEP[name]
            if name == "beta" and self.scope == "together":
                step = min(step, _LARGEST_CUT * sigma / largest)
                step *= min(self.tuning.fitted.signal.size / _FULL_STEPS_FROM, 1) ** 0.5
            reach = np.log(_REACH[name])
            return stops_around(name, home, count, reach=reach, slope=step * STEPS / 2)
        along = np.linspace(0, 1, count)
        if name == "alpha":
            return 1 - 0.001**along
        if name == "lam":
            return 0.02 / sigma**2 * 2500**along
        return sigma * max(2 * largest / sigma, 10) ** along

    def at(self, values: Sequence[float] | FloatArray) -> list[Knob]:
        j, formula = self.j, self.tuning.formula(self.knob.name)
        return self.knob.moved([float(value) for value in values], self.scope, j, formula)

    def grid(self) -> list[tuple[float | None, Knob]]:
        """Values along the track, each with its knob. If the plain formula is not among them, it
        comes first, with no value."""
        values = self.stops(GRID).tolist()
        if self.is_absolute:
            values = [short(self.knob.name, value, 2) for value in values]
        cells: list[tuple[float | None, Knob]] = list(zip(values, self.at(values), strict=True))
        if not any(knob.is_formula for _, knob in cells):
            cells.insert(0, (None, Knob(self.knob.name)))
        return cells


def short(name: str, value: float, digits: int) -> float:
    """Rounded to so many figures. For α near 1, they are the figures of 1 − α."""
    if name == "alpha" and value > 0.5:
        return round(1 - float(f"{1 - value:.{digits}g}"), 15)
    return float(f"{value:.{digits}g}")


def error_map(
    errors: Errors, knobs: Mapping[str, Knob], across: list[Knob], up: list[Knob]
) -> FloatArray:
    """The errors over two knobs, a row for each of `up`. The third stays as in `knobs`."""
    shape = len(across)
    settings = ({**knobs, row.name: row, across[0].name: across} for row in up)
    return np.array([np.broadcast_to(errors(each), shape) for each in settings])


def least_error(errors: Errors, tracks: Mapping[str, Track]) -> dict[str, Knob]:
    """The best cell of the map of α and λ, at the β that is in turn best for that cell."""
    alphas, betas, lams = ([knob for _, knob in track.grid()] for track in tracks.values())
    betas = [knob for knob in betas if abs(knob.shift) <= _BETA_SEARCH] or betas
    beta = tracks["beta"].knob if tracks["beta"].knob in betas else Knob("beta")
    for _ in range(_MOST_ROUNDS):
        plane = error_map(errors, {"beta": beta}, alphas, lams)
        row, column = np.unravel_index(plane.argmin(), plane.shape)
        best = {"alpha": alphas[column], "beta": beta, "lam": lams[row]}
        line = np.broadcast_to(errors({**best, "beta": betas}), len(betas))
        if line.min() >= plane.min() or betas[line.argmin()] == beta:
            break
        beta = betas[line.argmin()]
    return best
