"""The live pictures of the lessons that lead from the paper to real recordings."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from esr_core.dashboard.learn.parts import Lesson, knob_fields, signal_panel, time_grid
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.controls import Control
from esr_core.dashboard.live.links import Fields, Number, OneOf
from esr_core.dashboard.live.picture import Axis, Panel, Picks, Picture, Readout, Trace
from esr_core.denoising import denoise
from esr_core.drawing import palette
from esr_core.teaching.blinks import TIME, blinking, find_blink
from esr_core.teaching.ideas import SHIFTS, STEPS, ladder

# For each step, its bar's label and its plot's title.
_STEP_NAMES = {
    "paper": ("Paper", "The paper's rule"),
    "averaged": ("+ shifts", "Averaged over all shifts"),
    "fitted": ("+ prior", "With the prior fitted to the data"),
    "short": ("+ wavelets", "With Haar and sym4 in place of db10"),
    "adaptive": ("Adaptive", "The whole adaptive method"),
}
_TREATMENTS = {"denoise": "Denoise", "turned": "Turn round"}


class Shifts(Lesson):
    signals: ClassVar = {"blocks": "Blocks", "eeg": "EEG (synthetic)", "ecg": "ECG (real)"}
    fields: ClassVar[Fields] = {
        "signal": OneOf("blocks", signals),
        "shift": Number(0, 0, SHIFTS - 1, whole=True),
        "step": Number(0, 0, len(STEPS) - 1, whole=True),
    }
    saves_every_setting = True

    def picture(self) -> Picture:
        study, shift, step = ladder(self.state["signal"]), self.state["shift"], self.state["step"]
        gains, steps = study.gains(shift), np.arange(len(STEPS), dtype=float)
        labels, titles = zip(*(_STEP_NAMES[name] for name in STEPS), strict=True)
        fit = study.fits[step, shift]
        traces = panels.signal_traces(time_grid(fit), study.noisy, study.truth, fit)
        bar = Trace("Gain", steps, gains, palette.NOISY, kind="stems", width=34, legend=False)
        bars = [
            replace(bar, name="Shown", y=gains * (steps == step), color=palette.DENOISED, key="at"),
            replace(bar, key="gains", picks=Picks("step")),
        ]
        x = Axis(
            "Each step keeps those before it", -0.5, steps[-1] + 0.5, ticks=[*enumerate(labels)]
        )
        plots = [
            signal_panel(titles[step], traces, panels.axis_around("Amplitude", study.noisy)),
            Panel("gains", "What each idea adds", x, Axis("Gain (dB)", -5, 13), bars, span=6),
        ]
        readouts = [
            Readout(f"{label} gains", gains[at], key=label, unit="dB", decimals=2, color=color)
            for label, at, color in (
                ("The paper's rule", 0, None),
                ("This step", step, palette.DENOISED),
                ("The adaptive method", -1, None),
            )
        ]
        controls: list[Control] = [
            self.signal_menu(self.signals),
            self.slider("shift", "s", "shift, in samples", np.arange(SHIFTS)),
            self.slider("step", "i", "ideas added", np.arange(len(STEPS))),
        ]
        return Picture(controls, plots, readouts)


class Blink(Lesson):
    fields: ClassVar[Fields] = {
        "treatment": OneOf("turned", _TREATMENTS),
        "height": Number(200, 10, 300),
        **knob_fields(alpha=0.99),
    }

    def picture(self) -> Picture:
        eeg, is_turned = blinking(self.state["height"]), self.state["treatment"] == "turned"
        found = find_blink(eeg.recording, self.state["alpha"])
        result = eeg.recording - found.blink if is_turned else denoise(eeg.recording).signal
        grid, x = (0.0, TIME[1]), Axis("Time (s)", 0, TIME[-1])
        traces = [
            Trace("Result", grid, result, palette.DENOISED, key="signal"),
            Trace("Brain alone", grid, eeg.brain, palette.TRUTH),
            Trace("Recorded", grid, eeg.recording, palette.NOISY, key="recorded"),
        ]
        slow = [Trace("Recorded", grid, found.before, palette.NOISY, key="before")]
        controls: list[Control] = [
            self.tabs("treatment", "Treatment", _TREATMENTS),
            self.slider("height", "h", "the blink's height, in µV", np.linspace(10, 300, 30)),
        ]
        if is_turned:
            taken = Trace("Taken for blink", grid, found.after, palette.REMOVED, key="after")
            slow.append(replace(taken, kind="area"))
            controls += self.knobs()
        title = "The blink estimated and subtracted" if is_turned else "Denoised as usual"
        sizes = Axis("In the brain's SDs", -4, 25)
        plots = [
            Panel("signal", title, x, Axis("EEG (µV)", -60, 330), traces, span=6),
            Panel("slow", "The slowest coefficients", x, sizes, slow, span=6),
        ]
        readouts = [
            Readout(label, 100 * share, key=label, unit="%", decimals=0)
            for label, share in (
                ("Blink left", eeg.blink_left(result)),
                ("Change to the brain elsewhere", eeg.brain_changed(result)),
            )
        ]
        return Picture(controls, plots, readouts)
