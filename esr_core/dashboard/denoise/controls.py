"""The settings in front: what is removed, by which method, and how strongly."""

from dataclasses import replace

import streamlit as st

from esr_core.cleaning import Cleaning
from esr_core.cleaning.spectra import MAINS
from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.steps import step_controls
from esr_core.methods import METHODS
from esr_core.workbench.paper_analysis import PAPER_SAMPLES
from esr_core.workbench.settings import Settings

_NOISE_ONLY = "noise"
_MODES = {_NOISE_ONLY: "Noise only", "careful": "Careful", "strong": "Strong"}
_ABOUT_MODES = {
    "careful": "Removes what looks like an eye, a muscle or an electrode, and can be wrong.",
    "strong": "Removes every brief outlier, and so spikes and K-complexes too.",
}
_PAPER_HELP = (
    "ESR with the paper's formulas for α, β and λ, the db10 wavelet and a periodic boundary, on "
    "the first 32,768 samples. Later samples are left as they are."
)


def main_controls(desk: Desk, opened: Opened) -> None:
    """Under the paper's preset they are locked and show its values. The user's wait behind."""
    settings, preset = desk.settings, desk.step.preset
    has_rate = all(channel.rate for channel in opened.recording.channels)
    if settings.cleaning or has_rate or opened.recording.axis is None:
        _mode(desk)
    idle = preset or bool(settings.cleaning and not settings.cleaning.noise)
    _method(desk, disabled=idle)
    _strength(desk, disabled=idle)
    if settings.cleaning:
        step_controls(desk, settings.cleaning)
    else:
        _notch(desk, has_rate=has_rate)

    def set_preset(is_on: bool) -> None:
        desk.step = replace(desk.step, preset=is_on)

    st.toggle(
        "The paper's EEG analysis",
        preset,
        help=_PAPER_HELP,
        **desk.widget("preset", preset, set_preset),
    )
    if preset:
        st.caption(f"Only the first {PAPER_SAMPLES:,} samples are denoised.")


def _mode(desk: Desk) -> None:
    def choose(mode: str) -> None:
        if mode == _NOISE_ONLY:
            desk.shelved = desk.by_hand.cleaning
            desk.change(cleaning=None)
        else:
            last = desk.by_hand.cleaning or desk.shelved or Cleaning()
            desk.change(cleaning=replace(last, artefacts=mode), notch=None, band=None, joint=False)

    cleaning = desk.settings.cleaning
    mode = cleaning.artefacts if cleaning else _NOISE_ONLY
    with st.container(key="denoise-mode"):
        st.segmented_control(
            "What to remove",
            _MODES,
            default=mode,
            format_func=_MODES.__getitem__,
            required=True,
            width="stretch",
            label_visibility="collapsed",
            disabled=desk.step.preset,
            **desk.widget("mode", mode, choose),
        )
        if cleaning and cleaning.artefacts:
            st.caption(_ABOUT_MODES[cleaning.artefacts])


def with_method(settings: Settings, method: str) -> Settings:
    """Without whatever only the last method had."""
    offers = METHODS[method].offers
    return replace(
        settings,
        method=method,
        options={},
        joint=settings.joint and "joint" in offers,
        band=settings.band if "band" in offers else None,
    )


def _method(desk: Desk, *, disabled: bool) -> None:
    def choose(method: str) -> None:
        desk.step = replace(desk.step, settings=with_method(desk.by_hand, method))

    settings, names = desk.settings, sorted(METHODS, key=lambda name: name != Settings.method)
    st.selectbox(
        "Method for the noise" if settings.cleaning else "Method",
        names,
        names.index(settings.method),
        format_func=lambda name: METHODS[name].label,
        help="\n".join(f"- **{METHODS[name].label}**: {METHODS[name].summary}" for name in names),
        disabled=disabled,
        **desk.widget("method", settings.method, choose),
    )


def _strength(desk: Desk, *, disabled: bool) -> None:
    settings = desk.settings
    # The ESR sees the noise level only through the formula for λ.
    overruled = isinstance(settings.options.get("lam"), int | float)
    st.slider(
        "Strength (idle: λ is set)" if overruled else "Strength",
        min(0.1, settings.strength),
        max(3.0, settings.strength),
        settings.strength,
        0.05,
        format="%.2f×",
        help="Multiplies the noise level. Lower keeps more detail, and higher smooths more.",
        disabled=disabled or overruled,
        **desk.setting("strength"),
    )


def _notch(desk: Desk, *, has_rate: bool) -> None:
    about = "Removes hum and its harmonics before denoising, without shifting any wave in time."
    notch = desk.settings.notch or 0
    st.segmented_control(
        "Mains notch",
        (0, *MAINS),
        default=notch,
        required=True,
        format_func=lambda hertz: f"{hertz} Hz" if hertz else "Off",
        width="stretch",
        help=about if has_rate else f"{about} It needs the sampling rate.",
        disabled=desk.step.preset or not (has_rate or notch),
        **desk.widget("notch", notch, lambda hertz: desk.change(notch=hertz or None)),
    )
