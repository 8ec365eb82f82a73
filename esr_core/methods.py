"""The one table of methods. A row here appears in `denoise`, the dashboard and the study."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from esr_core.arrays import FloatArray, one_of
from esr_core.elicitation import Parameters, fit_esr
from esr_core.noise import finest_mad, finest_sd
from esr_core.risk import esr_breaks
from esr_core.rules import esr_printed_rule, esr_rule
from esr_core.transform import Decomposition


def _smooth_everywhere(**parameters: float) -> ArrayLike:
    return ()


@dataclass(frozen=True, kw_only=True)
class Method:
    """A rule, and the way it gets its parameters from the data."""

    name: str
    label: str
    summary: str
    # rule(d, **parameters), broadcasting.
    rule: Callable[..., FloatArray]
    # fit(data, sigmas, **options) gives the parameters of each level j that is to be shrunk.
    # sigmas[j] is the noise SD there. Leading axes of the data are separate signals.
    fit: Callable[..., dict[int, Parameters]]
    estimate_sigma: Callable[[Decomposition], FloatArray] = finest_mad
    # breaks(**parameters) gives the |d| where the rule jumps or bends, for its risk curves.
    breaks: Callable[..., ArrayLike] = _smooth_everywhere
    wavelet: str = "db10"
    # True if the result changes with the signal's unit.
    depends_on_unit: bool = False

    @property
    def options(self) -> dict[str, object]:
        """The method's own options, with their defaults."""
        arguments = inspect.signature(self.fit).parameters.values()
        return {each.name: each.default for each in arguments if each.kind is each.KEYWORD_ONLY}


_ROWS = (
    Method(
        name="esr",
        label="ESR",
        summary="The posterior mean under a spike and an Epanechnikov slab, tuned as in the paper.",
        rule=esr_rule,
        fit=fit_esr,
        estimate_sigma=finest_sd,
        breaks=esr_breaks,
        depends_on_unit=True,
    ),
    Method(
        name="esr-printed",
        label="ESR as printed",
        summary="The paper's printed formula limited to ±β, which reproduces its tables.",
        rule=esr_printed_rule,
        fit=fit_esr,
        estimate_sigma=finest_sd,
        breaks=esr_breaks,
        depends_on_unit=True,
    ),
)
METHODS = {method.name: method for method in _ROWS}


def find_method(name: object) -> Method:
    return METHODS[one_of(name, "method", METHODS)]
