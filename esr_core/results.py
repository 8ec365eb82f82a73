"""What `denoise` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from esr_core.methods import METHODS
from esr_core.risk import RiskCurves, rule_risk
from esr_core.support.checks import FloatArray, as_floats


@dataclass(frozen=True, eq=False)
class Level:
    """One resolution level: its noise SD, the rule's parameters, and the coefficients.

    `parameters` is empty on a level that passed unchanged.
    """

    j: int
    method: str
    sigma: float
    parameters: Mapping[str, float]
    before: FloatArray = field(repr=False)
    after: FloatArray = field(repr=False)

    def rule(self, d: ArrayLike) -> FloatArray:
        """The rule that was applied to this level."""
        d = as_floats(d, "d")
        return METHODS[self.method].rule(d, **self.parameters) if self.parameters else d

    def risk_curves(
        self, theta: ArrayLike, *, noise: str = "gaussian", sigma: float | None = None
    ) -> RiskCurves:
        """That rule's squared bias, variance and risk, by default at the level's own σ."""
        breaks = METHODS[self.method].breaks(**self.parameters) if self.parameters else ()
        sigma = self.sigma if sigma is None else sigma
        return rule_risk(self.rule, theta, noise=noise, sigma=sigma, breaks=breaks)


@dataclass(frozen=True, eq=False)
class DenoiseResult:
    """The denoised signal, and what was done to get it.

    `sigma` is the noise SD used, strength included, in the signal's unit; where it differs by
    level, it is the finest level's. `levels[j]` is level j, coarsest first.

    For channels × samples, `sigma` is an array with a value for each channel, and the levels are
    in `channels`, which holds each channel's own result.
    """

    signal: FloatArray
    sigma: Any
    levels: tuple[Level, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    channels: tuple["DenoiseResult", ...] = field(default=(), repr=False)
    lower: FloatArray | None = field(default=None, repr=False)
    upper: FloatArray | None = field(default=None, repr=False)
    local_sigma: FloatArray | None = field(default=None, repr=False)
    remedy: Mapping[str, Any] = field(default_factory=dict, repr=False)
