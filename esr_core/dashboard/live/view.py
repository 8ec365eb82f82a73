"""Puts a scene on a Streamlit page."""

from typing import Any

import streamlit as st

from esr_core.dashboard import ASSETS
from esr_core.dashboard.components import mount


def show_scene(
    name: str, *, layout: str, extra: dict[str, Any] | None = None, **callbacks: Any
) -> Any:
    """`layout` names the file in assets/live/ that arranges the slots."""
    for sheet in ("inputs", "plots", "layouts", "explore"):
        st.html(ASSETS / "live" / f"{sheet}.css")
    markup = (ASSETS / "live" / f"{layout}.html").read_text(encoding="utf-8")
    data = {"scene": name, "markup": markup, **(extra or {})}
    return mount("live/live", key=f"live-{name}", data=data, **callbacks)
