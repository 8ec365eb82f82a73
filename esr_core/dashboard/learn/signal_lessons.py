"""The live pictures of the lessons about whole signals."""

from dataclasses import replace
from functools import cache
from typing import ClassVar

import numpy as np

from esr_core.dashboard.learn.parts import Lesson, decades, signal_panel, time_grid
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.controls import Control
from esr_core.dashboard.live.links import Fields, Number, OneOf
from esr_core.dashboard.live.picture import Axis, Panel, Picture, Readout, Trace
from esr_core.denoising import denoise
from esr_core.drawing import palette
from esr_core.elicitation import elicit_alpha
from esr_core.signals import FUNCTIONS, SIGNAL_SD
from esr_core.support.checks import FloatArray
from esr_core.teaching import experiments
from esr_core.teaching.experiments import SNR, SNRS, N, noisy_function
from esr_core.teaching.scores import mse
from esr_core.teaching.tuning import Tuning


@cache
def _by_level(name: str) -> tuple[FloatArray, FloatArray, Tuning, FloatArray]:
    truth, noisy = noisy_function(name)
    tuning = Tuning(noisy, method="esr", wavelet="db10", boundary="periodic")
    return truth, noisy, tuning, experiments.negligible_share(truth, SIGNAL_SD / SNR)


def _fit_panel(title: str, truth: FloatArray, noisy: FloatArray, fit: FloatArray) -> Panel:
    traces = panels.signal_traces(time_grid(truth), noisy, truth, fit)
    return signal_panel(title, traces, panels.axis_around("Amplitude", noisy, margin=0.12))


def _error_readouts(truth: FloatArray, noisy: FloatArray, fit: FloatArray) -> list[Readout]:
    return [
        Readout("Noisy MSE", mse(noisy, truth), key="before"),
        Readout("Denoised MSE", mse(fit, truth), key="after", color=palette.DENOISED),
    ]


class Sparsity(Lesson):
    fields: ClassVar[Fields] = {
        "signal": OneOf("doppler", FUNCTIONS),
        "k": Number(8, 1, N - 1, whole=True),
    }

    def picture(self) -> Picture:
        k, (truth, noisy) = self.state["k"], noisy_function(self.state["signal"])
        fit = experiments.keep_largest(noisy, k)
        sizes = [
            Trace(name, (1, 1), np.maximum(experiments.coefficient_sizes(part), 1e-9), color)
            for name, part, color in (
                ("Truth alone", truth, palette.TRUTH),
                ("Noise alone", noisy - truth, palette.NOISY),
            )
        ]
        cut = Trace("k", np.full(2, k), np.array([0.01, 400]), palette.DENOISED, key="cut")
        axes = decades("Rank", 0.9, N), decades("Size of coefficient", 0.01, 400)
        plots = [
            _fit_panel("Rebuilt from the k largest noisy coefficients", truth, noisy, fit),
            Panel("sizes", "Coefficients, largest first", *axes, [*sizes, cut], span=6),
        ]
        stops = np.unique(np.geomspace(1, N - 1, 44).round().astype(int))
        controls: list[Control] = [
            self.signal_menu(),
            self.slider("k", "k", "coefficients kept", stops),
        ]
        share = 100 * experiments.energy_share(truth, k)
        held = Readout(
            "Truth's variance in its k largest", share, key="share", unit="%", decimals=1
        )
        return Picture(controls, plots, [*_error_readouts(truth, noisy, fit), held])


class Levels(Lesson):
    fields: ClassVar[Fields] = {
        "signal": OneOf("doppler", FUNCTIONS),
        "gamma": Number(2, 0.01, 10),
        "ell": Number(1, 1, 100),
        "beta": Number(None, 0.1, 1000),
    }

    def picture(self) -> Picture:
        truth, noisy, tuning, small = _by_level(self.state["signal"])
        j, by_hand = np.arange(small.size, dtype=float), self.state["beta"]
        beta = tuning.largest if by_hand is None else np.full(j.size, by_hand)
        alpha = elicit_alpha(j, gamma=self.state["gamma"], ell=self.state["ell"])
        each = tuning.for_each_coefficient
        fit = tuning.signal({"alpha": each(alpha), "beta": each(beta)})
        x = Axis("Level j, coarse to fine", -0.4, j[-1] + 0.4, ticks=[(i, f"{i:g}") for i in j])
        alphas = [
            Trace("α(j)", j, alpha, palette.DENOISED, key="alpha", width=3),
            Trace("True share with |θ| < σ", j, small, palette.TRUTH, kind="dots", width=9),
        ]
        betas = [
            Trace("β(j)", j, beta, palette.DENOISED, key="beta", width=3),
            Trace("Largest |d|", j, tuning.largest, palette.NOISY, kind="dots", width=9),
            panels.guide("Noise SD, s", [x.low, x.high], [tuning.fitted.sigma] * 2),
        ]
        plots = [
            Panel("alpha", "Fine levels are emptier", x, Axis("Probability", -0.05, 1.05), alphas),
            Panel("beta", "Fine levels are smaller", x, decades("Size", 1, 400), betas),
            _fit_panel("The result", truth, noisy, fit),
        ]
        one_beta = self.slider("beta", "β", "on all levels", np.geomspace(4, 256, 13))
        controls: list[Control] = [
            self.signal_menu(),
            self.slider("gamma", "γ", "how fast α rises", np.geomspace(0.25, 8, 11)),
            self.slider("ell", "l", "its head start", np.geomspace(1, 16, 9)),
            replace(
                one_beta,
                by_formula=by_hand is None,
                source="each level's own" if by_hand is None else "by hand",
                source_when_moved="by hand",
            ),
        ]
        return Picture(controls, plots, _error_readouts(truth, noisy, fit))


class LowSnr(Lesson):
    fields: ClassVar[Fields] = {"signal": OneOf("doppler", FUNCTIONS), "snr": Number(1, 0.1, 10)}

    def picture(self) -> Picture:
        name, snr = self.state["signal"], self.state["snr"]
        truth, noisy = noisy_function(name, snr)
        fit = denoise(noisy, method="esr", boundary="periodic").signal
        x = time_grid(truth)
        traces = [replace(t, key=t.name) for t in panels.signal_traces(x, noisy, truth, fit)]
        errors = experiments.errors_by_snr(name)
        curves = [
            Trace("This SNR", np.full(2, snr), np.array([0.01, 9000]), palette.BIAS, key="here"),
            Trace("ESR", SNRS, errors.esr, palette.DENOISED, width=3),
            Trace("Noisy", SNRS, errors.noisy, palette.NOISY),
            Trace("Flat line", SNRS, errors.flat, palette.NOISY, dash="dash"),
            Trace("Oracle", SNRS, errors.oracle, palette.TRUTH, dash="dot"),
        ]
        axes = decades("SNR", 0.095, 10.5), decades("MSE", 0.01, 9000)
        plots = [
            signal_panel(
                "One noisy copy", traces, panels.axis_around("Amplitude", truth, margin=0.7)
            ),
            Panel("errors", f"Average over {experiments.COPIES} copies", *axes, curves, span=6),
        ]
        slider = self.slider("snr", "SNR", "signal SD over noise SD", np.geomspace(0.1, 10, 25))
        controls: list[Control] = [self.signal_menu(), slider]
        flat = Readout("Flat line's MSE", mse(np.full(N, noisy.mean()), truth), key="flat")
        return Picture(controls, plots, [*_error_readouts(truth, noisy, fit), flat])
