"""Plots that follow a slider while it is dragged.

A `Scene` turns a link's state into a `Picture`. The browser gets pictures from a plain route, with
no Streamlit rerun. When the pointer reaches a slider it also gets a sweep: key frames along that
slider, which it blends during the drag. On release it asks for the exact picture.
"""
