"""What a link can ask to be done once: move a slider, tune, or pin."""

from esr_core.dashboard.explore import settings
from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.live.links import Number, write_link
from esr_core.support.checks import FloatArray
from esr_core.teaching.knobs import LIMITS, Knob
from esr_core.teaching.sliders import least_error
from esr_core.teaching.tuning import ByHand

# In place of a number, this gives a slider back to the formula on every level.
FORMULA = "formula"
# α by formula can lie nearer to 1 than one that is set by hand.
SLIDER_LIMITS = {name: Number(None, *LIMITS[name]) for name in settings.KNOBS} | {
    "alpha": Number(None, 0, 1 - 1e-15)
}
_MAY_MISLEAD = "Tuning trusts the noise estimate, which is in doubt here. Judge the result by eye."


def carry_out(shown: Exploration) -> None:
    state = shown.state
    for name in shown.knobs:
        if text := state[f"set_{name}"]:
            _move(shown, name, text)
    if state["do"] == "tune" and shown.knobs:
        _tune(shown)
    if state["do"] == "pin":
        _pin(shown)
    state.update(dict.fromkeys(settings.COMMANDS))


def _move(shown: Exploration, name: str, text: str) -> None:
    if text == FORMULA:
        return shown.set(Knob(name))
    try:
        value = SLIDER_LIMITS[name].read(text)
    except ValueError as expected:
        return shown.notices.append(f"{settings.KNOBS[name][0]} must be {expected}.")
    return shown.set(*shown.track(name).at([value]))


def _tune(shown: Exploration) -> None:
    """By the estimate alone, even where the truth is known."""
    tracks = {name: shown.track(name) for name in shown.knobs}

    def errors(knobs: ByHand) -> FloatArray:
        return shown.estimated_mse(shown.denoiser(knobs))

    best = least_error(errors, tracks)
    # The search is on a grid, and the sliders may stand at a better place between its cells.
    if errors(best) < errors(shown.knobs):
        for knob in best.values():
            shown.set(knob)
    else:
        shown.notices.append("The search found no lower estimate of the MSE, so the sliders stay.")
    if shown.tuning.fitted.warnings:
        shown.notices.append(_MAY_MISLEAD)
    if shown.sample.truth is not None:
        shown.state["estimate"] = 1


def _pin(shown: Exploration) -> None:
    state = shown.state
    if free := [pin for pin in settings.PINS if not state[pin]]:
        state.update({free[0]: write_link(state, settings.RULE_FIELDS), f"{free[0]}_name": None})
    else:
        shown.notices.append(f"There is room for {len(settings.PINS)} pins. Remove one first.")
