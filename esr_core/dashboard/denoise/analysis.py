"""Under the viewer: what the settings do to the channel in focus."""

import plotly.graph_objects as go
import streamlit as st

from esr_core.cleaning.spectra import BandShare, Spectrum
from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.lanes import Lane
from esr_core.dashboard.denoise.paper_report import show_paper_analysis
from esr_core.dashboard.denoise.traces import samples_before
from esr_core.dashboard.denoise.viewer import Shown
from esr_core.dashboard.denoise.wording import (
    axis_title,
    quantity,
    result_name,
    stretch,
)
from esr_core.dashboard.figures import show_figure
from esr_core.dashboard.messages import escape_markdown
from esr_core.drawing import palette, styles
from esr_core.drawing.figures import add_line, new_figure
from esr_core.drawing.spectra import Power, spectra_figure
from esr_core.drawing.text import escape_plotly
from esr_core.recordings import Recording
from esr_core.workbench.effect import Effect
from esr_core.workbench.report import pretty_unit

_HEIGHT = 300


def show_analysis(desk: Desk, shown: Shown) -> None:
    treatment, view = shown.preview.treatment, shown.view
    recording = treatment.recording
    channel, name = recording.channels[view.focus], escape_markdown(recording.names[view.focus])
    if reason := treatment.left_alone.get(view.focus):
        how = " To change it, add it under **Channels**." if channel.calibrated else ""
        st.info(f"{name} is left alone, as {escape_markdown(reason)}.{how}", icon=":material/info:")
        return
    middle = int(samples_before(channel, (view.begin + view.end) / 2))
    start, stop = shown.preview.measured_stretch(view.focus, middle)
    effect = shown.preview.effect(view.focus, start, stop)
    sigma, removed = (
        escape_markdown(quantity(value, channel.unit))
        for value in (effect.sigma, effect.removed_rms)
    )
    share = "over 99.9" if effect.removed_share > 0.999 else f"{100 * effect.removed_share:.3g}"
    with st.container(key="denoise-effect", horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"{name}, over {stretch(channel, start, stop)}: "
            + (f"noise level σ = **{sigma}**. Removed" if effect.sigma else "removed")
            + f" **{removed}** RMS, which is **{share}%** of the variance."
        )
        if treatment.montage_of(view.focus):
            _offer_bad(desk, recording.names[view.focus])
    if band := treatment.settings.band:
        st.caption(
            f"The shading is a pointwise {100 * band:g}% band. If it is thin, raise the gain. Its "
            "coverage is an average over time, and fails at jumps."
        )
    if "sigma" in shown.focus.curves:
        figure = _local_sigma(recording, shown.focus)
        show_figure(figure, key="noise-level", title="Noise level σ(t), over the stretch in view")
    if desk.step.preset:
        show_paper_analysis(channel, name)
    _show_spectra(effect, shown)


def _offer_bad(desk: Desk, name: str) -> None:
    bad = tuple(desk.by_hand.cleaning.bad) if desk.by_hand.cleaning else ()
    others = tuple(each for each in bad if each != name)
    st.button(
        escape_markdown(f"Unmark {name}" if name in bad else f"Mark {name} bad"),
        type="tertiary",
        icon=":material/flag:",
        help="A bad channel is rebuilt from the others.",
        on_click=lambda: desk.change_cleaning(bad=others if name in bad else (*bad, name)),
    )


def _local_sigma(recording: Recording, lane: Lane) -> go.Figure:
    unit, x = pretty_unit(lane.channel.unit), lane.window.times
    if recording.axis:
        x = recording.axis.values[samples_before(lane.channel, x).clip(max=len(lane.channel) - 1)]
    titles = axis_title(recording), f"σ ({unit})" if unit else "σ"
    figure = new_figure(x=escape_plotly(titles[0]), y=escape_plotly(titles[1]), height=200)
    add_line(figure, x, lane.curves["sigma"], styles.line("σ(t)", palette.REMOVED, 2))
    figure.update_xaxes(autorange="reversed" if x[0] > x[-1] else True)
    return figure.update_yaxes(rangemode="tozero")


def _show_spectra(effect: Effect, shown: Shown) -> None:
    channel, (left, right) = shown.focus.channel, st.columns([3, 2], gap="medium")
    with left:
        if before := _power(effect.before):
            figure = spectra_figure(
                before,
                _power(effect.after),
                _power(effect.removed),
                unit=pretty_unit(channel.unit),
                in_hertz=bool(channel.rate),
                edges=[edge for band in effect.bands for edge in (band.low, band.high)],
                name=result_name(shown.preview.treatment.settings),
            ).update_layout(uirevision=channel.rate or 1)
            show_figure(figure, key="spectrum", title="Spectrum")
            if effect.bands:
                st.caption("Dotted lines part the EEG bands.")
        else:
            st.caption("No unbroken stretch is long enough for a spectrum.")
    with right:
        if effect.bands:
            show_figure(_bands(effect.bands), key="bands", title="Power kept in each EEG band")
            st.caption("A band that is mostly noise or artefact should keep little.")
        else:
            st.caption("The EEG bands need a sampling rate, and a few seconds of varying signal.")


def _power(spectrum: Spectrum | None) -> Power | None:
    return (spectrum.frequencies, spectrum.density) if spectrum else None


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
