"""Pointwise limits around an estimate, from its expected squared error. See docs/bands.md."""

from collections.abc import Sequence

import numpy as np
import scipy

from esr_core.adaptive.prior import fit_mixture, squared_error
from esr_core.pipeline.estimate import LEAST_SIGMA_A_SPAN, Shrinkage
from esr_core.support.checks import FloatArray
from esr_core.wavelets.energy import sample_variances
from esr_core.wavelets.transform import Decomposition

# An error over its expected size is close to Student's t. These are its degrees of freedom and
# its scale, calibrated on the tuning signals of benchmarks/signal_bank.py.
_BLEND = 6, 0.8
_RULE = 5, 0.8


def blend_half_width(error_variance: FloatArray, probability: float) -> FloatArray:
    return _quantile(probability, *_BLEND) * np.sqrt(error_variance)


def coefficient_errors(
    done: Shrinkage, sigmas: Sequence[FloatArray], span: FloatArray | float
) -> list[FloatArray]:
    """Each shrunk coefficient's expected squared error, under a prior fitted to its level.

    The rule's own prior would not do: where it is wrong, it is sure of its mistakes.
    """
    fitted = fit_mixture(done.data, [np.maximum(s, LEAST_SIGMA_A_SPAN * span) for s in sigmas])
    return [
        squared_error(d, done.after.get(j, d), fitted[j]) for j, d in enumerate(done.data.details)
    ]


def rule_half_width(
    data: Decomposition, errors: Sequence[FloatArray], probability: float
) -> FloatArray:
    # The scaling coefficient passes unchanged, and is about as unsure as the coarsest detail.
    return _quantile(probability, *_RULE) * np.sqrt(sample_variances(data, errors[0], errors))


def _quantile(probability: float, degrees: float, scale: float) -> float:
    return -scale * float(scipy.special.stdtrit(degrees, (1 - probability) / 2))
