"""The settings that are a click away: the channels, and the method's finer points."""

import json
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.typing import UploadedFile

from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.knob_moves import KNOB_OPTIONS
from esr_core.dashboard.denoise.knobs import has_knobs
from esr_core.dashboard.denoise.link import for_any_file
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.wording import show_table
from esr_core.dashboard.messages import escape_markdown
from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.pipeline.request import SIGMAS_NOT_JOINT
from esr_core.wavelets.transform import BOUNDARIES, WAVELETS
from esr_core.workbench.overview import channel_table
from esr_core.workbench.settings import Settings, number_or_word

_SIGMA_LABELS = {
    "own": "The method's estimate",
    "varying": "Changing over time",
    "per-level": "One for each level (coloured noise)",
    "mad": "MAD of the finest level",
    "sd": "SD of the finest level",
}
_SYMBOLS = {
    "alpha": "α",
    "beta": "β",
    "lam": "λ",
    "alpha_shift": "α shift",
    "beta_factor": "β factor",
    "lam_factor": "λ factor",
    "j0": "J₀",
    "ell": "l",
    "gamma": "γ",
    "tau": "τ",
}
_BANDS = (0.8, 0.9, 0.95, 0.99)
# Channels can be taken together only with one σ for each.
_IN_MORE = ("sigma", "wavelet", "boundary", "first_samples", "joint", "band")


def fit_to_file(desk: Desk, opened: Opened) -> None:
    """Settings from elsewhere may name channels that this file lacks."""
    try:
        opened.preview(desk.settings)
    except EsrError as error:
        text = f"The settings' choice of channels is not used. {error}"
        st.toast(escape_markdown(text), icon=":material/warning:", duration="infinite")
        desk.step = replace(desk.step, settings=for_any_file(desk.by_hand))


def channel_controls(desk: Desk, opened: Opened) -> None:
    recording, treatment = opened.recording, opened.preview(desk.settings).treatment
    names, cleaning = recording.names, desk.settings.cleaning
    chosen = [names[index] for index in treatment.chosen]
    drawer = st.popover("Channels", width="stretch", key="denoise-channels", on_change="rerun")
    with drawer, st.container(width=600):
        st.multiselect(
            "Change these channels, and copy the others",
            [name for name, c in zip(names, recording.channels, strict=True) if c.calibrated],
            chosen,
            **desk.widget("channels", chosen, lambda new: desk.change(channels=new)),
        )
        if cleaning:
            eeg = [name for index, name in enumerate(names) if treatment.montage_of(index)]
            bad = [name for name in cleaning.bad if name in eeg]
            st.multiselect(
                "Bad channels, to rebuild from the others",
                eeg,
                bad,
                placeholder="Only those that cleaning finds",
                **desk.widget("bad", bad, lambda new: desk.change_cleaning(bad=tuple(new))),
            )
        if drawer.open:
            show_table(channel_table(treatment))


def more_controls(desk: Desk) -> None:
    """Its label counts the settings in it that are not at their defaults."""
    settings = desk.by_hand
    in_sight = KNOB_OPTIONS if has_knobs(settings) else ()
    count = sum(getattr(settings, name) != getattr(Settings, name) for name in _IN_MORE)
    count += sum(name not in in_sight for name in settings.options)
    label = f"More ({count})" if count and not desk.step.preset else "More"
    with st.popover(label, width="stretch", key="denoise-more"), st.container(width=400):
        if desk.step.preset:
            st.caption("Turn the paper's analysis off to change the noise level or the wavelet.")
        else:
            _sigma(desk)
            _transform(desk)
            _extras(desk)
            _method_options(desk)
        st.file_uploader(
            "Load settings (JSON)",
            max_upload_size=1,
            **desk.widget("settings-file", None, partial(_load_settings, desk)),
        )


def _sigma(desk: Desk) -> None:
    sigma, (left, right) = desk.settings.sigma, st.columns([3, 2])
    given = sigma if isinstance(sigma, float) else None
    kind = None if given is not None else str(sigma or "own")
    kinds = list(_SIGMA_LABELS)
    left.selectbox(
        "Noise level σ",
        kinds,
        kinds.index(kind) if kind else None,
        _SIGMA_LABELS.__getitem__,
        placeholder="Set by hand",
        **desk.widget("sigma", kind, lambda new: _set_sigma(desk, None if new == "own" else new)),
    )
    right.number_input(
        "or σ by hand",
        min_value=0.0,
        value=given,
        format="%g",
        placeholder="In its unit",
        **desk.widget("sigma-value", given, partial(_set_sigma, desk)),
    )


def _set_sigma(desk: Desk, sigma: float | str | None) -> None:
    desk.change(sigma=sigma, joint=desk.by_hand.joint and sigma not in SIGMAS_NOT_JOINT)


def _transform(desk: Desk) -> None:
    settings, (left, right) = desk.settings, st.columns(2)
    left.selectbox(
        "Wavelet",
        WAVELETS,
        WAVELETS.index(settings.wavelet) if settings.wavelet else None,
        placeholder="The method's",
        **desk.setting("wavelet"),
    )
    right.selectbox(
        "Boundary", BOUNDARIES, BOUNDARIES.index(settings.boundary), **desk.setting("boundary")
    )


def _extras(desk: Desk) -> None:
    settings, (left, right) = desk.settings, st.columns(2)
    offers, bands = METHODS[settings.method].offers, sorted({*_BANDS, settings.band or _BANDS[0]})
    left.number_input(
        "Only the first … samples",
        min_value=1,
        value=settings.first_samples,
        placeholder="All",
        **desk.setting("first_samples"),
    )
    right.selectbox(
        "Uncertainty band",
        bands,
        bands.index(settings.band) if settings.band else None,
        lambda level: f"{100 * level:g}%",
        placeholder="None",
        help="Pointwise limits, drawn around the result and saved beside it. For the adaptive "
        "method and the ESR, with Noise only, on channels taken one by one.",
        disabled="band" not in offers or settings.joint or bool(settings.cleaning),
        **desk.setting("band"),
    )
    allowed = "joint" in offers and not settings.band and settings.sigma not in SIGMAS_NOT_JOINT
    is_on = (allowed and settings.cleaning.noise) if settings.cleaning else settings.joint
    st.toggle(
        "Denoise the channels together",
        is_on,
        help="Uses what the channels have in common. For the adaptive method, with one σ for "
        "each channel and no band. Cleaning always does so where it can.",
        disabled=not allowed or bool(settings.cleaning),
        **desk.widget("joint", is_on, lambda new: desk.change(joint=new)),
    )


def _method_options(desk: Desk) -> None:
    def set_option(name: str, text: str) -> None:
        value = number_or_word(text.strip()) if text.strip() else None
        desk.change(options={**desk.by_hand.options, name: value})

    settings, columns = desk.settings, st.columns(3)
    for place, (name, default) in enumerate(METHODS[settings.method].options.items()):
        value = settings.options.get(name, "")
        text = value if isinstance(value, str) else json.dumps(value)
        columns[place % 3].text_input(
            _SYMBOLS.get(name, name),
            text,
            placeholder="From data" if default is None else str(default),
            **desk.widget(f"option-{name}", text, partial(set_option, name)),
        )


def _load_settings(desk: Desk, file: object) -> None:
    # A file that the server has dropped comes as a stub with no bytes.
    if isinstance(file, UploadedFile):
        settings = Settings.from_json(file.getvalue())
        desk.adopt(replace(desk.step, settings=settings, preset=False, reading=settings.reading))
