"""One denoised signal, redone for many values of its rule's parameters at once."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from esr_core.arrays import FloatArray
from esr_core.denoising import denoise
from esr_core.gaps import find_holes
from esr_core.methods import METHODS
from esr_core.results import Level
from esr_core.teaching.scores import mse
from esr_core.transform import Decomposition, reconstruct

# A parameter's value on every level. A column of values gives one result for each.
ByHand = Mapping[str, Any]


class Tuning:
    """`denoise(y, …)` as the method fits it, and as it would be with parameters set by hand.

    The transform and the fit are done once. After that, all levels go through the rule in one
    call, which is what makes a slider cheap.
    """

    def __init__(
        self, y: FloatArray, *, method: str, wavelet: str | None, boundary: str, **options: Any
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
        before, parameters, ends = self._joined
        after = self._method.rule(before, **{**parameters, **by_hand})
        parts = np.split(after, ends[:-1], axis=-1)
        return self.with_levels({level.j: parts[i] for i, level in enumerate(self._shrunk)})

    def with_levels(self, replaced: Mapping[int, FloatArray]) -> FloatArray:
        """The signal whose levels j hold `replaced[j]`, and whose others are as fitted."""
        rows = next(iter(replaced.values())).shape[:-1]
        details = tuple(level.after for level in self.fitted.levels)
        blank = [np.broadcast_to(each, (*rows, each.size)) for each in details]
        assert self._wavelet is not None
        data = Decomposition(
            self.fitted.signal, np.zeros(blank[0].shape), details, self._wavelet, self._boundary
        )
        signal = reconstruct(data, replaced)
        if self._holes is not None:
            signal[..., self._holes] = self.fitted.signal[self._holes]
        return signal

    @cached_property
    def _joined(self) -> tuple[FloatArray, dict[str, FloatArray], list[int]]:
        """The shrunk levels end to end: coefficients, each one's parameters, and the ends."""
        sizes = [level.before.size for level in self._shrunk]
        parameters = {
            name: np.repeat([level.parameters[name] for level in self._shrunk], sizes)
            for name in self._shrunk[0].parameters
        }
        before = np.concatenate([level.before for level in self._shrunk])
        return before, parameters, np.cumsum(sizes).tolist()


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


def slider_values(name: str, levels: tuple[Level, ...], count: int) -> FloatArray:
    """Values of α, β or λ from too little to too much, on the scale of these levels' data."""
    sigma = levels[-1].sigma
    if name == "alpha":
        return 1 - np.geomspace(1, 1e-3, count)
    if name == "lam":
        return np.geomspace(0.02, 50, count) / sigma**2
    largest = max(float(np.abs(level.before).max()) for level in levels)
    return np.geomspace(sigma, max(2 * largest, 10 * sigma), count)


def telling_level(levels: tuple[Level, ...]) -> int:
    """The finest shrunk level whose coefficients stand well clear of the noise."""
    shrunk = [level for level in levels if level.parameters] or list(levels)
    heights = {level.j: np.abs(level.before).max() / level.sigma for level in shrunk}
    clear = [j for j, height in heights.items() if height > 8]
    return clear[-1] if clear else max(heights, key=lambda j: heights[j])
