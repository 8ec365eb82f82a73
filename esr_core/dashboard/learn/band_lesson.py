"""The live picture of the lesson on uncertainty."""

from typing import ClassVar

import numpy as np

from esr_core.dashboard.learn.parts import Lesson, signal_panel, time_grid
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.controls import Control
from esr_core.dashboard.live.links import Fields, Number, OneOf
from esr_core.dashboard.live.picture import Axis, Panel, Picture, Readout, Trace
from esr_core.drawing import palette
from esr_core.signals import FUNCTIONS
from esr_core.teaching.coverage import banded
from esr_core.teaching.experiments import SEED, SNR

_METHODS = {"esr": "ESR", "adaptive": "Adaptive"}


class Uncertainty(Lesson):
    fields: ClassVar[Fields] = {
        "signal": OneOf("doppler", FUNCTIONS),
        "method": OneOf("esr", _METHODS),
        "percent": Number(95, 1, 99.9),
        "snr": Number(SNR, 0.1, 10),
        "seed": Number(SEED, 0, 999_999, whole=True),
    }

    def picture(self) -> Picture:
        band = banded(**self.state)
        x, error, blue = time_grid(band.truth), band.truth - band.fit, palette.DENOISED
        above, below = band.upper - band.fit, band.lower - band.fit
        whole = [
            Trace("Truth", x, band.truth, palette.TRUTH, width=1.5),
            Trace("Denoised", x, band.fit, blue, key="signal", width=1.5),
            Trace("Band", x, band.upper, blue, key="band", kind="band", low=band.lower),
        ]
        misses = np.where(band.inside, 0, error)
        close = [
            Trace("Missed", x, misses, palette.BIAS, key="missed", kind="stems"),
            Trace("Error", x, error, palette.TRUTH, key="error", width=1.5),
            Trace("Band", x, above, blue, key="margin", kind="band", low=below),
        ]
        everything = np.concatenate([band.truth, band.lower, band.upper])
        reach = max(6, 1.03 * np.abs([error, above, below]).max())
        axes = Axis("Time x", 0, 1), Axis("Truth − estimate", -reach, reach)
        plots = [
            signal_panel("The estimate's band", whole, panels.axis_around("Amplitude", everything)),
            Panel("error", "The same, with the estimate taken off", *axes, close, span=6),
        ]
        held = {"Truth inside": band.inside}
        if self.state["signal"] == "blocks":
            held["Beside jumps"] = band.inside_at_jumps
        readouts = [
            Readout(label, 100 * inside.mean(), key=label, unit="%", decimals=0)
            for label, inside in held.items()
        ]
        readouts.append(Readout("Mean width", np.mean(above - below), key="width", color=blue))
        controls: list[Control] = [
            self.signal_menu(),
            self.menu("method", "Method", _METHODS),
            self.slider("percent", "p", "aim, in %", np.r_[50:95:10, 95, 98, 99.0]),
            self.slider("snr", "SNR", "", np.geomspace(1, 10, 9)),
            self.slider("seed", "#", "noisy copy", np.arange(1, 11)),
        ]
        return Picture(controls, plots, readouts)
