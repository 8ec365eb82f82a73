"""Settings on their way between a stretch on Explore and the whole file on Denoise.

The formula for α counts levels from the coarsest, and a longer signal has more of them. Both ways,
the settings are restated so that the same frequencies get the same α.
"""

from collections.abc import Mapping
from typing import Any

from esr_core.dashboard.explore import settings
from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.explore.stretches import ChannelView, Source
from esr_core.dashboard.live.links import State, as_changes, defaults, read_link
from esr_core.dashboard.uploads import Handover
from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.support.by_level import values_by_level
from esr_core.teaching.knobs import MOVES
from esr_core.teaching.sliders import short


def for_a_new_upload(channel: int | None) -> State:
    """The changes to Explore's link. It opens on the formulas, not as the last signal was tuned."""
    dropped = (*settings.OF_ONE_SIGNAL, "alpha", *MOVES.values(), "length", *settings.PINS)
    changes = {"signal": settings.UPLOAD, "boundary": "symmetric", "channel": channel}
    return dict.fromkeys(dropped) | changes


def to_denoise(link: str, token: str) -> Handover:
    shown = Exploration(read_link(link, settings.FIELDS)[0], token, [])
    if not (stretch := shown.stretch):
        raise EsrError("The upload is no longer open. Upload it again.")
    keywords = shown.keywords()
    if shown.knobs:
        count = len(shown.levels)
        keywords |= _alpha_on_the_whole(shown, _levels_around(stretch.view, stretch.start) - count)
    own = METHODS[keywords["method"]].options
    given = {k: value for k, value in keywords.items() if k not in own or value != own[k]}
    return Handover(stretch.view.index, stretch.start, stretch.stop, given)


def _alpha_on_the_whole(shown: Exploration, more_levels: int) -> dict[str, Any]:
    j0, ell, knob = shown.state["j0"], shown.state["ell"], shown.knobs["alpha"]
    if j0:
        return {"j0": j0 + more_levels}
    if ell - more_levels >= 1:
        return {"ell": ell - more_levels}
    if knob.is_one_value:
        return {}
    values = shown.tuning.in_force("alpha", knob).tolist()
    return {"alpha": {j - len(values): short("alpha", each, 8) for j, each in enumerate(values)}}


def from_denoise(handover: Handover, source: Source) -> State:
    """The changes to Explore's link."""
    view = source.view(handover.channel)
    length = min(max(handover.stop - handover.start, settings.SHORTEST), settings.LONGEST)
    start, stop = view.fitted_in(handover.start, length)
    whole, count = _levels_around(view, start), (stop - start - 1).bit_length()
    state = defaults(settings.RULE_FIELDS) | _rule(handover.settings, whole, count)
    place = {"start": start, "length": length}
    return for_a_new_upload(handover.channel) | as_changes(state, settings.RULE_FIELDS) | place


def _rule(given: Mapping[str, Any], whole: int, count: int) -> State:
    method = METHODS[given.get("method", "adaptive")]
    state: State = {
        "method": method.name,
        "wavelet": given.get("wavelet") or method.wavelet,
        "boundary": given.get("boundary", "symmetric"),
    }
    if sigma := given.get("sigma"):
        state["sigma" if isinstance(sigma, str) else "known_sigma"] = sigma
    if not settings.has_knobs(state):
        return state | {"strength": given.get("strength", 1)}
    state |= {name: given[name] for name in ("gamma", "c", "tau", *MOVES.values()) if name in given}
    for name in settings.KNOBS:
        state[name] = value = given.get(name)
        if value is not None and not isinstance(value, int | float):
            pairs = ((j - whole, each) for j, each in values_by_level(value, name, whole).items())
            state[name] = tuple(pair for pair in pairs if pair[0] >= -count) or None
    j0 = given.get("j0", 0) - (whole - count)
    ell = given.get("ell", 1) - min(j0, 0)
    return state | {"j0": max(j0, 0), "ell": ell, "sigma_times": given.get("strength", 1)}


def _levels_around(view: ChannelView, sample: int) -> int:
    """How many levels the unbroken part of the channel that holds this sample has."""
    start, stop = view.fitted_in(sample, len(view.channel))
    return (stop - start - 1).bit_length()
