"""Compare: a simulation study of the methods, as in the paper."""

import streamlit as st

from esr_core.dashboard import ASSETS
from esr_core.dashboard.compare.closer_look import choose_case, show_errors, show_fits
from esr_core.dashboard.compare.controls import follow_link, study_controls
from esr_core.dashboard.compare.presets import (
    OPENING_STUDY,
    PAPER_BOX_PLOTS_NOTE,
    PAPER_BOX_PLOTS_STUDY,
)
from esr_core.dashboard.compare.session import current_session
from esr_core.dashboard.compare.table import live_table

st.html(ASSETS / "compare.css")
session = current_session(OPENING_STUDY)
follow_link(session)

with st.container(key="compare_page"):
    with st.container(key="compare_controls"):
        study_controls(session)

    with st.container(key="compare_results"):
        st.header("Which method comes closest?")
        if session.study == PAPER_BOX_PLOTS_STUDY:
            st.caption(PAPER_BOX_PLOTS_NOTE)
        progress = session.look(wait=0.3 if session.progress is None else 0)
        live_table(session, progress)

        results = progress.results
        if results.cases and session.stage(progress) > 0:
            st.subheader("One case in detail")
            case, reference = choose_case(results)
            show_errors(results, case, reference)

        if results.cases and not session.running:
            st.subheader("One replication's fits")
            show_fits(results, case)
