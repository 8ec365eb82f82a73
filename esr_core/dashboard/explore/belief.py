"""The closer look at one coefficient's posterior."""

from dataclasses import replace

from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.explore.settings import KNOBS
from esr_core.dashboard.live.panels import posterior_panels
from esr_core.dashboard.live.picture import Picture, Readout
from esr_core.drawing import palette
from esr_core.drawing.text import escape_plotly
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import half_grid, odd
from esr_core.teaching.posterior import posterior


def chosen_d(shown: Exploration) -> float | None:
    """The coefficient whose posterior is on show, or None if there is none."""
    state = shown.state
    is_posterior_mean = state["method"] == "esr" and shown.levels[shown.j].parameters.get("beta")
    if state["view"] != "posterior" or not is_posterior_mean:
        return None
    return float(f"{3.5 * shown.sigma:.2g}") if state["d"] is None else state["d"]


def d_stops(shown: Exploration) -> FloatArray:
    return odd(half_grid(shown.reach, shown.sigma, 25))


def picture(shown: Exploration, **changes: float) -> Picture:
    if (chosen := chosen_d(shown)) is None:
        needs = "This view needs the ESR method, and a level that it shrinks."
        return Picture((), (), captions={"view-caption": needs})
    values = {**shown.level.parameters, "d": chosen, **changes}
    d, alpha, beta, lam = (float(values[name]) for name in ("d", *KNOBS))
    belief = posterior(d, alpha, beta, lam)
    top = max(1.2 / shown.sigma, min(1.1 * belief.slab.density.max(), 8 / shown.sigma))
    unit = escape_plotly(shown.sample.unit)
    panels = posterior_panels(belief, d, alpha, reach=shown.reach, top=top, unit=unit)
    readouts = [
        Readout("P(θ = 0 | d)", belief.zero_probability, key="zero", decimals=3),
        Readout("δ(d)", belief.mean, key="mean", color=palette.BIAS),
    ]
    caption = (
        f"One coefficient of level {shown.j}. δ(d) is the mean of the blue curve times the "
        "posterior probability that θ is not zero."
    )
    return Picture(
        (),
        [replace(panel, slot="view-plots") for panel in panels],
        [replace(each, slot="view-readouts") for each in readouts],
        {"view-caption": caption},
    )
