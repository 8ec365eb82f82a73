"""Mounts a JavaScript module from assets/ on the page."""

from typing import Any

import streamlit as st

# Modules come from the server's own route, so they can import each other with no build step.
_LOADER = """
export default function (component) {{
  const address = new URL("esr/assets/{name}.js", document.baseURI);
  const mounted = import(address).then((module) => module.default(component));
  return () => mounted.then((cleanUp) => cleanUp?.());
}}
"""


def mount(name: str, *, key: str, data: Any, **options: Any) -> Any:
    """Run the default export of assets/<name>.js as a Streamlit component.

    It has no shadow root, because Plotly keeps its styles in the document's head.
    """
    component = st.components.v2.component(
        f"esr_{name.replace('/', '_')}", js=_LOADER.format(name=name), isolate_styles=False
    )
    return component(key=key, data=data, **options)
