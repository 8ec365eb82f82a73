"""The panel in which a study is chosen."""

from typing import Any

import streamlit as st

from esr_core.dashboard.compare.budget import MOST_SECONDS, estimated_seconds
from esr_core.dashboard.compare.presets import OPENING, PRESETS
from esr_core.dashboard.compare.session import Session
from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.signals import FUNCTIONS, NOISES
from esr_core.study import plan_study
from esr_core.wavelets.transform import WAVELETS

_SIZES = (128, 256, 512, 1024, 2048, 4096)
_SNRS = (0.2, 0.5, 1.0, 2.0, 3.0, 7.0)
_OWN_WAVELET = "Default"
_USUAL = {"noise": "gaussian", "wavelet": _OWN_WAVELET}
_NOISE_HELP = "\n".join(f"- **{kind.capitalize()}**: {text}" for kind, text in NOISES.items())
_WAVELET_HELP = "The default is the paper's db10. The adaptive method always uses its own wavelets."


def follow_link(session: Session) -> None:
    """Fill in the panel and start the study that a link such as ?preset=paper-boxplots names."""
    name = st.query_params.pop("preset", None)
    if name is None:
        return
    if name not in PRESETS:
        st.info("This link names no known study, so the usual one is shown.")
        return
    for choice, value in PRESETS[name].items():
        st.session_state[_key(choice)] = value
    for choice, value in _USUAL.items():
        st.session_state[_key(choice)] = value
    session.start(plan_study(**PRESETS[name]))


@st.fragment
def study_controls(session: Session) -> None:
    """Nothing runs until the button is pressed, and the button refuses too large a study."""
    choices = _choices()
    try:
        study = plan_study(**choices)
    except EsrError as error:
        st.button("Run study", type="primary", width="stretch", disabled=True)
        st.caption(str(error))
        return
    seconds = estimated_seconds(study)
    too_large = seconds > MOST_SECONDS
    if st.button("Run study", type="primary", width="stretch", disabled=too_large):
        session.start(study)
        st.rerun()
    if too_large:
        fitting = int(study.replications * MOST_SECONDS / seconds)
        advice = f"Take at most {fitting} replications" if fitting > 1 else "Choose less"
        st.warning(
            f"This is too much work for a shared server. {advice}, or use the command below."
        )
    else:
        st.caption(f"{len(study.runs) * study.replications:,} fits, about {max(seconds, 1):.0f} s.")
    with st.expander("As a command", expanded=too_large):
        st.code(_command(choices), language=None, wrap_lines=True)
        st.caption("`esr study --paper` reruns the paper's tables beside the published values.")


def _key(name: str) -> str:
    return f"compare_{name}"


def _kept(name: str) -> dict[str, Any]:
    """A widget's keywords. It starts as in the opening study, and outlives a change of page."""
    st.session_state.setdefault(_key(name), (_USUAL | OPENING)[name])
    return {"key": _key(name), "persist_state": "session"}


def _several(label: str, name: str, options: Any, **more: Any) -> list[Any]:
    chosen = st.pills(label, options, selection_mode="multi", **_kept(name), **more)
    return [option for option in options if option in chosen]


def _choices() -> dict[str, Any]:
    summaries = "\n".join(f"- **{row.label}**: {row.summary}" for row in METHODS.values())
    choices: dict[str, Any] = {
        "methods": _several(
            "Methods", "methods", list(METHODS), format_func=_method_label, help=summaries
        ),
        "functions": _several("Test functions", "functions", FUNCTIONS, format_func=str.title),
        "sizes": _several("Length n", "sizes", _SIZES),
        "snrs": _several("SNR = SD(f)/σ", "snrs", _SNRS, format_func="{:g}".format),
    }
    with st.container(horizontal=True, key="compare_numbers"):
        noise = st.selectbox(
            "Noise", NOISES, format_func=str.capitalize, help=_NOISE_HELP, **_kept("noise")
        )
        wavelet = st.selectbox(
            "Wavelet", [_OWN_WAVELET, *WAVELETS], help=_WAVELET_HELP, **_kept("wavelet")
        )
        replications = st.number_input("Replications", 2, 1000, step=10, **_kept("replications"))
        seed = st.number_input("Seed", 0, 2**32 - 1, **_kept("seed"))
    wavelet = None if wavelet == _OWN_WAVELET else wavelet
    if noise != _USUAL["noise"]:
        choices["noise"] = noise
    return choices | {"wavelet": wavelet, "replications": replications, "seed": seed}


def _method_label(name: str) -> str:
    return METHODS[name].label


def _command(choices: dict[str, Any]) -> str:
    flags = {"sizes": "n", "snrs": "snr"}
    words = ["esr study"]
    for name, value in choices.items():
        if value is not None:
            text = ",".join(map(str, value)) if isinstance(value, list) else value
            words.append(f"--{flags.get(name, name)} {text}")
    return " ".join(words)
