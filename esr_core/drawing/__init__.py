"""Colours, figures and summaries, for the dashboard, reports and notebooks. They take arrays.

`palette`, `text` and `summary` are light. The other modules load Plotly.
"""
