"""The verdict, the viewer, the ESR's sliders and the analysis, which follow the view together."""

import streamlit as st

from esr_core.cleaning import CAUTION
from esr_core.dashboard.denoise.analysis import show_analysis
from esr_core.dashboard.denoise.arrival import offer_explore
from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.first_view import first_view
from esr_core.dashboard.denoise.knobs import has_knobs, show_knobs
from esr_core.dashboard.denoise.verdict import show_verdict
from esr_core.dashboard.denoise.viewer import show_viewer
from esr_core.dashboard.messages import show_failure
from esr_core.errors import EsrError


@st.fragment
def show_stage(desk: Desk) -> None:
    """A fragment, so that paging, zooming and dragging redraw nothing else.

    Streamlit keeps a fragment's arguments, so the file is not one of them.
    """
    if (opened := desk.opened) is None or desk.refusal or not (desk.is_recorded or desk.dragging):
        st.rerun()
    with st.container(key="denoise-row", horizontal=True):
        # The verdict is beside the sliders, so that its warnings cannot move them during a drag.
        with st.container():
            top = st.container(key="denoise-verdict")
            if not opened.view:
                with top, st.spinner("Cleaning…"):
                    opened.view = first_view(opened.preview(desk.settings).treatment)
            shown = show_viewer(desk, opened)
            if (cleaning := desk.settings.cleaning) and cleaning.artefacts:
                st.caption(CAUTION)
        tunable = has_knobs(desk.settings) and not desk.step.preset
        side = st.container(key="denoise-side") if tunable else None
    with top:
        show_verdict(desk, opened, shown)
    try:
        with side or st.container():
            if side and not shown.failure:
                show_knobs(desk, opened, shown.view)
            if side:
                offer_explore(desk, opened, shown.view)
        if shown.is_ready:
            show_analysis(desk, shown)
        if not side:
            offer_explore(desk, opened, shown.view)
    except EsrError as error:
        show_failure(error)
