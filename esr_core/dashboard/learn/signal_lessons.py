"""The live pictures of the lessons about whole signals."""

from dataclasses import replace
from functools import cache
from typing import ClassVar

import numpy as np

from esr_core.dashboard import palette
from esr_core.dashboard.learn.parts import Lesson, signal_panel, time_grid
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.controls import Control
from esr_core.dashboard.live.links import Fields, Number, OneOf
from esr_core.dashboard.live.picture import Axis, Panel, Picture, Readout, Trace
from esr_core.denoising import denoise
from esr_core.elicitation import elicit_alpha
from esr_core.signals import FUNCTIONS, SIGNAL_SD, add_noise, donoho_johnstone
from esr_core.support.checks import FloatArray
from esr_core.teaching import experiments
from esr_core.teaching.experiments import SEED, SHIFTS, SNRS, N
from esr_core.teaching.scores import gain_db, mse
from esr_core.teaching.tuning import Tuning

_FUNCTIONS = {name: name.title() for name in FUNCTIONS}
_SNR = 3


def _noisy_function(name: str, snr: float = _SNR) -> tuple[FloatArray, FloatArray]:
    truth = donoho_johnstone(name, N)
    return truth, add_noise(truth, snr, seed=SEED)


@cache
def _by_level(name: str) -> tuple[FloatArray, FloatArray, Tuning, FloatArray]:
    truth, noisy = _noisy_function(name)
    tuning = Tuning(noisy, method="esr", wavelet="db10", boundary="periodic")
    return truth, noisy, tuning, experiments.negligible_share(truth, SIGNAL_SD / _SNR)


def _fit_panel(title: str, truth: FloatArray, noisy: FloatArray, fit: FloatArray) -> Panel:
    traces = panels.signal_traces(time_grid(truth), noisy, truth, fit)
    return signal_panel(title, traces, panels.axis_around("Amplitude", noisy))


def _error_readouts(truth: FloatArray, noisy: FloatArray, fit: FloatArray) -> list[Readout]:
    return [
        Readout("Noisy MSE", mse(noisy, truth), key="before"),
        Readout("Denoised MSE", mse(fit, truth), key="after", color=palette.DENOISED),
    ]


def _decades(title: str, low: float, high: float) -> Axis:
    powers = range(int(np.ceil(np.log10(low))), int(np.log10(high)) + 1)
    return Axis(title, low, high, log=True, ticks=[(10.0**p, f"{10.0**p:g}") for p in powers])


class Sparsity(Lesson):
    fields: ClassVar[Fields] = {
        "signal": OneOf("doppler", FUNCTIONS),
        "k": Number(8, 1, N - 1, whole=True),
    }

    def picture(self) -> Picture:
        k, (truth, noisy) = self.state["k"], _noisy_function(self.state["signal"])
        fit = experiments.keep_largest(noisy, k)
        sizes = [
            Trace(name, (1, 1), np.maximum(experiments.coefficient_sizes(part), 1e-9), color)
            for name, part, color in (
                ("Truth alone", truth, palette.TRUTH),
                ("Noise alone", noisy - truth, palette.NOISY),
            )
        ]
        cut = Trace("k", np.full(2, k), np.array([0.01, 400]), palette.DENOISED, key="cut")
        axes = _decades("Rank", 0.9, N), _decades("Size of coefficient", 0.01, 400)
        plots = [
            _fit_panel("Rebuilt from the k largest noisy coefficients", truth, noisy, fit),
            Panel("sizes", "Coefficients, largest first", *axes, [*sizes, cut], span=6),
        ]
        stops = np.unique(np.geomspace(1, N - 1, 44).round().astype(int))
        controls: list[Control] = [
            self.signal_menu(_FUNCTIONS),
            self.slider("k", "k", "coefficients kept", stops),
        ]
        return Picture(controls, plots, _error_readouts(truth, noisy, fit))


