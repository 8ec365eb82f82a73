"""The state of Explore, worked out: the signal, the level in view, and the curves on it."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

from esr_core.dashboard.explore import settings
from esr_core.dashboard.explore.samples import UPLOADS, Sample, noisy_function
from esr_core.dashboard.live.links import State, read_link
from esr_core.dashboard.method_styles import method_style
from esr_core.drawing import palette
from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.results import Level
from esr_core.risk import rule_risk
from esr_core.rules import hard_threshold, soft_threshold
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import half_grid, universal_threshold
from esr_core.teaching.scores import mse, removed_sd
from esr_core.teaching.tuning import Tuning

KEY_FRAMES = 13
# Rules are cheap, so they get three frames between each two of the signal's.
RULE_FRAMES = 37
_THRESHOLDS = {"hard": (hard_threshold, palette.HARD), "soft": (soft_threshold, palette.SOFT)}


@dataclass(frozen=True)
class Overlay:
    """Something to compare with. Its rule and risk are on the shown's grids, from 0 upward."""

    name: str
    color: str
    signal: FloatArray
    rule: FloatArray | None = None
    risk: FloatArray | None = None
    shows_signal: bool = True
    dash: str = "solid"


class Exploration:
    """Mends `state` where its parts do not fit together, and adds to `notices`."""

    def __init__(self, state: State, upload: str, notices: list[str]) -> None:
        self.state, self._notices = state, notices
        self.upload = UPLOADS.get(upload)
        self.sample = self._sample()
        finest = (self.sample.noisy.size - 1).bit_length() - 1
        self._limit("j0", finest, 0)
        self.tuning = self._tuning(state)
        self.levels = self.tuning.fitted.levels
        if not self.levels:
            raise EsrError(" ".join(self.tuning.fitted.warnings))
        self._limit("level", len(self.levels) - 1, None)
        self.by_hand = settings.by_hand(state)

        # The level, grids and axes depend on the data alone, so that no slider moves them.
        plain = self._tuning({**state, "strength": 1})
        self.j: int = plain.telling_level() if state["level"] is None else state["level"]
        self.sigma = plain.fitted.levels[self.j].sigma
        self.reach = float(max(1.15 * plain.largest[self.j], 7 * self.sigma))
        self.d = half_grid(self.reach + 6 * self.sigma, self.sigma, 128)
        self.theta = half_grid(self.reach, self.sigma, 48)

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

    def stops(self, name: str, count: int = RULE_FRAMES) -> FloatArray:
        return self.tuning.slider_values(name, count)

    def score(self, signal: FloatArray) -> FloatArray:
        """The MSE where the truth is known, or else the size of what was removed."""
        sample = self.sample
        return (
            removed_sd(signal, sample.noisy) if sample.truth is None else mse(signal, sample.truth)
        )

    def overlays(self) -> list[Overlay]:
        state, memo = self.state, self.sample.memo
        context = (*settings.fit_options(state).values(), self.j, state["law"])
        found = []
        if state["pin"]:
            found.append(memo.get((state["pin"], *context), self._pinned))
        if state["hard"] or state["soft"]:
            both = memo.get((self.threshold, *context), self._thresholded)
            found += [both[name] for name in both if state[name]]
        if state["adaptive"] and state["method"] != "adaptive":
            signal = self._tuning({**state, "method": "adaptive", "strength": 1}).fitted.signal
            found.append(Overlay("Adaptive", method_style("adaptive").color, signal))
        return found

    def _pinned(self) -> Overlay:
        state, _ = read_link(self.state["pin"], settings.RULE_FIELDS)
        state["j0"] = min(state["j0"], len(self.levels) - 1)
        tuning, by_hand = self._tuning(state), settings.by_hand(state)
        name = "Pinned" + (
            "" if state["method"] == self.state["method"] else f" {METHODS[state['method']].label}"
        )
        pinned = Overlay(name, palette.PINNED, tuning.signal(by_hand))
        if self.j >= len(tuning.fitted.levels):
            return pinned
        level = tuning.level(self.j, by_hand)
        curves = level.risk_curves(self.theta, noise=self.state["law"], sigma=self.sigma)
        return replace(pinned, rule=level.rule(self.d), risk=curves.risk)

    def _thresholded(self) -> dict[str, Overlay]:
        eta, law = self.threshold, self.state["law"]
        plain = self._tuning({**self.state, "method": "esr"})
        levels = [level for level in plain.fitted.levels if level.parameters]
        found = {}
        for name, (rule, color) in _THRESHOLDS.items():
            signal = plain.with_levels({level.j: rule(level.before, eta) for level in levels})
            at_eta = partial(rule, threshold=eta)
            risk = rule_risk(at_eta, self.theta, sigma=self.sigma, noise=law, breaks=[eta]).risk
            found[name] = Overlay(
                name.title(),
                color,
                signal,
                at_eta(self.d),
                risk,
                False,
                "dashdot" if name == "soft" else "solid",
            )
        return found

    def _tuning(self, state: State) -> Tuning:
        return self.sample.tuning(**settings.fit_options(state))

    def _sample(self) -> Sample:
        state = self.state
        if state["signal"] == settings.UPLOAD:
            if self.upload:
                return self.upload
            self._notices.append("Links never hold an upload, so a test function is shown instead.")
            state.update(signal=settings.FIELDS["signal"].default, beta=None, lam=None, d=None)
        return noisy_function(*(state[name] for name in ("signal", "n", "snr", "seed", "variant")))

    def _limit(self, name: str, finest: int, default: int | None) -> None:
        if (self.state[name] or 0) > finest:
            self._notices.append(
                f"This signal has levels 0 to {finest}, so {name} = {self.state[name]} is dropped."
            )
            self.state[name] = default
