"""What every method is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from esr_core.elicitation import Parameters
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import BoolArray
from esr_core.wavelets.transform import Decomposition

if TYPE_CHECKING:
    from esr_core.methods import Method


@dataclass(frozen=True)
class Request:
    """The arguments of `denoise`, checked."""

    method: "Method"
    boundary: str
    wavelet: str
    sigma: float | str | None
    strength: float
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Noisy:
    """Signals along the last axis, with their `holes` bridged. `span` is each one's range.

    Only the samples in `window` are wanted. Several signals at once have no holes.
    """

    samples: FloatArray
    span: FloatArray | float
    window: range
    holes: BoolArray | None = None


@dataclass(frozen=True)
class Shrinkage:
    """`parameters` and `after` hold the levels that were shrunk."""

    data: Decomposition
    sigmas: list[FloatArray]
    parameters: dict[int, Parameters]
    after: dict[int, FloatArray]


@dataclass(frozen=True)
class Estimate:
    """The denoised window and the finest level's σ. `levels` is dear, so it waits for a call."""

    signal: FloatArray
    sigma: FloatArray
    levels: Callable[[], Shrinkage]
