"""Colours, figures and summaries, for the dashboard, reports and notebooks. They take arrays.

`figures`, and the modules that make figures, load Plotly: the library imports them only to draw.
"""
