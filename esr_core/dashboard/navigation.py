"""The dashboard's pages."""

import streamlit as st

from esr_core.dashboard import APP_FOLDER

PAGES = ("explore", "learn", "denoise", "compare")


def page(name: str) -> st.Page:
    path = APP_FOLDER / "pages" / f"{name}.py"
    return st.Page(path, title=name.title(), default=name == PAGES[0])
