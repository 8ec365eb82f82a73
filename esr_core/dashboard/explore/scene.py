"""Explore's picture, put together from its parts, and its frames during a drag."""

from dataclasses import replace

import numpy as np

from esr_core.dashboard.explore import (
    belief,
    by_level,
    coefficients,
    commands,
    documents,
    error_map,
    inputs,
    plots,
    residual,
    scores,
    settings,
    words,
)
from esr_core.dashboard.explore.comparisons import overlays
from esr_core.dashboard.explore.exploration import KEY_FRAMES, RULE_FRAMES, Exploration
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.links import State
from esr_core.dashboard.live.picture import Panel, Picture
from esr_core.dashboard.live.scene import Document, Scene, Sweep, moving_parts, stack
from esr_core.results import DenoiseResult
from esr_core.teaching.curves import odd, rough_risk

# The frames of the rule and of the signal while a crowd waits.
_HURRIED = 13, 5


class Explore(Scene):
    fields = settings.FIELDS
    documents = ("script", "table")

    @classmethod
    def is_quick(cls, state: State) -> bool:
        pins = "".join(state[pin] or "" for pin in settings.PINS)
        only_esr = state["method"] == "esr" and "method" not in pins and not state["adaptive"]
        short = state["signal"] != settings.UPLOAD and state["n"] <= 2048
        is_dear = state["band"] or state["do"] == "tune" or "varying" in state["sigma"] + pins
        return only_esr and short and not is_dear

    def picture(self) -> Picture:
        shown = self._shown()
        others = [] if self.rough else overlays(shown)
        rule, below = shown.level.rule(shown.d), _closer_look(shown)
        drawn = [
            plots.rule_panel(shown, rule, others),
            plots.risk_panel(shown, rule, others, rough=self.rough),
            plots.signal_panel(shown, others),
            *below.panels,
        ]
        if (local_sigma := shown.tuning.fitted.local_sigma) is not None:
            drawn.append(plots.noise_panel(shown, local_sigma))
        if shown.stretch and len(shown.stretch.view.channel) > settings.SHORTEST:
            drawn.append(plots.overview_panel(shown.stretch))
        if shown.knobs:
            drawn.append(by_level.strip(shown))
        captions = {
            "summary": words.summary(shown, rule),
            "about": words.about(shown),
            "advice": words.advice(shown),
            "file-notes": " ".join(
                shown.stretch.source.recording.warnings if shown.stretch else ()
            ),
            **below.captions,
        }
        readouts = [*scores.readouts(shown, others), *below.readouts]
        controls = inputs.controls(shown, others)
        return Picture(controls, _noted(shown, drawn), readouts, captions, below.late)

    def late_panels(self) -> list[Panel]:
        shown = self._shown()
        if not _closer_look(shown).late:
            return []
        view = coefficients if self.state["view"] == "levels" else error_map
        return _noted(shown, view.late_panels(shown))

    def document(self, name: str) -> Document:
        return (documents.script if name == "script" else documents.table)(self._shown())

    def sweep(self, name: str) -> Sweep:
        shown = self._shown()
        if name in shown.knobs:
            return _knob_sweep(
                shown, name, *(_HURRIED if self.rough else (RULE_FRAMES, KEY_FRAMES))
            )
        if name == "d" and belief.chosen_d(shown) is not None:
            return stack([moving_parts(belief.picture(shown, d=d)) for d in belief.d_stops(shown)])
        return super().sweep(name)

    def _shown(self) -> Exploration:
        shown = Exploration(self.state, self.upload, self.notices)
        commands.carry_out(shown)
        return shown


def _closer_look(shown: Exploration) -> Picture:
    """The part of the picture under the main plots. Slow panels come later."""
    view = shown.state["view"]
    if view == "posterior":
        return belief.picture(shown)
    if view == "residual":
        return residual.picture(shown)
    if view == "values":
        drawn = by_level.closer_panels(shown) if shown.knobs else []
        caption = by_level.CAPTION if drawn else "Only the ESR has α, β and λ."
        return Picture((), drawn, captions={"view-caption": caption})
    caption = coefficients.CAPTION if view == "levels" else error_map.caption(shown)
    late = view == "levels" or bool(shown.knobs)
    return Picture((), (), captions={"view-caption": caption}, late=late)


def _noted(shown: Exploration, drawn: list[Panel]) -> list[Panel]:
    note = words.export_note(shown)
    return [replace(panel, note=note) for panel in drawn]


def _knob_sweep(shown: Exploration, name: str, rule_frames: int, key_frames: int) -> Sweep:
    track = shown.track(name)
    many = track.at(track.stops(rule_frames))
    few = many[:: (rule_frames - 1) // (key_frames - 1)]

    rules = np.atleast_2d(shown.tuning.rule(shown.j, shown.d, {**shown.by_hand, name: many}))
    curves = rough_risk(shown.d, rules, shown.theta, sigma=shown.sigma, noise=shown.state["law"])
    denoiser = shown.denoiser({**shown.by_hand, name: few}, rough=True)
    signals = np.atleast_2d(denoiser(shown.sample))
    numbers = {key: each[:, None] for key, each in scores.scores(shown, denoiser, signals).items()}
    frames = {"rule": odd(rules), **panels.risk_parts(curves), "signal": signals, **numbers}
    frames |= by_level.frames(shown, name, few)
    if shown.band:
        frames |= stack([_band(shown, shown.redone({name: knob})) for knob in few])
    if belief.chosen_d(shown) is not None:
        values = shown.tuning.in_force(name, few)[:, shown.j]
        frames |= stack([moving_parts(belief.picture(shown, **{name: each})) for each in values])
    return frames


def _band(shown: Exploration, result: DenoiseResult) -> Sweep:
    assert result.lower is not None and result.upper is not None
    covered = scores.percent_covered(shown, result)
    edges = {"band": result.upper, "band:low": result.lower}
    return edges if covered is None else {**edges, "covered": covered[None]}
