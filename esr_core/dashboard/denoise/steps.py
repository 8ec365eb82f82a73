"""The steps of cleaning, each of which can be turned off, and the repairs that are undone."""

from functools import partial

import streamlit as st

from esr_core.cleaning import Cleaning
from esr_core.cleaning.spectra import MAINS
from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.repairs import describe_undo, set_undone
from esr_core.dashboard.messages import escape_markdown

# In the order in which they run. A step that is turned on again gets its default.
_STEPS = {
    "glitches": "Mend one-sample glitches",
    "highpass": "Remove drift",
    "notch": "Remove mains hum",
    "repair_channels": "Repair bad channels",
    "artefacts": "Remove eye, muscle and electrode artefacts",
    "noise": "Shrink the remaining noise",
}


def step_controls(desk: Desk, cleaning: Cleaning) -> None:
    off = sum(not getattr(cleaning, step) for step in _STEPS)
    label = f"Steps: {f'{off} off' if off else 'all on'}"
    label += f", {len(cleaning.undo)} undone" if cleaning.undo else ""
    with st.popover(label, width="stretch", key="denoise-steps"), st.container(width=360):
        for step, text in _STEPS.items():
            is_on = bool(getattr(cleaning, step))
            with st.container(horizontal=True, vertical_alignment="center"):
                switch = desk.widget(f"step-{step}", is_on, partial(_switch, desk, step))
                st.checkbox(text, is_on, width="stretch", **switch)
                if is_on and step == "highpass":
                    _cutoff(desk, cleaning)
                if is_on and step == "notch":
                    _mains(desk, cleaning)
        if cleaning.undo:
            _undone(desk, cleaning)


def _switch(desk: Desk, step: str, is_on: bool) -> None:
    default = getattr(Cleaning(), step)
    off = False if isinstance(default, bool) else None
    desk.change_cleaning(**{step: default if is_on else off})


def _cutoff(desk: Desk, cleaning: Cleaning) -> None:
    choices = sorted({0.1, 0.2, 0.5, 1.0, 2.0, cleaning.highpass or 0.5})
    st.selectbox(
        "Cutoff of the high-pass",
        choices,
        choices.index(cleaning.highpass or 0.5),
        lambda hertz: f"below {hertz:g} Hz",
        label_visibility="collapsed",
        width=160,
        **desk.widget("cutoff", cleaning.highpass, lambda hz: desk.change_cleaning(highpass=hz)),
    )


def _mains(desk: Desk, cleaning: Cleaning) -> None:
    choices: list[object] = ["auto", *MAINS]
    st.selectbox(
        "Frequency of the hum",
        choices,
        choices.index(cleaning.notch),
        lambda hertz: "where found" if hertz == "auto" else f"at {hertz} Hz",
        label_visibility="collapsed",
        width=160,
        **desk.widget("mains", cleaning.notch, lambda hz: desk.change_cleaning(notch=hz)),
    )


def _undone(desk: Desk, cleaning: Cleaning) -> None:
    st.markdown("**Undone**")
    for undo in cleaning.undo:
        st.button(
            escape_markdown(f"Redo {describe_undo(undo)}"),
            key=f"denoise-redo-{undo}",
            type="tertiary",
            icon=":material/redo:",
            on_click=partial(set_undone, desk, undo, is_undone=False),
        )
    if len(cleaning.undo) > 1:
        st.button("Redo all", on_click=lambda: desk.change_cleaning(undo=()))
