"""One denoised signal, redone for many values of its rule's parameters at once."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from esr_core.denoising import denoise
from esr_core.methods import METHODS
from esr_core.results import Level
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import half_grid
from esr_core.teaching.knobs import Knob, values_of_each
from esr_core.wavelets.gaps import find_holes
from esr_core.wavelets.transform import Decomposition, reconstruct

# A parameter's value on every level, or its `Knob`. A column of values, or a list of knobs, gives
# one result for each.
ByHand = Mapping[str, Any]
_KNOTS = 40


@dataclass(frozen=True)
class _Table:
    """Each coefficient as a signed blend of two neighbouring knots of its level."""

    knots: FloatArray
    counts: list[int]
    left: NDArray[np.intp]
    left_weight: FloatArray
    right_weight: FloatArray


class Tuning:
    """`denoise(y, …)` as the method fits it, and as it would be with parameters set by hand.

    The transform and the fit are done once. After that, all levels go through the rule in one
    call, which is what makes a slider cheap.
    """

    def __init__(
        self, y: FloatArray, *, method: str, wavelet: str, boundary: str, **options: Any
    ) -> None:
        self.fitted = denoise(y, method=method, wavelet=wavelet, boundary=boundary, **options)
        self._holes = find_holes(y)
        self._method, self._wavelet, self._boundary = METHODS[method], wavelet, boundary
        self._shrunk = [level for level in self.fitted.levels if level.parameters]

    def level(self, j: int, by_hand: ByHand) -> Level:
        level = self.fitted.levels[j]
        if not (by_hand and level.parameters):
            return level
        own = {name: np.asarray(each).item() for name, each in self._on_level(j, by_hand).items()}
        level = replace(level, parameters=own)
        return replace(level, after=level.scale * level.rule(level.before / level.scale))

    def rule(self, j: int, d: FloatArray, by_hand: ByHand) -> FloatArray:
        parameters = self.fitted.levels[j].parameters
        return self._method.rule(d, **self._on_level(j, by_hand)) if parameters else d

    def signal(self, by_hand: ByHand) -> FloatArray:
        if not (by_hand and self._shrunk):
            return self.fitted.signal
        before, scale, counts = self._joined
        return self._from_joined(scale * self._method.rule(before, **self._spread(by_hand, counts)))

    def formula(self, name: str) -> FloatArray:
        """The fitted value on each level. One that passes unchanged has the first shrunk one's."""
        return self._formulas[name]

    def in_force(self, name: str, knobs: Knob | list[Knob]) -> FloatArray:
        formula = self.formula(name)
        if isinstance(knobs, Knob):
            return knobs.values(formula)
        return values_of_each(knobs, formula)

    def for_each_coefficient(self, per_level: FloatArray) -> FloatArray:
        """One value for each shrunk level, in the form that `signal` takes."""
        return np.repeat(per_level, [level.before.size for level in self._shrunk])

    def rough_signals(self, by_hand: ByHand) -> FloatArray:
        """Nearly `signal`, from a short table of the rule on each level. For key frames."""
        if not self._shrunk:
            return self.fitted.signal
        table = self._table
        values = self._method.rule(table.knots, **self._spread(by_hand, table.counts))
        after = values.take(table.left, axis=-1) * table.left_weight
        after += values.take(table.left + 1, axis=-1) * table.right_weight
        return self._from_joined(after)

    def with_levels(self, replaced: Mapping[int, FloatArray]) -> FloatArray:
        """The signal whose levels j hold `replaced[j]`, and whose others are as fitted."""
        rows = next(iter(replaced.values())).shape[:-1]
        details = tuple(level.after for level in self.fitted.levels)
        smooth = np.zeros((*rows, details[0].size))
        data = Decomposition(self.fitted.signal, smooth, details, self._wavelet, self._boundary)
        kept = {j: np.tile(d, (*rows, 1)) for j, d in enumerate(details) if j not in replaced}
        signal = reconstruct(data, {**kept, **replaced})
        if self._holes is not None:
            signal[..., self._holes] = self.fitted.signal[self._holes]
        return signal

    def _from_joined(self, after: FloatArray) -> FloatArray:
        replaced, start = {}, 0
        for level in self._shrunk:
            replaced[level.j] = after[..., start : start + level.before.size]
            start += level.before.size
        return self.with_levels(replaced)

    def _on_level(self, j: int, by_hand: ByHand) -> dict[str, Any]:
        return {
            name: self.in_force(name, value)[..., j, None] if _is_knobs(value) else value
            for name, value in {**self.fitted.levels[j].parameters, **by_hand}.items()
        }

    def _spread(self, by_hand: ByHand, counts: list[int]) -> dict[str, Any]:
        """The parameters, with each shrunk level's repeated so many times."""
        shrunk = [level.j for level in self._shrunk]
        spread = dict(by_hand)
        for name, formula in self._formulas.items():
            if name not in by_hand or _is_knobs(by_hand[name]):
                values = self.in_force(name, by_hand[name]) if name in by_hand else formula
                values = values[..., shrunk]
                # The rule is quicker with one value than with a copy for each coefficient.
                is_same = (values == values[..., :1]).all()
                spread[name] = values[..., :1] if is_same else np.repeat(values, counts, axis=-1)
        return spread

    @cached_property
    def _formulas(self) -> dict[str, FloatArray]:
        first = self._shrunk[0].parameters
        levels = [level.parameters or first for level in self.fitted.levels]
        return {name: np.array([level[name] for level in levels], float) for name in first}

    @cached_property
    def _joined(self) -> tuple[FloatArray, FloatArray, list[int]]:
        """The shrunk levels' coefficients end to end as the rule sees them, the scale that they
        were divided by, and how many each level has."""
        before = [level.before for level in self._shrunk]
        scale = np.concatenate([np.broadcast_to(e.scale, e.before.shape) for e in self._shrunk])
        return np.concatenate(before) / scale, scale, [each.size for each in before]

    @cached_property
    def _table(self) -> _Table:
        knots = [_knots(level) for level in self._shrunk]
        counts = [each.size for each in knots]
        starts = np.cumsum(counts) - counts
        place = np.concatenate(
            [
                start + np.interp(np.abs(level.before / level.scale), own, np.arange(own.size))
                for level, own, start in zip(self._shrunk, knots, starts, strict=True)
            ]
        )
        left = np.minimum(place.astype(np.intp), sum(counts) - 2)
        before, scale, _ = self._joined
        sign, share = np.sign(before) * scale, place - left
        return _Table(np.concatenate(knots), counts, left, sign * (1 - share), sign * share)

    @cached_property
    def largest(self) -> FloatArray:
        """Each level's largest |d|."""
        return np.array([np.abs(level.before).max(initial=0) for level in self.fitted.levels])

    def telling_level(self) -> int:
        """The finest shrunk level whose coefficients stand well clear of the noise."""
        levels = self._shrunk or self.fitted.levels
        heights = {level.j: self.largest[level.j] / level.sigma for level in levels}
        clear = [j for j, height in heights.items() if height > 8]
        return clear[-1] if clear else max(heights, key=lambda j: heights[j])


def _is_knobs(value: object) -> bool:
    return isinstance(value, Knob | list)


def _knots(level: Level) -> FloatArray:
    sizes = np.abs(level.before / level.scale)
    if sizes.size <= _KNOTS or not sizes.any():
        return np.unique(np.append(sizes, 0))
    return half_grid(sizes.max(), level.sigma, _KNOTS)
