"""What `denoise` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from esr_core.methods import METHODS
from esr_core.pipeline.inputs import Form
from esr_core.risk import RiskCurves, rule_risk
from esr_core.support.checks import FloatArray, as_floats, one_of

if TYPE_CHECKING:
    import plotly.graph_objects as go

# The fields of a result that have a value for every sample.
BY_SAMPLE = ("signal", "residual", "lower", "upper", "local_sigma")


@dataclass(frozen=True, eq=False)
class Level:
    """One resolution level: its noise SD, the rule's parameters, and the coefficients.

    Attributes
    ----------
    j : int
        The level's number, from 0 at the coarsest.
    method : str
        The method whose rule was applied.
    sigma : float
        The noise SD on this level.
    parameters : mapping
        The rule's arguments by name. Empty on a level that passed unchanged.
    before, after : array
        The coefficients.
    scale : float or array
        Where the noise changes over time, each coefficient's noise SD over `sigma`, so that
        `after = scale * rule(before / scale)`. Otherwise 1.

    Examples
    --------
    >>> from esr_core import add_noise, denoise, donoho_johnstone
    >>> noisy = add_noise(donoho_johnstone("bumps", 1024), snr=1)
    >>> level = denoise(noisy, method="esr", boundary="periodic").levels[4]
    >>> print(level.before.size, round(level.parameters["alpha"], 2))
    16 0.96
    >>> figure = level.plot()
    """

    j: int
    method: str
    sigma: float
    parameters: Mapping[str, float]
    before: FloatArray = field(repr=False)
    after: FloatArray = field(repr=False)
    scale: FloatArray | float = field(default=1.0, repr=False)

    def rule(self, d: ArrayLike) -> FloatArray:
        """The rule that was applied to this level."""
        d = as_floats(d, "d")
        return METHODS[self.method].rule(d, **self.parameters) if self.parameters else d

    def risk_curves(
        self, theta: ArrayLike, *, noise: str = "gaussian", sigma: float | None = None
    ) -> RiskCurves:
        """That rule's squared bias, variance and risk.

        Parameters
        ----------
        theta : array
            The true coefficients.
        noise : str
            "gaussian" or "laplace".
        sigma : float, optional
            The noise SD, by default the level's own.
        """
        breaks = METHODS[self.method].breaks(**self.parameters) if self.parameters else ()
        sigma = self.sigma if sigma is None else sigma
        return rule_risk(self.rule, theta, noise=noise, sigma=sigma, breaks=breaks)

    def plot(self) -> go.Figure:
        """The rule and this level's coefficients, as a Plotly figure."""
        from esr_core.pipeline.looks import level_figure

        return level_figure(self)

    def _repr_html_(self) -> str:
        from esr_core.pipeline.looks import level_summary

        return level_summary(self)


@dataclass(frozen=True, eq=False)
class DenoiseResult:
    """The denoised signal, and what was done to get it.

    Attributes
    ----------
    signal, residual : array
        The estimate, and the input less the estimate. Both have the input's shape.
    sigma : float or array
        The noise SD used, strength included, in the signal's unit. Where it differs by level it
        is the finest level's, and where it changes over time, its root mean square. Several
        signals have one each.
    levels : tuple of Level
        `levels[j]` is level j, coarsest first. Several signals have theirs in `channels`.
    warnings : tuple of str
        Sentences for the user.
    channels : tuple of DenoiseResult
        For several signals, each one's own result. Further axes nest.
    lower, upper : array or None
        The pointwise limits that `band` asked for.
    local_sigma : array or None
        The noise SD at each sample, with `sigma="varying"`.
    remedy : mapping
        The options of `denoise` that the warnings recommend, if they are sure of any.

    Examples
    --------
    >>> import pandas as pd
    >>> from esr_core import add_noise, denoise, donoho_johnstone
    >>> noisy = add_noise(donoho_johnstone("blocks", 512), snr=3)
    >>> result = denoise(pd.DataFrame({"a": noisy, "b": -noisy}))
    >>> result.signal.shape, result.sigma.shape, list(result.to_pandas().columns)
    ((512, 2), (2,), ['a', 'b'])
    >>> figure = result.plot()
    """

    signal: FloatArray
    sigma: Any
    levels: tuple[Level, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    channels: tuple[DenoiseResult, ...] = field(default=(), repr=False)
    lower: FloatArray | None = field(default=None, repr=False)
    upper: FloatArray | None = field(default=None, repr=False)
    local_sigma: FloatArray | None = field(default=None, repr=False)
    remedy: Mapping[str, Any] = field(default_factory=dict, repr=False)
    residual: FloatArray | None = field(default=None, repr=False)
    _form: Form = field(default_factory=Form, repr=False)

    def to_pandas(self, which: str = "signal") -> Any:
        """One of the arrays as a Series or DataFrame, with the input's index and columns.

        Parameters
        ----------
        which : str
            "signal", "residual", "lower", "upper" or "local_sigma".
        """
        present = [name for name in BY_SAMPLE if getattr(self, name) is not None]
        return self._form.to_pandas(getattr(self, one_of(which, "array", present)))

    def plot(self) -> go.Figure:
        """The denoised signal over the original, as a Plotly figure. Channels are stacked."""
        from esr_core.pipeline.looks import result_figure

        return result_figure(self, self._form)

    def _repr_html_(self) -> str:
        from esr_core.pipeline.looks import result_summary

        return result_summary(self)
