"""Words in plots."""

import html


def escape_plotly(text: object) -> str:
    """`text`, safe to put in a Plotly title, label, legend entry or hover template."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")
