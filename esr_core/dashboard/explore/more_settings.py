"""The controls under "More settings". One that would change nothing is left out."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.explore.settings import FIELDS, SCOPES, SHORTEST, SIGMAS, VARIANT_LABELS
from esr_core.dashboard.live.controls import Box, Choice, Control, Switch
from esr_core.dashboard.live.links import Number, State
from esr_core.methods import METHODS
from esr_core.signals import NOISES, VARIANTS, donoho_johnstone

_BANDS = (0.5, 0.8, 0.95, 0.99)


def menu(
    state: State, name: str, label: str, options: Mapping[Any, str], slot: str = "options"
) -> Choice:
    return Choice(name, label, state[name], list(options.items()), slot=slot)


def controls(shown: Exploration) -> list[Control]:
    state = shown.state
    found: list[Control] = [menu(state, "scope", "Sliders move", SCOPES)] if shown.knobs else []
    found += [*_of_the_data(shown), *_noise_estimate(shown)]
    if "band" in METHODS[state["method"]].offers:
        shares = sorted({0, *_BANDS, state["band"]})
        bands = {share: f"{100 * share:g}%" if share else "None" for share in shares}
        found.append(menu(state, "band", "Uncertainty band", bands))
    found += [
        menu(state, "law", "Noise in risk curves", {"gaussian": "Gaussian", "laplace": "Laplace"}),
        menu(state, "boundary", "Boundary", {"periodic": "Periodic", "symmetric": "Symmetric"}),
    ]
    if state["hard"] or state["soft"]:
        found.append(_box(state, "eta", "Hard and soft threshold η", hint="universal"))
    if not shown.stretch:
        if _has_variants(state["signal"]):
            found.append(menu(state, "variant", "Test functions", VARIANT_LABELS))
        found.append(Switch("estimate", "Estimate the MSE too", state["estimate"], slot="options"))
    return found + _formulas(shown)


@cache
def _has_variants(function: str) -> bool:
    one, other = (donoho_johnstone(function, 128, variant=each) for each in VARIANTS)
    return not np.allclose(one, other)


def _box(state: State, name: str, label: str, **options: Any) -> Box:
    return Box(name, label, state[name], FIELDS[name], **options)


def _of_the_data(shown: Exploration) -> list[Control]:
    if not (stretch := shown.stretch):
        return [menu(shown.state, "noise", "Noise", {kind: kind.capitalize() for kind in NOISES})]
    size = len(stretch.view.channel)
    first = Number(None, 1, size - SHORTEST + 1, whole=True)
    return [
        Box("first", f"First sample, of {size:,}", stretch.start + 1, first),
        Box("length", "Samples", stretch.stop - stretch.start, FIELDS["length"]),
    ]


def _follows_formula(shown: Exploration, name: str) -> bool:
    knob, shrunk = shown.knobs[name], range(shown.state["j0"], len(shown.levels))
    return not knob.is_one_value and not set(shrunk) <= set(knob.by_level)


def _noise_estimate(shown: Exploration) -> list[Control]:
    state = shown.state
    if state["known_sigma"]:
        return [_box(state, "known_sigma", "Known σ", hint="estimated")]
    if shown.knobs:
        found: list[Control] = [menu(state, "sigma", "Noise estimate s", SIGMAS)]
        # σ reaches the ESR only through the formula for λ.
        if _follows_formula(shown, "lam"):
            found.append(_box(state, "known_sigma", "Known σ", hint="estimated"))
            if state["sigma_times"] != 1:
                found.append(_box(state, "sigma_times", "Strength, a factor on s"))
        return found
    own = "mad" if state["sigma"] == "mad" else "sd"
    estimates = {own: "The method's own"} | {
        each: SIGMAS[each] for each in ("per-level", "varying")
    }
    return [
        menu(state, "sigma", "Noise estimate s", estimates),
        _box(state, "known_sigma", "Known σ", hint="estimated"),
    ]


def _formulas(shown: Exploration) -> list[Control]:
    if not shown.knobs:
        return []
    labels = {"j0": "J₀"}
    if _follows_formula(shown, "alpha"):
        labels |= {"ell": "l", "gamma": "γ"}
    if _follows_formula(shown, "lam"):
        labels |= {"c": "c", "tau": "τ"} if shown.state["c"] else {"c": "c"}
    return [_box(shown.state, name, label, slot="formula") for name, label in labels.items()]
