"""The first lesson's three pictures: slide one wavelet, pick a coefficient, and add them up."""

from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from esr_core.dashboard.learn.parts import Lesson
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.controls import Control
from esr_core.dashboard.live.links import Fields, Number, OneOf
from esr_core.dashboard.live.picture import Axis, Panel, Picks, Picture, Readout, Trace
from esr_core.drawing import palette
from esr_core.signals import FUNCTIONS
from esr_core.support.checks import FloatArray
from esr_core.teaching.scores import mse
from esr_core.teaching.sliding import LEVELS, SAMPLES, SlidLevel, rebuilt, slid_levels

_VIEWS = {"slide": "Slide", "pick": "Pick", "rebuild": "Rebuild"}
_WAVELETS = {"haar": "Haar", "sym4": "sym4", "db10": "db10"}
_GRID = (0.0, 1.0)
_SAMPLE = Axis("Sample", -1, SAMPLES)


class OneWavelet(Lesson):
    fields: ClassVar[Fields] = {
        "view": OneOf("slide", _VIEWS),
        "signal": OneOf("doppler", FUNCTIONS),
        "wavelet": OneOf("sym4", _WAVELETS),
        "place": Number(76, 0, SAMPLES - 1, whole=True),
        "level": Number(3, 0, LEVELS - 1, whole=True),
        "levels": Number(3, 0, LEVELS, whole=True),
    }
    saves_every_setting = True

    def picture(self) -> Picture:
        views = {"slide": self._slide, "pick": self._pick, "rebuild": self._rebuild}
        picture = views[self.state["view"]]()
        choices: list[Control] = [
            self.tabs("view", "View", _VIEWS),
            self.signal_menu(),
            self.menu("wavelet", "Wavelet", _WAVELETS),
        ]
        return replace(picture, controls=[*choices, *picture.controls])

    @cached_property
    def _slid(self) -> tuple[FloatArray, list[SlidLevel]]:
        return slid_levels(self.state["signal"], self.state["wavelet"])

    def _slide(self) -> Picture:
        (signal, levels), j, place = self._slid, self.state["level"], self.state["place"]
        level, reach = levels[j], np.abs(signal).max()
        d = float(level.coefficients[place])
        shape = level.wavelet_at(place) * (0.8 * reach / np.abs(level.wavelet).max())
        wavelet = Trace(
            "Wavelet, magnified", _GRID, shape, palette.DENOISED, key="wave", kind="area"
        )
        kept = Trace(
            "Kept by the transform",
            level.places.astype(float),
            level.coefficients[level.places],
            palette.INK,
            kind="stems",
            width=1.5,
            picks=Picks("place", level.places.astype(float)),
        )
        traces = [
            panels.marker("This d", place, d, palette.BIAS, legend=True),
            Trace("d at every place", _GRID, level.coefficients, palette.DENOISED, key="slid"),
            kept,
        ]
        tallest = 1.1 * max(np.abs(each.coefficients).max() for each in levels)
        y = Axis("Coefficient d", -tallest, tallest)
        plots = [
            self._signal_panel("One wavelet on the signal", [wavelet]),
            Panel("coefficient", "How well they match", _SAMPLE, y, traces, span=6),
        ]
        sliders = [
            self.slider("place", "x", "slide: its place", np.arange(0, SAMPLES, 2)),
            self.slider("level", "j", "stretch: its level", np.arange(LEVELS)),
        ]
        return Picture(sliders, plots, [_coefficient_readout(d)])

    def _pick(self) -> Picture:
        j, level = self.state["level"], self._slid[1][self.state["level"]]
        chosen = level.nearest(self.state["place"])
        place = level.places[chosen]
        d = level.coefficients[place]
        wave = d * level.wavelet_at(place)
        ring = {j: chosen}
        rows = [
            replace(row, picks=Picks("place", np.asarray(row.x), {"level": i}, ring.get(i)))
            for i, row in enumerate(self._rows(palette.DENOISED))
        ]
        own = Trace("Its wave, d × wavelet", _GRID, wave, palette.BIAS, key="wave", kind="area")
        plots = [
            self._signal_panel(f"The wave of level {j} at sample {place}", [own]),
            self._rows_panel("Click a coefficient. Each row has its own scale", rows),
        ]
        return Picture([], plots, [_coefficient_readout(d)])

    def _rebuild(self) -> Picture:
        (signal, levels), count = self._slid, self.state["levels"]
        fit = rebuilt(self.state["signal"], self.state["wavelet"], count)
        newest = levels[count - 1].part if count else np.zeros(SAMPLES)
        traces = [
            Trace("Rebuilt", _GRID, fit, palette.DENOISED, key="rebuilt", width=2.5),
            Trace("Last level added", _GRID, newest, palette.BIAS, key="newest", width=1.5),
        ]
        used = [
            replace(row, y=row.y * (j < count), key=row.name)
            for j, row in enumerate(self._rows(palette.DENOISED))
        ]
        plots = [
            self._signal_panel("The mean, plus the levels' waves", traces),
            self._rows_panel("Coefficients in use, in blue", used + self._rows(palette.NOISY)),
        ]
        slider = self.slider("levels", "m", "levels added, widest first", np.arange(LEVELS + 1))
        error = Readout("Mean squared error", mse(fit, signal), key="mse", decimals=2)
        return Picture([slider], plots, [error])

    def _signal_panel(self, title: str, traces: list[Trace]) -> Panel:
        signal = self._slid[0]
        reach = 1.25 * np.abs(signal).max()
        own = Trace("Signal", _GRID, signal, palette.TRUTH)
        y = Axis("Amplitude", -reach, reach)
        return Panel("signal", title, _SAMPLE, y, [*traces, own], span=6)

    def _rows(self, color: str) -> list[Trace]:
        """Each level's coefficients, with level 0 on top."""
        rows = []
        for j, level in enumerate(self._slid[1]):
            d = level.coefficients[level.places]
            row = Trace(f"Level {j}", level.places.astype(float), d, color, kind="stems")
            scale = 0.6 / (np.abs(d).max() or 1)
            rows.append(replace(row, base=-j, scale=scale, width=max(2, 6 - j), legend=False))
        return rows

    def _rows_panel(self, title: str, rows: list[Trace]) -> Panel:
        """A notch marks each coefficient's place, since most are too small to see."""
        notches = [
            replace(row, name="Place", y=np.ones_like(row.y), base=row.base - 0.06, scale=0.12)
            for row in self._rows(palette.NOISY)
        ]
        y = Axis("Level j", 0.3 - LEVELS, 0.7, ticks=[(-j, f"{j}") for j in range(LEVELS)])
        return Panel("coefficients", title, _SAMPLE, y, rows + notches, span=6)


def _coefficient_readout(d: float) -> Readout:
    return Readout("Coefficient d", d, key="d", decimals=1, color=palette.BIAS)
