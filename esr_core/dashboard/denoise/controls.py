"""The widgets that make up the settings: three in front, and the rest tucked away."""

from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.typing import UploadedFile

from esr_core.cleaning.spectra import MAINS
from esr_core.dashboard.denoise.desk import Desk, Opened
from esr_core.dashboard.messages import escape_markdown, show_failure
from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.recordings import Recording
from esr_core.wavelets.transform import BOUNDARIES, WAVELETS
from esr_core.workbench.paper_analysis import PAPER_SAMPLES, with_paper_preset
from esr_core.workbench.settings import Settings, number_or_word

_SIGMA_LABELS = {
    "own": "The method's estimate",
    "per-level": "One for each level (coloured noise)",
    "mad": "MAD of the finest level",
    "sd": "SD of the finest level",
    "given": "Set by hand",
}
_SYMBOLS = {"alpha": "α", "beta": "β", "lam": "λ", "j0": "J₀", "ell": "l", "gamma": "γ", "tau": "τ"}
_PAPER_KEY = "denoise-preset"
_PAPER_HELP = (
    "ESR with the paper's formulas for α, β and λ, the db10 wavelet and a periodic boundary, on "
    "the first 32,768 samples. Later samples are left as they are."
)


def main_controls(desk: Desk, opened: Opened) -> bool:
    """Method, strength and notch. Returns whether the paper's preset overrides them."""
    preset = bool(st.session_state.get(_PAPER_KEY))
    shown = with_paper_preset(desk.base) if preset else desk.base

    def kept(name: str) -> dict[str, Any]:
        """Under the preset, locked twins show its values, and the user's own wait behind."""
        return {"disabled": True, "key": f"denoise-paper-{name}"} if preset else desk.kept(name)

    names = sorted(METHODS, key=lambda name: name != Settings.method)
    method = st.selectbox(
        "Method",
        names,
        names.index(shown.method),
        format_func=lambda name: METHODS[name].label,
        help="\n".join(f"- **{METHODS[name].label}**: {METHODS[name].summary}" for name in names),
        **kept("method"),
    )
    strength = st.slider(
        "Strength",
        min(0.1, shown.strength),
        max(3.0, shown.strength),
        shown.strength,
        0.05,
        format="%.2f×",
        help="Multiplies the noise level. Lower keeps more detail, and higher smooths more.",
        **kept("strength"),
    )
    notch = _notch(opened, shown.notch, kept("notch"))
    st.toggle("The paper's EEG analysis", key=_PAPER_KEY, help=_PAPER_HELP, persist_state="session")
    if preset:
        st.caption(f"Only the first {PAPER_SAMPLES:,} samples are denoised.")
    else:
        options = desk.by_hand.options if method == desk.by_hand.method else {}
        desk.by_hand = replace(
            desk.by_hand, method=method, strength=strength, notch=notch, options=options
        )
    return preset


def _notch(opened: Opened, start: int | None, widget: dict[str, Any]) -> int | None:
    has_rate, hum = all(channel.rate for channel in opened.recording.channels), opened.hum
    about = "Removes hum and its harmonics before denoising, without shifting any wave in time."
    if hum:
        about += f" The hum here stands {hum.decibels:.0f} dB above its surroundings."
    if not has_rate:
        about += " It needs the sampling rate."
        widget["disabled"] = True
    notch = st.segmented_control(
        f"Mains notch :orange-badge[Hum found: try {hum.frequency} Hz]" if hum else "Mains notch",
        (0, *MAINS),
        default=start or 0,
        required=True,
        format_func=lambda hertz: f"{hertz} Hz" if hertz else "Off",
        width="stretch",
        help=about,
        **widget,
    )
    return (notch or None) if has_rate else None


