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
from esr_core.teaching.scores import mse
from esr_core.wavelets.gaps import find_holes
from esr_core.wavelets.transform import Decomposition, reconstruct

# A parameter's value on every level. A column of values gives one result for each.
ByHand = Mapping[str, Any]
_KNOTS = 40


@dataclass(frozen=True)
class _Table:
    """Each coefficient as a signed blend of two neighbouring knots of its level."""

    knots: FloatArray
    parameters: dict[str, FloatArray]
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
        level = replace(level, parameters={**level.parameters, **by_hand})
        return replace(level, after=level.rule(level.before))

    def rule(self, j: int, d: FloatArray, by_hand: ByHand) -> FloatArray:
        parameters = self.fitted.levels[j].parameters
        return self._method.rule(d, **{**parameters, **by_hand}) if parameters else d

    def signal(self, by_hand: ByHand) -> FloatArray:
        if not (by_hand and self._shrunk):
            return self.fitted.signal
        before, parameters = self._joined
        return self._from_joined(self._method.rule(before, **{**parameters, **by_hand}))

    def for_each_coefficient(self, per_level: FloatArray) -> FloatArray:
        """One value for each shrunk level, in the form that `signal` takes."""
        return np.repeat(per_level, [level.before.size for level in self._shrunk])

    def rough_signals(self, by_hand: ByHand) -> FloatArray:
        """Nearly `signal`, from a short table of the rule on each level. For key frames."""
        if not self._shrunk:
            return self.fitted.signal
        table = self._table
        values = self._method.rule(table.knots, **{**table.parameters, **by_hand})
        after = values.take(table.left, axis=-1) * table.left_weight
        after += values.take(table.left + 1, axis=-1) * table.right_weight
        return self._from_joined(after)

    def with_levels(self, replaced: Mapping[int, FloatArray]) -> FloatArray:
        """The signal whose levels j hold `replaced[j]`, and whose others are as fitted."""
        rows = next(iter(replaced.values())).shape[:-1]
        fitted = (level.after for level in self.fitted.levels)
        details = tuple(np.broadcast_to(each, (*rows, each.size)) for each in fitted)
        smooth = np.zeros(details[0].shape)
        data = Decomposition(self.fitted.signal, smooth, details, self._wavelet, self._boundary)
        signal = reconstruct(data, replaced)
        if self._holes is not None:
            signal[..., self._holes] = self.fitted.signal[self._holes]
        return signal

    def _from_joined(self, after: FloatArray) -> FloatArray:
        replaced, start = {}, 0
        for level in self._shrunk:
            replaced[level.j] = after[..., start : start + level.before.size]
            start += level.before.size
        return self.with_levels(replaced)

    def _repeated_parameters(self, counts: list[int]) -> dict[str, FloatArray]:
        return {
            name: np.repeat([level.parameters[name] for level in self._shrunk], counts)
            for name in self._shrunk[0].parameters
        }

    @cached_property
    def _joined(self) -> tuple[FloatArray, dict[str, FloatArray]]:
        """The shrunk levels' coefficients end to end, and each one's parameters."""
        before = [level.before for level in self._shrunk]
        return np.concatenate(before), self._repeated_parameters([each.size for each in before])

    @cached_property
    def _table(self) -> _Table:
        knots = [_knots(level) for level in self._shrunk]
        counts = [each.size for each in knots]
        starts = np.cumsum(counts) - counts
        place = np.concatenate(
            [
                start + np.interp(np.abs(level.before), own, np.arange(own.size))
                for level, own, start in zip(self._shrunk, knots, starts, strict=True)
            ]
        )
        left = np.minimum(place.astype(np.intp), sum(counts) - 2)
        sign, share = np.sign(self._joined[0]), place - left
        parameters = self._repeated_parameters(counts)
        return _Table(np.concatenate(knots), parameters, left, sign * (1 - share), sign * share)

    @cached_property
    def largest(self) -> FloatArray:
        """Each level's largest |d|."""
        return np.array([np.abs(level.before).max(initial=0) for level in self.fitted.levels])

    def slider_values(self, name: str, count: int) -> FloatArray:
        """Values of α, β or λ from too little to too much, on the scale of these data."""
        sigma, steps = self.fitted.sigma, np.arange(count) / (count - 1)
        if name == "alpha":
            return 1 - 0.001**steps
        if name == "lam":
            return 0.02 / sigma**2 * 2500**steps
        return sigma * max(2 * self.largest.max() / sigma, 10) ** steps

    def telling_level(self) -> int:
        """The finest shrunk level whose coefficients stand well clear of the noise."""
        levels = self._shrunk or self.fitted.levels
        heights = {level.j: self.largest[level.j] / level.sigma for level in levels}
        clear = [j for j, height in heights.items() if height > 8]
        return clear[-1] if clear else max(heights, key=lambda j: heights[j])


def _knots(level: Level) -> FloatArray:
    sizes = np.abs(level.before)
    if sizes.size <= _KNOTS or not sizes.any():
        return np.unique(np.append(sizes, 0))
    return half_grid(sizes.max(), level.sigma, _KNOTS)


def mse_map(
    tuning: Tuning,
    truth: FloatArray,
    by_hand: ByHand,
    *,
    across: tuple[str, FloatArray],
    up: tuple[str, FloatArray],
) -> FloatArray:
    """MSE over two parameters' values. Row 0 and column 0 leave theirs to the method's formula."""
    (column_name, columns), (row_name, rows) = across, up
    others = {name: value for name, value in by_hand.items() if name not in (column_name, row_name)}
    settings = [others, *({**others, row_name: value} for value in rows)]
    return np.array(
        [
            np.append(
                mse(tuning.signal(row), truth),
                mse(tuning.signal({**row, column_name: columns[:, None]}), truth),
            )
            for row in settings
        ]
    )