class Levels(Lesson):
    fields: ClassVar[Fields] = {
        "signal": OneOf("doppler", FUNCTIONS),
        "gamma": Number(2, 0.01, 10),
        "ell": Number(1, 1, 100),
    }

    def picture(self) -> Picture:
        truth, noisy, tuning, small = _by_level(self.state["signal"])
        j, beta = np.arange(small.size, dtype=float), tuning.largest
        alpha = elicit_alpha(j, gamma=self.state["gamma"], ell=self.state["ell"])
        fit = tuning.signal({"alpha": tuning.for_each_coefficient(alpha)})
        x = Axis("Level j, coarse to fine", -0.4, j[-1] + 0.4, ticks=[(i, f"{i:g}") for i in j])
        alphas = [
            Trace("α(j)", j, alpha, palette.DENOISED, key="alpha", width=3),
            Trace("True share with |θ| < σ", j, small, palette.TRUTH, kind="dots", width=9),
        ]
        betas = [
            Trace("β(j)", j, beta, palette.DENOISED, width=3),
            panels.guide("Noise estimate s", [x.low, x.high], [tuning.fitted.sigma] * 2),
        ]
        plots = [
            Panel("alpha", "Fine levels are emptier", x, Axis("Probability", -0.05, 1.05), alphas),
            Panel("beta", "Coarse levels are larger", x, _decades("Size", 1, 400), betas),
            _fit_panel("The result", truth, noisy, fit),
        ]
        controls: list[Control] = [
            self.signal_menu(_FUNCTIONS),
            self.slider("gamma", "γ", "how fast α rises", np.geomspace(0.25, 8, 11)),
            self.slider("ell", "l", "its head start", np.geomspace(1, 16, 9)),
        ]
        return Picture(controls, plots, _error_readouts(truth, noisy, fit))


class LowSnr(Lesson):
    fields: ClassVar[Fields] = {"signal": OneOf("doppler", FUNCTIONS), "snr": Number(1, 0.1, 10)}

    def picture(self) -> Picture:
        name, snr = self.state["signal"], self.state["snr"]
        truth, noisy = _noisy_function(name, snr)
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
        axes = _decades("SNR", 0.095, 10.5), _decades("MSE", 0.01, 9000)
        plots = [
            signal_panel(
                "One noisy copy", traces, panels.axis_around("Amplitude", truth, margin=0.7)
            ),
            Panel("errors", "Average over many copies", *axes, curves, span=6),
        ]
        slider = self.slider("snr", "SNR", "signal SD over noise SD", np.geomspace(0.1, 10, 25))
        controls: list[Control] = [self.signal_menu(_FUNCTIONS), slider]
        return Picture(controls, plots, _error_readouts(truth, noisy, fit))


class Shifts(Lesson):
    signals: ClassVar = {"blocks": "Blocks", "eeg": "EEG (synthetic)", "ecg": "ECG (real)"}
    fields: ClassVar[Fields] = {
        "signal": OneOf("blocks", signals),
        "shift": Number(0, 0, SHIFTS - 1, whole=True),
    }

    def picture(self) -> Picture:
        study, shift = experiments.shifted_fits(self.state["signal"]), self.state["shift"]
        x, y = time_grid(study.truth), panels.axis_around("Amplitude", study.noisy)
        plots, readouts = [], []
        for method, label in (("esr", "The paper's rule"), ("adaptive", "The adaptive method")):
            fit, color = study.fits[method][shift], palette.method_style(method).color
            traces = panels.signal_traces(x, study.noisy, study.truth, fit)
            traces[0] = replace(traces[0], key=method, color=color)
            plots.append(replace(signal_panel(label, traces, y), key=method))
            gain = gain_db(mse(study.noisy, study.truth), mse(fit, study.truth))
            readouts.append(
                Readout(f"{label} gains", gain, key=label, unit="dB", decimals=2, color=color)
            )
        slider = self.slider("shift", "s", "shift, in samples", np.arange(SHIFTS, dtype=int))
        return Picture([self.signal_menu(self.signals), slider], plots, readouts)
