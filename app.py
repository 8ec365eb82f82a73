"""The dashboard. Start it with `esr`, or with `streamlit run app.py`."""

import streamlit as st

from esr_core.dashboard.messages import show_failure
from esr_core.dashboard.server import SHELL, routes

app = st.App(SHELL, routes=routes(), on_script_error=show_failure)
