"""From the place of a slider to the ESR's options, and back.

A position is how far a value is from the formula's: the log of their ratio, or for α of the ratio
of their odds. Levels count from the finest, which is −1.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from scipy.special import expit, logit

from esr_core.results import Level
from esr_core.support.by_level import values_by_level


@dataclass(frozen=True)
class Knob:
    """`relative` is the option that moves the formula's value on every level."""

    symbol: str
    meaning: str
    relative: str
    lowest: float
    highest: float
    step: float


KNOBS = {
    "alpha": Knob("α", "chance of a zero", "alpha_shift", -8, 8, 0.05),
    "beta": Knob("β", "largest coefficient", "beta_factor", -3, 3, 0.01),
    "lam": Knob("λ", "trust in the data", "lam_factor", -6, 6, 0.02),
}
KNOB_OPTIONS = (*KNOBS, *(knob.relative for knob in KNOBS.values()))
SCOPES = {
    "along": "All levels in step",
    "one": "This level alone",
    "same": "One value for all",
}
# α = 0 and β = 0 have no logarithm.
_LEAST_ALPHA, _LEAST = 1e-6, 1e-300


def position(name: str, options: Mapping[str, Any], formula: Level, in_force: Level) -> float:
    if name not in options:
        return _shift(name, options)
    return _scaled(name, in_force.parameters[name]) - _scaled(name, formula.parameters[name])


def moved(
    options: Mapping[str, Any],
    name: str,
    place: float,
    scope: str,
    level: int,
    formula: Mapping[int, Level],
) -> dict[str, Any]:
    """The options once the slider of that name is at `place`, with `level` in view."""
    origin, relative = _scaled(name, formula[level].parameters[name]), KNOBS[name].relative
    if scope == "same":
        return {**options, name: _unscaled(name, origin + place), relative: None}
    given = options.get(name)
    by_hand = _from_finest(given, name, formula[-1].j + 1)
    if scope == "one":
        return {**options, name: {**by_hand, level: _unscaled(name, origin + place)}}
    now = _scaled(name, by_hand[level]) - origin if level in by_hand else _shift(name, options)
    if isinstance(given, int | float):
        return {**options, name: _unscaled(name, origin + place)}
    shift = _shift(name, options) + place - now
    along = {j: _unscaled(name, _scaled(name, value) + place - now) for j, value in by_hand.items()}
    value = round(shift, 4) if name == "alpha" else float(f"{math.exp(shift):.4g}")
    return {**options, name: along or None, relative: value if round(shift, 4) else None}


def _from_finest(given: object, name: str, count: int) -> dict[int, float]:
    if isinstance(given, dict) and all(j < 0 for j in given):
        return given
    if isinstance(given, tuple):
        count = len(given)
    return {j - count: value for j, value in values_by_level(given, name, count).items()}


def _shift(name: str, options: Mapping[str, Any]) -> float:
    if name == "alpha":
        return options.get("alpha_shift", 0.0)
    return _scaled(name, options.get(KNOBS[name].relative, 1.0))


def _scaled(name: str, value: float) -> float:
    return (
        float(logit(max(value, _LEAST_ALPHA))) if name == "alpha" else math.log(max(value, _LEAST))
    )


def _unscaled(name: str, scaled: float) -> float:
    if name == "alpha":
        return min(round(float(expit(scaled)), 8), 1 - 1e-8)
    return float(f"{math.exp(scaled):.5g}")
