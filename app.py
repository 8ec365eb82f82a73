"""The dashboard. Start it with `esr`, or with `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware

from esr_core.dashboard.messages import show_failure
from esr_core.dashboard.server import SHELL, routes
from esr_core.dashboard.static_cache import StaticCache
from esr_core.dashboard.upload_gate import UploadGate

app = st.App(
    SHELL,
    routes=routes(),
    middleware=[Middleware(StaticCache), Middleware(UploadGate)],
    on_script_error=show_failure,
)
