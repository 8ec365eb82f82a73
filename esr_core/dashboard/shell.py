"""The script that Streamlit runs: what every page shares, then the page itself."""

import streamlit as st

from esr_core.dashboard import ASSETS
from esr_core.dashboard.components import mount
from esr_core.dashboard.messages import show_failure
from esr_core.dashboard.navigation import PAGES, page

st.set_page_config(page_icon=ASSETS / "icon.svg", layout="wide")
st.logo(ASSETS / "logo.svg", size="large")
st.html(ASSETS / "shell.css")
st.html(ASSETS / "projector.css")
mount("shell", key="shell", data=None)

pages = [page(name) for name in PAGES]
try:
    st.navigation(pages, position="top").run()
except Exception as error:
    show_failure(error)
