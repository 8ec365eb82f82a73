"""Settings that come from outside the page: its link, the browser's Back, and Explore."""

import secrets
from collections.abc import Mapping
from dataclasses import fields, replace
from urllib.parse import parse_qsl

import streamlit as st

from esr_core.dashboard.components import mount
from esr_core.dashboard.denoise.desk import Desk, Step
from esr_core.dashboard.denoise.examples import EXAMPLES
from esr_core.dashboard.denoise.lanes import View
from esr_core.dashboard.denoise.link import read_link, write_link
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.traces import samples_before
from esr_core.dashboard.messages import escape_markdown
from esr_core.dashboard.uploads import Handover, hand_over, keep_upload, take_handover
from esr_core.errors import EsrError
from esr_core.recordings import microvolts_per_unit
from esr_core.support.checks import one_of
from esr_core.workbench.channels import keywords_for
from esr_core.workbench.settings import Settings

_KEY = "denoise-link"


def open_link(desk: Desk) -> None:
    """Only a session's first visit reads the address. Later ones are told by the browser."""
    if desk.is_new:
        desk.step = _step_in(st.query_params.to_dict())
        desk.from_link = bool(desk.step.settings or desk.step.preset)


def keep_link(desk: Desk) -> None:
    step, extra = desk.step, {}
    if step.preset:
        extra["paper"] = "1"
    if desk.upload.example not in (None, Step.example):
        extra["example"] = step.example
    data = {
        "query": write_link(step.settings, **extra),
        "step": desk.record(),
        "answered": ((st.session_state.get(_KEY) or {}).get("visit") or {}).get("id"),
        # Streamlit clears the address on a click on the page's own name, so every run mends it.
        "run": secrets.token_hex(4),
    }
    mount("viewer.link", key=_KEY, data=data, on_visit_change=lambda: _go_back(desk))


def _go_back(desk: Desk) -> None:
    if not (visit := st.session_state[_KEY].get("visit")):
        return
    if (name := visit["step"]) in desk.steps:
        step = desk.steps[name] = desk.steps.pop(name)
    else:
        step = replace(_step_in(dict(parse_qsl(visit["query"]))), reading=desk.step.reading)
    desk.adopt(step)


def _step_in(query: Mapping[str, str]) -> Step:
    given = {name: text for name, text in query.items() if name != "projector"}
    try:
        example = one_of(given.pop("example", Step.example), "example", EXAMPLES)
        preset = one_of(given.pop("paper", "0"), "paper", ("0", "1")) == "1"
        return Step(read_link(given), preset, example=example)
    except EsrError as error:
        text = f"The link's settings are not used. {str(error)[:300]}"
        st.toast(escape_markdown(text), icon=":material/warning:", duration="infinite")
        return Step()


def arrive_from_explore(desk: Desk, opened: Opened) -> None:
    """Noise only, with Explore's settings, on the stretch that was tuned."""
    if (handover := take_handover("denoise")) is None:
        return
    channel, given = opened.recording.channels[handover.channel], dict(handover.settings)
    if isinstance(given.get("sigma"), float):
        given["sigma"] /= microvolts_per_unit(channel.unit) or 1
    own = {each.name: given.pop(each.name) for each in fields(Settings) if each.name in given}
    kept = {name: getattr(desk.by_hand, name) for name in ("channels", "format", "anonymize")}
    settings = Settings(**own, options=given, **kept)
    if handover.channel not in (chosen := settings.chosen(opened.recording)):
        names = opened.recording.names
        settings = replace(settings, channels=[names[i] for i in (*chosen, handover.channel)])
    desk.step, desk.last = replace(desk.step, settings=settings, preset=False), None
    times = channel.times(handover.start, handover.stop)
    end = times[-1] + 1 / (channel.rate or 1)
    opened.view = {"begin": times[0], "end": end, "focus": handover.channel, "lanes": 1}


def offer_explore(desk: Desk, opened: Opened, view: View) -> None:
    if not st.button(
        "Tune this stretch in Explore",
        icon=":material/tune:",
        type="tertiary",
        help="Opens the channel in focus, as recorded, under Explore's sliders and scores.",
    ):
        return
    channel, settings = opened.recording.channels[view.focus], desk.settings
    start, stop = map(int, samples_before(channel, [view.begin, view.end]))
    keywords = keywords_for(channel, settings, stop - start)
    if isinstance(settings.sigma, float):
        keywords["sigma"] = settings.sigma * (microvolts_per_unit(channel.unit) or 1)
    if desk.upload.example:
        keep_upload(desk.upload)
    hand_over("explore", Handover(view.focus, start, stop, keywords))