def channel_controls(desk: Desk, recording: Recording) -> None:
    names = recording.names
    try:
        start = desk.base.chosen(recording)
    except EsrError as error:
        text = f"The usual channels are chosen, not those of the settings. {error}"
        st.toast(escape_markdown(text), icon=":material/warning:", duration="infinite")
        start, desk.base = recording.signals, replace(desk.base, channels=None)
    with st.popover("Channels", width="stretch"):
        chosen = st.multiselect(
            "Denoise these channels",
            [name for name, c in zip(names, recording.channels, strict=True) if c.calibrated],
            [names[index] for index in start],
            width=420,
            **desk.kept("channels"),
        )
        st.caption("The others are copied as they are.")
        if others := [
            (n, c) for n, c in zip(names, recording.channels, strict=True) if c.left_alone
        ]:
            reasons = "; ".join(f"{name} is {channel.left_alone}" for name, channel in others[:40])
            st.caption(escape_markdown(f"Left out at first: {reasons}."), width=420)
    usual = set(chosen) == {names[index] for index in recording.signals}
    desk.by_hand = replace(desk.by_hand, channels=None if usual else chosen)


def more_controls(desk: Desk, *, preset: bool) -> None:
    with st.popover("More", width="stretch"), st.container(width=340):
        if preset:
            st.caption("Turn the paper's analysis off to change the noise level or the wavelet.")
        else:
            desk.by_hand = replace(desk.by_hand, sigma=_sigma(desk), **_transform(desk))
            try:
                desk.by_hand = replace(desk.by_hand, options=_method_options(desk))
            except EsrError as error:
                show_failure(error)
        key = desk.key("settings-file")
        st.file_uploader(
            "Load settings (JSON)",
            key=key,
            max_upload_size=1,
            on_change=desk.while_current(lambda: _load_settings(desk, key)),
        )


def settings_in_force(desk: Desk, *, preset: bool) -> Settings:
    return with_paper_preset(desk.by_hand) if preset else desk.by_hand


def _sigma(desk: Desk) -> float | str | None:
    base, kinds = desk.base.sigma, list(_SIGMA_LABELS)
    start = "given" if isinstance(base, float) else base or "own"
    kind = st.selectbox(
        "Noise level σ", kinds, kinds.index(start), _SIGMA_LABELS.__getitem__, **desk.kept("sigma")
    )
    if kind != "given":
        return None if kind == "own" else kind
    return st.number_input(
        "σ, in each channel's own unit",
        min_value=0.0,
        value=base if isinstance(base, float) else None,
        format="%g",
        placeholder="Estimated until you give it",
        **desk.kept("sigma-value"),
    )


def _transform(desk: Desk) -> dict[str, Any]:
    base, (left, right) = desk.base, st.columns(2)
    return {
        "wavelet": left.selectbox(
            "Wavelet",
            WAVELETS,
            WAVELETS.index(base.wavelet) if base.wavelet else None,
            placeholder="The method's",
            **desk.kept("wavelet"),
        ),
        "boundary": right.selectbox(
            "Boundary", BOUNDARIES, BOUNDARIES.index(base.boundary), **desk.kept("boundary")
        ),
        "first_samples": st.number_input(
            "Denoise only the first … samples",
            min_value=1,
            value=base.first_samples,
            placeholder="All",
            **desk.kept("first"),
        ),
    }


def _method_options(desk: Desk) -> dict[str, object]:
    method = desk.by_hand.method
    start = desk.base.options if method == desk.base.method else {}
    columns, options = st.columns(3), {}
    for place, (name, default) in enumerate(METHODS[method].options.items()):
        text = columns[place % 3].text_input(
            _SYMBOLS.get(name, name),
            str(start.get(name, "")),
            placeholder="From data" if default is None else str(default),
            **desk.kept(f"{method}-{name}"),
        )
        if text.strip():
            options[name] = number_or_word(text.strip())
    return options


def _load_settings(desk: Desk, key: str) -> None:
    if isinstance(upload := st.session_state[key], UploadedFile):
        try:
            desk.adopt(Settings.from_json(upload.getvalue()))
        except EsrError as error:
            st.toast(escape_markdown(error), icon=":material/error:", duration="infinite")
        else:
            st.session_state[_PAPER_KEY] = False
