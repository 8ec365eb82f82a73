"""The signal on show: a test function with noise, or a stretch of someone's upload."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from esr_core.dashboard.live.memo import Memo
from esr_core.dashboard.live.panels import axis_around, in_unit
from esr_core.dashboard.live.picture import Axis
from esr_core.drawing.text import escape_plotly
from esr_core.signals import add_noise, donoho_johnstone
from esr_core.support.checks import FloatArray
from esr_core.teaching.risk_estimate import RiskEstimate, risk_estimate
from esr_core.teaching.tuning import Tuning

# Denoises a sample, into one signal or rows of them.
Denoiser = Callable[["Sample"], FloatArray]


@dataclass(frozen=True, eq=False)
class Sample:
    """`x` holds each sample's place, or the first one's and the step.

    What is worked out from it stays with it: fits in `tunings`, and the rest in `memo`.
    """

    name: str
    noisy: FloatArray
    truth: FloatArray | None
    x: FloatArray | tuple[float, float]
    x_axis: Axis
    unit: str = ""
    tunings: Memo = field(default_factory=lambda: Memo(6), repr=False, init=False)
    memo: Memo = field(default_factory=lambda: Memo(16), repr=False, init=False)

    @property
    def places(self) -> FloatArray:
        if isinstance(self.x, tuple):
            return self.x[0] + self.x[1] * np.arange(self.noisy.size)
        return self.x

    @property
    def y_axis(self) -> Axis:
        return axis_around(in_unit("Amplitude", escape_plotly(self.unit)), self.noisy)

    def tuning(self, **options: Any) -> Tuning:
        return self.tunings.get(tuple(options.items()), lambda: Tuning(self.noisy, **options))

    def estimated_mse(self, denoiser: Denoiser, signal: FloatArray, **options: Any) -> FloatArray:
        """Of `signal`, which `denoiser` made of this sample. `options` say what the noise is."""
        noise = options["wavelet"], options["boundary"], options["sigma"]
        estimate, nudged = self.memo.get(("risk", *noise), lambda: self._risk_estimate(*noise))
        return estimate.of(signal, denoiser(nudged))

    def _risk_estimate(
        self, wavelet: str, boundary: str, sigma: float | str | None
    ) -> tuple[RiskEstimate, "Sample"]:
        is_white = sigma in (None, "sd", "mad")
        plain = {"method": "esr", "wavelet": wavelet, "boundary": boundary}
        plain_sigma = "sd" if is_white else sigma
        fit = self.tuning(**plain, sigma=plain_sigma).fitted
        estimate = risk_estimate(
            self.noisy, wavelet=wavelet, boundary=boundary, noise=None if is_white else fit
        )
        nudged = replace(self, noisy=estimate.nudged)
        nudged_fit = nudged.tuning(**plain, sigma=plain_sigma).fitted
        return estimate.kept_above_the_noise_let_through(fit.signal, nudged_fit.signal), nudged


# Room for a class with a seed each.
@lru_cache(maxsize=400)
def noisy_function(name: str, n: int, snr: float, seed: int, variant: str, noise: str) -> Sample:
    truth = donoho_johnstone(name, n, variant=variant)
    title = name.title() + ("" if noise == "gaussian" else f", with {noise} noise")
    noisy = add_noise(truth, snr, seed=seed, kind=noise)
    return Sample(title, noisy, truth, (1 / n, 1 / n), Axis("Time x", 0, 1))
