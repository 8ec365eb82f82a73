"""The controls of Explore. One that would change nothing is left out."""

import numpy as np

from esr_core.dashboard.explore import belief, more_settings, words
from esr_core.dashboard.explore.commands import SLIDER_LIMITS
from esr_core.dashboard.explore.comparisons import Overlay, pinned_state
from esr_core.dashboard.explore.exploration import KEY_FRAMES, RULE_FRAMES, Exploration
from esr_core.dashboard.explore.more_settings import menu
from esr_core.dashboard.explore.settings import (
    COMMANDS,
    FIELDS,
    KNOBS,
    MAPS,
    RULE_FIELDS,
    SIZES,
    UPLOAD,
    VIEWS,
)
from esr_core.dashboard.live.controls import (
    Box,
    Button,
    Choice,
    Control,
    Row,
    Slider,
    Switch,
    Table,
)
from esr_core.dashboard.live.links import as_changes, write_link
from esr_core.methods import METHODS
from esr_core.signals import FUNCTIONS
from esr_core.teaching.sliders import STEPS, short
from esr_core.wavelets.transform import WAVELETS

_STRENGTHS = np.geomspace(0.25, 4, KEY_FRAMES)
_TUNE = "Moves α, β and λ to where the estimate of the MSE is least. It never looks at the truth."
_KEPT_BY_AN_UPLOAD = ("signal", "boundary", "channel", "start", "length")


def controls(shown: Exploration, overlays: list[Overlay]) -> list[Control]:
    state = shown.state
    methods = {name: row.label for name, row in METHODS.items()}
    levels = [(level.j, str(level.j)) for level in shown.levels]
    rivals = [name for name in ("hard", "soft", "adaptive") if name != state["method"]]
    label = "Level in view, coarse to fine"
    return [
        *_signal(shown),
        menu(state, "method", "Method", methods, "method"),
        *_sliders(shown),
        Choice("level", label, shown.j, levels, slot="level", kind="tabs", also={"k": None}),
        *(Switch(name, name.title(), state[name]) for name in rivals),
        *_buttons(shown),
        *_pins(shown, [overlay for overlay in overlays if overlay.pin]),
        *more_settings.controls(shown),
        Choice("view", "Closer look", state["view"], list(VIEWS.items()), slot="view", kind="tabs"),
        *_for_the_view(shown),
    ]


def _signal(shown: Exploration) -> list[Control]:
    state, signals = shown.state, {name: name.title() for name in FUNCTIONS}
    if shown.source:
        signals[UPLOAD] = shown.source.name
    found: list[Control] = [menu(state, "signal", "Signal", signals, "data")]
    if stretch := shown.stretch:
        names = list((stretch.source.choices | {stretch.view.index: stretch.view.name}).items())
        if len(names) > 1:
            found.append(Choice("channel", "Channel", stretch.view.index, names, slot="data"))
    else:
        found += [
            menu(state, "n", "n", {n: str(n) for n in SIZES}, "data"),
            Box("snr", "SNR", state["snr"], FIELDS["snr"], slot="data"),
            Box("seed", "Seed", state["seed"], FIELDS["seed"], slot="data"),
        ]
    found.append(menu(state, "wavelet", "Wavelet", {name: name for name in WAVELETS}, "data"))
    return found


def _sliders(shown: Exploration) -> list[Control]:
    state = shown.state
    if not shown.knobs:
        label = "the noise estimate"
        return [Slider("strength", "×", label, state["strength"], _STRENGTHS, FIELDS["strength"])]
    return [_slider(shown, name) for name in KNOBS]


def _slider(shown: Exploration, name: str) -> Slider:
    track = shown.track(name)
    knob, value = track.knob, track.value
    return Slider(
        name,
        *KNOBS[name],
        value,
        track.stops(RULE_FRAMES),
        SLIDER_LIMITS[name],
        by_formula=knob.is_formula,
        source=words.source(track),
        source_when_moved=words.source_when_moved(track),
        resets=as_changes(shown.state_of(track.released), FIELDS),
        shown=value
        if knob.is_one_value
        else short(name, value, 3 if name == "alpha" and value > 0.9 else 4),
        sets=f"set_{name}",
        sweep_link=write_link({**shown.state, **shown.state_of(track.origin)}, FIELDS),
        home=track.home,
        steps=STEPS,
    )


def _buttons(shown: Exploration) -> list[Control]:
    kept = (*COMMANDS, *(_KEPT_BY_AN_UPLOAD if shown.stretch else ()))
    found: list[Control] = [
        Button("pin", "Pin curves", {"do": "pin"}),
        Button("reset", "Reset", {name: None for name in FIELDS if name not in kept}),
    ]
    if shown.knobs:
        slot = "file-buttons" if shown.stretch else "view-buttons"
        found.append(Button("tune", "Tune for me", {"do": "tune"}, hint=_TUNE, slot=slot))
    if shown.stretch:
        hint = "Opens Denoise with these settings."
        found.append(
            Button(
                "apply", "Apply to the whole file", action="apply", hint=hint, slot="file-buttons"
            )
        )
    remedy = shown.result.remedy
    if remedy.get("sigma") == "varying":
        changes = {"sigma": "varying", "known_sigma": None}
        found.append(Button("remedy", "Let σ vary over time", changes, slot="remedy"))
    elif "method" in remedy:
        changes = {"method": remedy["method"], "sigma": None, "known_sigma": None}
        label = f"Use the method {METHODS[remedy['method']].label}"
        found.append(Button("remedy", label, changes, slot="remedy"))
    return found


def _pins(shown: Exploration, pinned: list[Overlay]) -> list[Control]:
    rows = []
    for overlay in pinned:
        pin, state = overlay.pin, pinned_state(shown, shown.state[overlay.pin])
        buttons = [
            Button("use", "Use", as_changes(state, RULE_FIELDS), hint=f"Go to {overlay.name}"),
            Button("unpin", "Unpin", {pin: None, f"{pin}_name": None}),
        ]
        about, score = words.in_force(state, len(shown.levels)), f"{overlay.score:.3g}"
        rows.append(
            Row(f"{pin}_name", overlay.name, about, score, overlay.color, overlay.dash, buttons)
        )
    headings = "Pin", "Est. MSE" if shown.sample.truth is None else "MSE", "Actions"
    return [Table("pins", "Pins and their scores", headings, rows)] if rows else []


def _for_the_view(shown: Exploration) -> list[Control]:
    state, slot = shown.state, "view-inputs"
    if (d := belief.chosen_d(shown)) is not None:
        stops = belief.d_stops(shown)
        return [Slider("d", "d", "observed coefficient", d, stops, FIELDS["d"], slot=slot)]
    if state["view"] == "levels" and state["k"] is not None:
        return [Button("no-wave", "Clear the wave", {"k": None}, slot="view-buttons")]
    if state["view"] == "map" and shown.knobs:
        pairs = {pair: " and ".join(KNOBS[name][0] for name in pair.split("-")) for pair in MAPS}
        return [menu(state, "map", "Vary", pairs, slot)]
    return []
