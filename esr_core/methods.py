"""The one table of methods. A row here appears in `denoise`, the dashboard and the study."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from esr_core.adaptive import prior
from esr_core.elicitation import Parameters, fit_esr
from esr_core.pipeline import blended, levelwise
from esr_core.pipeline.estimate import Estimate, Noisy, Request
from esr_core.risk import esr_breaks
from esr_core.rivals import (
    bams,
    bayes_thresholds,
    bounded_slabs,
    cross_validation,
    logistic,
    three_point,
    thresholds,
)
from esr_core.rules import esr_printed_rule, esr_rule, soft_threshold
from esr_core.support.checks import FloatArray, one_of
from esr_core.wavelets.noise import finest_mad, finest_sd
from esr_core.wavelets.transform import Decomposition


def _smooth_everywhere(**parameters: float) -> ArrayLike:
    return ()


@dataclass(frozen=True, kw_only=True)
class Method:
    """A rule, and the way it gets its parameters from the data."""

    name: str
    label: str
    summary: str
    # run(noisy, request) does the denoising. Most methods apply their rule level by level.
    run: Callable[[Noisy, Request], Estimate] = levelwise.run
    # rule(d, **parameters), broadcasting.
    rule: Callable[..., FloatArray]
    # fit(data, sigmas, **options) gives the parameters of each level j that is to be shrunk.
    # sigmas[j] is the noise SD there. Leading axes of the data are separate signals.
    fit: Callable[..., dict[int, Parameters]]
    # estimate_sigma(data) may also name some of the fit's options. Call it through `noise_sd`.
    estimate_sigma: Callable[..., FloatArray] = finest_mad
    # breaks(**parameters) gives the |d| where the rule jumps or bends, for its risk curves.
    breaks: Callable[..., ArrayLike] = _smooth_everywhere
    wavelet: str = "db10"
    # True if the result changes with the signal's unit.
    depends_on_unit: bool = False
    # True if it blends several transforms. Its rule and fit then describe a level of one of them.
    blends_frames: bool = False
    # Which of `denoise`'s "band" and "joint" its `run` can do.
    offers: tuple[str, ...] = ()

    @property
    def options(self) -> dict[str, object]:
        """The method's own options, with their defaults."""
        arguments = inspect.signature(self.fit).parameters.values()
        return {each.name: each.default for each in arguments if each.kind is each.KEYWORD_ONLY}

    def noise_sd(self, data: Decomposition, **options: object) -> FloatArray:
        """The method's own estimate of σ, when it runs with these options."""
        wanted = inspect.signature(self.estimate_sigma).parameters
        return self.estimate_sigma(data, **{k: v for k, v in options.items() if k in wanted})


_ROWS = (
    Method(
        name="adaptive",
        label="Adaptive",
        summary="Epanechnikov slabs fitted to the data, over all shifts and several wavelets.",
        rule=prior.mixture_rule,
        fit=prior.fit_mixture,
        breaks=prior.mixture_breaks,
        wavelet="sym4",
        run=blended.run,
        blends_frames=True,
        offers=("band", "joint"),
    ),
    Method(
        name="esr",
        label="ESR",
        summary="The posterior mean under a spike and an Epanechnikov slab, tuned as in the paper.",
        rule=esr_rule,
        fit=fit_esr,
        estimate_sigma=finest_sd,
        breaks=esr_breaks,
        depends_on_unit=True,
        offers=("band",),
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
        offers=("band",),
    ),
    Method(
        name="universal",
        label="UNIV",
        summary="Soft thresholding at σ√(2 ln N), which pure noise seldom exceeds.",
        rule=soft_threshold,
        fit=thresholds.fit_universal,
        estimate_sigma=thresholds.pooled_mad,
        breaks=thresholds.threshold_breaks,
    ),
    Method(
        name="fdr",
        label="FDR",
        summary="Soft thresholding that controls the false discovery rate.",
        rule=soft_threshold,
        fit=thresholds.fit_fdr,
        estimate_sigma=thresholds.finest_centred_mad,
        breaks=thresholds.threshold_breaks,
    ),
    Method(
        name="cv",
        label="CV",
        summary="Soft thresholding, tuned by predicting odd samples from even ones and back.",
        rule=soft_threshold,
        fit=cross_validation.fit_cv,
        estimate_sigma=thresholds.pooled_mad,
        breaks=thresholds.threshold_breaks,
    ),
    Method(
        name="sure",
        label="SURE",
        summary="Soft thresholding that minimises Stein's unbiased estimate of the risk.",
        rule=soft_threshold,
        fit=thresholds.fit_sure,
        estimate_sigma=thresholds.pooled_mad,
        breaks=thresholds.threshold_breaks,
    ),
    Method(
        name="abe",
        label="ABE",
        summary="The amplitude-scale-invariant Bayes estimator, which has nothing to tune.",
        rule=bayes_thresholds.abe_rule,
        fit=bayes_thresholds.fit_abe,
        breaks=bayes_thresholds.curved_threshold_breaks,
    ),
    Method(
        name="bams",
        label="BAMS",
        summary="The posterior mean under a spike and a Laplace slab, tuned as by its authors.",
        rule=bams.bams_rule,
        fit=bams.fit_bams,
        estimate_sigma=bams.quartile_scale,
        breaks=bams.bams_breaks,
    ),
    Method(
        name="beta",
        label="SYM BETA",
        summary="The posterior mean under a spike and a symmetric beta slab.",
        rule=bounded_slabs.beta_rule,
        fit=bounded_slabs.fit_beta,
        breaks=bounded_slabs.beta_breaks,
    ),
    Method(
        name="logistic",
        label="LOGISTIC",
        summary="The posterior mean under a spike and a logistic slab of fixed scale.",
        rule=logistic.logistic_rule,
        fit=logistic.fit_logistic,
        breaks=logistic.logistic_breaks,
        depends_on_unit=True,
    ),
    Method(
        name="lpm",
        label="LPM",
        summary="The larger posterior mode, which acts much like hard thresholding.",
        rule=bayes_thresholds.lpm_rule,
        fit=bayes_thresholds.fit_lpm,
        breaks=bayes_thresholds.curved_threshold_breaks,
    ),
    Method(
        name="tpp",
        label="TPP",
        summary="The posterior mean under a prior on three points, meant for low SNR.",
        rule=three_point.tpp_rule,
        fit=three_point.fit_tpp,
        breaks=three_point.tpp_breaks,
    ),
    Method(
        name="gamma-minimax",
        label="Γ-minimax",
        summary="The posterior mean under a spike and a uniform slab.",
        rule=bounded_slabs.beta_rule,
        fit=bounded_slabs.fit_gamma_minimax,
        breaks=bounded_slabs.beta_breaks,
    ),
)
METHODS = {method.name: method for method in _ROWS}


def find_method(name: object) -> Method:
    return METHODS[one_of(name, "method", METHODS)]
