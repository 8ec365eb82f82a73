"""What every method is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from esr_core.elicitation import Parameters
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import BoolArray, without_long_holes
from esr_core.wavelets.rounding import rounding_sd
from esr_core.wavelets.transform import Decomposition

if TYPE_CHECKING:
    from esr_core.methods import Method

# A smaller σ is rounding error, and the rules need one above zero.
LEAST_SIGMA_A_SPAN = 1e-14


@dataclass(frozen=True)
class Request:
    """The arguments of `denoise`, checked."""

    method: "Method"
    boundary: str
    wavelet: str
    sigma: float | str | None
    strength: float
    options: Mapping[str, Any]
    band: float | None = None
    joint: bool = False
    # Set by `denoise_eeg` alone, which says what it changes.
    is_eeg: bool = False


@dataclass(frozen=True)
class Noisy:
    """Signals along the last axis, with their `holes` bridged. `span` is each one's range.

    Only the samples in `window` are wanted.
    """

    samples: FloatArray
    span: FloatArray | float
    window: range
    holes: BoolArray | None = None

    @classmethod
    def stacked(cls, rows: Sequence["Noisy"]) -> "Noisy":
        holes = [np.zeros(r.samples.size, bool) if r.holes is None else r.holes for r in rows]
        spans = np.array([[row.span] for row in rows])
        return cls(np.array([row.samples for row in rows]), spans, rows[0].window, np.array(holes))

    @cached_property
    def rounding_sd(self) -> FloatArray:
        """The least σ that coarse rounding calls for. It ends in an axis of length 1."""
        if self.samples.ndim > 1:
            return np.array([row.rounding_sd for row in self.rows()])
        return np.array([rounding_sd(self.judged())])

    def judged(self) -> FloatArray:
        """The samples of one signal to judge its noise by."""
        return self.samples if self.holes is None else without_long_holes(self.samples, self.holes)

    def rows(self) -> list["Noisy"]:
        """Each of several signals on its own."""
        spans = np.broadcast_to(self.span, (len(self.samples), 1))[:, 0]
        holes = [None] * len(spans) if self.holes is None else list(self.holes)
        return [
            Noisy(y, span, self.window, gaps if gaps is not None and gaps.any() else None)
            for y, span, gaps in zip(self.samples, spans, holes, strict=True)
        ]


@dataclass(frozen=True)
class Shrinkage:
    """`parameters` and `after` hold the levels that were shrunk."""

    data: Decomposition
    sigmas: list[FloatArray]
    parameters: dict[int, Parameters]
    after: dict[int, FloatArray]
    # Where the noise changes: each coefficient's noise SD over its level's.
    scales: Sequence[FloatArray] = ()


@dataclass(frozen=True)
class Estimate:
    """The denoised window and the finest level's σ. `levels` is dear, so it waits for a call."""

    signal: FloatArray
    sigma: FloatArray
    levels: Callable[[], Shrinkage]
    # At each sample of the window, if asked for: half the band's width, and the noise SD.
    half_width: FloatArray | None = None
    local_sigma: FloatArray | None = None
    # Each signal's own estimate, where the method took several in turn or jointly.
    rows: tuple["Estimate", ...] = ()

    @classmethod
    def stacked(cls, rows: Sequence["Estimate"]) -> "Estimate":
        """The levels are the first signal's."""
        signals, sigmas = zip(*((row.signal, row.sigma) for row in rows), strict=True)
        return cls(np.array(signals), np.array(sigmas), rows[0].levels, rows=tuple(rows))
