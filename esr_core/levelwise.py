"""Transform, fit, shrink: a method's rule applied to each level of one wavelet transform."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from esr_core.arrays import FloatArray
from esr_core.elicitation import Parameters
from esr_core.noise import finest_mad, finest_sd, per_level_mad
from esr_core.request import Request
from esr_core.results import Level
from esr_core.threads import in_pieces
from esr_core.transform import Decomposition

# A smaller σ is rounding error, and the rules need one above zero.
_LEAST_SIGMA_A_SPAN = 1e-14


@dataclass(frozen=True)
class Shrinkage:
    """`parameters` and `after` hold the levels that were shrunk."""

    data: Decomposition
    sigmas: list[FloatArray]
    parameters: dict[int, Parameters]
    after: dict[int, FloatArray]

    def report(self, method: str) -> tuple[Level, ...]:
        """The levels of a single signal."""
        return tuple(
            Level(
                j=j,
                method=method,
                sigma=self.sigmas[j].item(),
                parameters={k: np.asarray(v).item() for k, v in self.parameters.get(j, {}).items()},
                before=before,
                after=self.after.get(j, before),
            )
            for j, before in enumerate(self.data.details)
        )


def shrink_levels(data: Decomposition, request: Request, span: FloatArray | float) -> Shrinkage:
    """`span` is the range of each signal's values."""
    sigmas = [sigma_in_force(sigma, request, span) for sigma in level_sigmas(data, request)]
    parameters = request.method.fit(data, sigmas, **request.options)
    after = {j: _apply(request.method.rule, data.details[j], p) for j, p in parameters.items()}
    return Shrinkage(data, sigmas, parameters, after)


def level_sigmas(data: Decomposition, request: Request) -> list[FloatArray]:
    if request.sigma == "per-level":
        return per_level_mad(data)
    if request.sigma is None:
        sigma = request.method.noise_sd(data, **request.options)
    elif isinstance(request.sigma, str):
        sigma = finest_sd(data) if request.sigma == "sd" else finest_mad(data)
    else:
        sigma = np.full((*data.signal.shape[:-1], 1), request.sigma)
    return [sigma] * len(data.details)


def sigma_in_force(sigma: FloatArray, request: Request, span: FloatArray | float) -> FloatArray:
    return np.maximum(sigma * request.strength, _LEAST_SIGMA_A_SPAN * span)


def _apply(rule: Callable[..., FloatArray], d: FloatArray, parameters: Parameters) -> FloatArray:
    shrunk = np.empty_like(d)

    def fill(part: slice) -> None:
        shrunk[..., part] = rule(d[..., part], **parameters)

    in_pieces(fill, d.shape[-1])
    return shrunk
