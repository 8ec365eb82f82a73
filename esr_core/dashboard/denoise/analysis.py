"""Under the viewer: what denoising does to the channel in focus."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from esr_core.cleaning.spectra import BandShare, Spectrum
from esr_core.dashboard import palette
from esr_core.dashboard.denoise.desk import Opened
from esr_core.dashboard.denoise.lanes import View
from esr_core.dashboard.denoise.paper_report import show_paper_analysis
from esr_core.dashboard.denoise.traces import envelope, samples_before
from esr_core.dashboard.denoise.viewer import show_viewer
from esr_core.dashboard.denoise.wording import pretty_unit, quantity, stretch
from esr_core.dashboard.figures import new_figure, show_figure
from esr_core.dashboard.messages import escape_markdown, escape_plotly, show_failure
from esr_core.errors import EsrError
from esr_core.recordings import Channel
from esr_core.workbench.effect import Effect
from esr_core.workbench.settings import Settings

_HEIGHT = 300
_SPECTRUM_BINS = 1024
_DECIBELS_SHOWN = 25


@st.fragment
def show_signals(opened: Opened, settings: Settings, *, preset: bool) -> None:
    """A fragment, so that paging and zooming redraw nothing else."""
    view = show_viewer(opened, settings)
    if view is None:
        return
    channel = opened.recording.channels[view.focus]
    name = escape_markdown(opened.recording.names[view.focus])
    if view.focus not in settings.chosen(opened.recording):
        reason = escape_markdown(channel.left_alone or "not chosen")
        how = " To denoise it, add it under **Channels**." if channel.calibrated else ""
        st.info(f"{name} is left alone, as {reason}.{how}", icon=":material/info:")
        return
    try:
        if preset:
            show_paper_analysis(channel, name)
        _show_effect(opened, settings, view, name)
    except EsrError as error:
        show_failure(error)


def _show_effect(opened: Opened, settings: Settings, view: View, name: str) -> None:
    channel, preview = opened.recording.channels[view.focus], opened.preview(settings)
    middle = int(samples_before(channel, (view.begin + view.end) / 2))
    start, stop = preview.measured_stretch(view.focus, middle)
    effect = preview.effect(view.focus, start, stop)
    sigma, removed = (
        escape_markdown(quantity(value, channel.unit))
        for value in (effect.sigma, effect.removed_rms)
    )
    with st.container(key="denoise-effect"):
        st.markdown(
            f"{name}, over {stretch(channel, start, stop)}: noise level σ = **{sigma}**. Removed "
            f"**{removed}** RMS, which is **{100 * effect.removed_share:.3g}%** of the variance."
        )
        for warning in effect.warnings:
            st.warning(escape_markdown(warning), icon=":material/warning:")
    left, right = st.columns([3, 2], gap="medium")
    with left:
        if effect.before:
            show_figure(_spectra(effect, channel), key="spectrum", title="Spectrum")
            if effect.bands:
                st.caption("Dotted lines part the EEG bands.")
        else:
            st.caption("No unbroken stretch is long enough for a spectrum.")
    with right:
        if effect.bands:
            show_figure(_bands(effect.bands), key="bands", title="Power kept in each EEG band")
            st.caption("A band that is mostly noise should keep little.")
        else:
            st.caption("The EEG bands need a sampling rate, and a few seconds of varying signal.")


def _spectra(effect: Effect, channel: Channel) -> go.Figure:
    unit = escape_plotly(pretty_unit(channel.unit) or "unit")
    figure = new_figure(
        x="Frequency (Hz)" if channel.rate else "Frequency (cycles per sample)",
        y=f"Power (dB re 1 {unit}²{'/Hz' if channel.rate else ''})",
        height=_HEIGHT,
    )
    curves = [
        ("Removed", effect.removed, palette.REMOVED, 1.2),
        ("Original", effect.before, palette.ORIGINAL, 2.6),
        ("Denoised", effect.after, palette.DENOISED, 1.6),
    ]
    for rank, (name, power, color, width) in enumerate(curves):
        if power:
            line = {"color": color, "width": width}
            x, y = _in_decibels(power)
            figure.add_scatter(x=x, y=y, name=name, mode="lines", line=line, legendrank=rank or 3)
            if name == "Original" and np.isfinite(y).any():
                low = np.nanpercentile(y, 5) - _DECIBELS_SHOWN
                figure.update_yaxes(range=[low, np.nanmax(y) + 5], zeroline=False)
    figure.update_traces(hovertemplate="%{y:.1f} dB")
    edges = sorted({edge for band in effect.bands for edge in (band.low, band.high)})
    dotted = {"color": palette.translucent(palette.GUIDE, 0.6), "width": 1, "dash": "dot"}
    shapes = [
        {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": dotted}
        for x in edges
    ]
    figure.update_xaxes(showgrid=not edges)
    return figure.update_layout(hovermode="x unified", shapes=shapes, uirevision=channel.rate or 1)


def _in_decibels(power: Spectrum) -> tuple[np.ndarray, np.ndarray]:
    frequencies, density = power.frequencies[1:], power.density[1:]
    if density.size > 2 * _SPECTRUM_BINS:
        cuts = np.linspace(0, density.size, _SPECTRUM_BINS + 1).astype(np.intp)
        frequencies, density = envelope(frequencies, cuts), envelope(density, cuts)
    return frequencies, 10 * np.log10(np.where(density > 0, density, np.nan))


def _bands(bands: tuple[BandShare, ...]) -> go.Figure:
    figure = new_figure(x="Power kept (%)", y="", height=_HEIGHT)
    kept = [100 * band.kept for band in bands]
    figure.add_bar(
        x=kept,
        y=[f"{band.name.title()} {band.low:g}–{band.high:.3g} Hz" for band in bands],
        name="Power kept",
        orientation="h",
        width=0.6,
        marker={"color": [palette.BIAS if band.eaten else palette.DENOISED for band in bands]},
        text=[f"{band.kept:.0%}" + (" · eaten" if band.eaten else "") for band in bands],
        textposition="auto",
        insidetextfont={"color": "white"},
        hoverinfo="skip",
    )
    figure.update_xaxes(range=[0, max(100, *kept)], fixedrange=True)
    return figure.update_yaxes(
        autorange="reversed", fixedrange=True, showline=False, ticksuffix=" "
    )
