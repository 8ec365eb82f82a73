"""The state of Explore, worked out: the signal, the level in view, and the values in force."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from esr_core.dashboard.explore import settings
from esr_core.dashboard.explore.samples import Denoiser, noisy_function
from esr_core.dashboard.explore.stretches import UPLOADS, Stretch
from esr_core.dashboard.live.links import State
from esr_core.denoising import denoise
from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.results import DenoiseResult, Level
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import half_grid, universal_threshold
from esr_core.teaching.knobs import MOVES, Knob
from esr_core.teaching.scores import mse
from esr_core.teaching.sliders import Track
from esr_core.teaching.tuning import ByHand, Tuning

KEY_FRAMES = 13
# Rules are cheap, so they get three frames between each two of the signal's.
RULE_FRAMES = 37


class Exploration:
    """Mends `state` where its parts do not fit together, and adds to `notices`."""

    def __init__(self, state: State, upload: str, notices: list[str]) -> None:
        self.state, self.notices = state, notices
        self.source = UPLOADS.get(upload)
        self.stretch = self._stretch()
        function = ("signal", "n", "snr", "seed", "variant", "noise")
        self.sample = (
            self.stretch.sample if self.stretch else noisy_function(*map(state.get, function))
        )
        self.finest = (self.sample.noisy.size - 1).bit_length() - 1
        self._limit("j0", 0)
        self._limit("level", None)
        self.options = settings.fit_options(state)
        self.tuning = self.sample.tuning(**self.options)
        self.levels = self.tuning.fitted.levels
        if not self.levels:
            raise EsrError(" ".join(self.tuning.fitted.warnings))
        self.knobs = settings.knobs(state, len(self.levels))
        for name, knob in self.knobs.items():
            if isinstance(state[name], tuple) and len(knob.by_level) < len(state[name]):
                self._dropped(f"part of {name}")
                self.set(knob)

        # The level, grids and axes depend on the data alone, so that no slider moves them.
        plain = self.sample.tuning(**{**self.options, "strength": 1})
        self.j: int = plain.telling_level() if state["level"] is None else state["level"]
        self.sigma = plain.fitted.levels[self.j].sigma
        self.reach = float(max(1.15 * plain.largest[self.j], 7 * self.sigma))
        if (state["k"] or 0) >= self.levels[self.j].before.size:
            state["k"] = None
        self.d = half_grid(self.reach + 6 * self.sigma, self.sigma, 128)
        self.theta = half_grid(self.reach, self.sigma, 48)

    @property
    def by_hand(self) -> dict[str, Knob]:
        return {name: knob for name, knob in self.knobs.items() if not knob.is_formula}

    @cached_property
    def level(self) -> Level:
        return self.tuning.level(self.j, self.by_hand)

    @cached_property
    def signal(self) -> FloatArray:
        return self.tuning.signal(self.by_hand)

    @property
    def threshold(self) -> float:
        eta = self.state["eta"]
        return universal_threshold(self.sigma, self.sample.noisy.size) if eta is None else eta

    @property
    def estimates(self) -> bool:
        """Whether the estimate of the MSE is on show."""
        return self.sample.truth is None or bool(self.state["estimate"])

    @property
    def band(self) -> float:
        return self.state["band"] if "band" in METHODS[self.state["method"]].offers else 0

    def track(self, name: str) -> Track:
        return Track(self.tuning, self.knobs[name], self.state["scope"], self.j)

    def set(self, knob: Knob) -> None:
        self.knobs[knob.name] = knob
        self.state.update(self.state_of(knob))

    def state_of(self, knob: Knob) -> State:
        unset = {name: settings.FIELDS[name].default for name in (knob.name, MOVES[knob.name])}
        return unset | settings.as_state(self._options_of(knob))

    def keywords(self, knobs: Mapping[str, Knob] | None = None) -> dict[str, Any]:
        """All the arguments of `denoise` that give the signal on show, or that with `knobs`."""
        keywords = dict(self.options)
        for knob in {**self.knobs, **(knobs or {})}.values():
            keywords |= self._options_of(knob)
        return keywords

    def redone(self, knobs: Mapping[str, Knob]) -> DenoiseResult:
        """By the library itself, which also gives the band."""
        return denoise(self.sample.noisy, **self.keywords(knobs), band=self.band or None)

    @cached_property
    def result(self) -> DenoiseResult:
        """For its band and warnings. The fit by formula serves if there are neither."""
        fitted = self.tuning.fitted
        return self.redone({}) if self.band or (self.by_hand and fitted.warnings) else fitted

    def denoiser(self, by_hand: ByHand, *, rough: bool = False) -> Denoiser:
        redo = Tuning.rough_signals if rough else Tuning.signal
        return lambda sample: redo(sample.tuning(**self.options), by_hand)

    def estimated_mse(self, denoiser: Denoiser, signal: FloatArray | None = None) -> FloatArray:
        signal = denoiser(self.sample) if signal is None else signal
        return self.sample.estimated_mse(denoiser, signal, **self.options)

    def score(self, denoiser: Denoiser, signal: FloatArray | None = None) -> FloatArray:
        """The MSE where the truth is known, or else its estimate."""
        if (truth := self.sample.truth) is None:
            return self.estimated_mse(denoiser, signal)
        return mse(denoiser(self.sample) if signal is None else signal, truth)

    def _options_of(self, knob: Knob) -> dict[str, Any]:
        # Counted from the finest, a level is the same frequencies on any stretch of a file.
        return knob.options(finest=self.finest if self.stretch else None)

    def _stretch(self) -> Stretch | None:
        state = self.state
        if state["signal"] != settings.UPLOAD:
            return None
        if self.source:
            return self.source.stretch(state, self.notices)
        self.notices.append("Links never hold an upload, so a test function is shown instead.")
        for name in ("signal", "length", *settings.OF_ONE_SIGNAL):
            state[name] = settings.FIELDS[name].default
        return None

    def _limit(self, name: str, default: int | None) -> None:
        if (self.state[name] or 0) > self.finest:
            self._dropped(f"{name} = {self.state[name]}")
            self.state[name] = default

    def _dropped(self, what: str) -> None:
        self.notices.append(f"This signal has levels 0 to {self.finest}, so {what} is dropped.")
