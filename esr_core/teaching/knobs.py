"""α, β or λ on every level, and the three ways in which one slider can move it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from esr_core.elicitation import shifted_alpha
from esr_core.support.checks import FloatArray

# The option of `denoise` that moves each formula.
MOVES = {"alpha": "alpha_shift", "beta": "beta_factor", "lam": "lam_factor"}
# Moves are measured in the log of a factor on β, λ or the odds of α.
LARGEST_MOVE = 50.0
LIMITS = {"alpha": (0.0, 0.999999), "beta": (1e-30, 1e30), "lam": (1e-60, 1e60)}
_DECIMALS = 6


@dataclass(frozen=True)
class Knob:
    """`given` is a value for all levels, or pairs of a level and its value.

    Levels with none get the formula's value, moved by `shift`: a sum in α's log odds, and the log
    of a factor on β and λ. A `formula` has a value for each level.
    """

    name: str
    given: float | tuple[tuple[int, float], ...] = ()
    shift: float = 0.0

    @cached_property
    def move(self) -> float:
        """The shift of α, or the factor on β or λ, short enough for a link."""
        return float(f"{self.shift if self.name == 'alpha' else np.exp(self.shift):.{_DECIMALS}g}")

    @property
    def by_level(self) -> dict[int, float]:
        return dict(self.given) if isinstance(self.given, tuple) else {}

    @property
    def is_one_value(self) -> bool:
        return not isinstance(self.given, tuple)

    @property
    def is_formula(self) -> bool:
        return self.given == () and not self.shift

    def options(self, *, finest: int | None = None) -> dict[str, Any]:
        """Keywords of `denoise`. If `finest` is given, levels are counted back from it."""
        if self.is_one_value:
            return {self.name: self.given}
        offset = 0 if finest is None else finest + 1
        found: dict[str, Any] = {MOVES[self.name]: self.move} if self.shift else {}
        if self.given:
            found[self.name] = {j - offset: value for j, value in self.by_level.items()}
        return found

    def values(self, formula: FloatArray) -> FloatArray:
        if self.is_one_value:
            return np.full(formula.shape, self.given)
        values = _moved_formula(self.name, formula, self.move)
        for j, value in self.by_level.items():
            values[j] = value
        return values

    def moved(
        self, values: Sequence[float], scope: str, j: int, formula: FloatArray
    ) -> list["Knob"]:
        """With each of the `values` on level j, and the other levels as the scope has them."""
        if scope == "all" or (scope == "together" and self.is_one_value):
            return [Knob(self.name, self._within_limits(value)) for value in values]
        if scope == "level":
            return [self._alone(value, j, formula) for value in values]
        now = position(self.name, self.values(formula)[j])
        return [self._in_step(value, j, position(self.name, value) - now) for value in values]

    def _in_step(self, value: float, j: int, step: float) -> "Knob":
        given = tuple(
            (level, self._within_limits(value if level == j else self._stepped(own, step)))
            for level, own in self.by_level.items()
        )
        shift = round(min(max(self.shift + step, -LARGEST_MOVE), LARGEST_MOVE), _DECIMALS - 1)
        return Knob(self.name, given, shift)

    def _alone(self, value: float, j: int, formula: FloatArray) -> "Knob":
        given = self.by_level
        if self.is_one_value:
            given = dict(enumerate(self.values(formula).tolist()))
        given[j] = self._within_limits(value)
        if not self.shift and abs(value - formula[j]) <= 1e-12 * value:
            del given[j]
        return replace(self, given=tuple(sorted(given.items())))

    def _stepped(self, value: float, step: float) -> float:
        step = min(max(step, -LARGEST_MOVE), LARGEST_MOVE)
        stepped = shifted_alpha(value, step) if self.name == "alpha" else value * np.exp(step)
        return float(f"{stepped:.{_DECIMALS + 2}g}")

    def _within_limits(self, value: float) -> float:
        low, high = LIMITS[self.name]
        return min(max(float(value), low), high)


def values_of_each(knobs: Sequence[Knob], formula: FloatArray) -> FloatArray:
    """A row of `values` for each knob."""
    if any(knob.given != () for knob in knobs):
        return np.array([knob.values(formula) for knob in knobs])
    return _moved_formula(knobs[0].name, formula, np.array([[knob.move] for knob in knobs]))


def _moved_formula(name: str, formula: FloatArray, move: float | FloatArray) -> FloatArray:
    return shifted_alpha(formula, move) if name == "alpha" else formula * move


def position(name: str, value: float) -> float:
    """The log of β, of λ or of the odds of α."""
    return math.log(max(value / (1 - value) if name == "alpha" else value, 1e-300))


def stops_around(name: str, centre: float, count: int, *, reach: float, slope: float) -> FloatArray:
    """Values along a slider, from a `position` of `reach` below the centre's to as far above.

    They crowd at the centre, where the position changes by `slope` for each half of the track.
    """
    # Iterating k = arsinh(k·reach/slope) finds the k at which sinh(k)/k is reach/slope.
    k = 1.0
    for _ in range(20):
        k = math.asinh(k * reach / slope)
    shifts = reach * np.sinh(k * np.linspace(-1, 1, count)) / np.sinh(k)
    return shifted_alpha(centre, shifts) if name == "alpha" else centre * np.exp(shifts)
