"""Quantities as the page writes them."""

from collections.abc import Mapping, Sequence

import streamlit as st

from esr_core.dashboard.denoise.traces import time_span
from esr_core.dashboard.messages import escape_markdown
from esr_core.recordings import Channel, Recording
from esr_core.workbench.report import counted, pretty_unit
from esr_core.workbench.settings import Settings


def describe(recording: Recording) -> str:
    facts = [recording.format, counted(len(recording.channels), "channel")]
    rates = sorted({channel.rate for channel in recording.channels if channel.rate})
    if rates and (recording.axis is None or rates[0] >= 1):
        facts.append("–".join(f"{rate:g}" for rate in dict.fromkeys([rates[0], rates[-1]])) + " Hz")
        begin, end = time_span(max(recording.channels, key=len))
        facts.append(duration(end - begin))
    elif recording.channels:
        facts.append(counted(max(map(len, recording.channels)), "sample"))
    if recording.annotations:
        facts.append(counted(len(recording.annotations), "annotation"))
    return " · ".join(facts)


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.3g} s"
    minutes, seconds = divmod(round(seconds), 60)
    parts = zip((*divmod(minutes, 60), seconds), ("h", "min", "s"), strict=True)
    return " ".join(f"{count} {unit}" for count, unit in parts if count)


def axis_title(recording: Recording) -> str:
    if axis := recording.axis:
        return f"{axis.name} ({axis.unit})" if axis.unit else axis.name
    return "Time (s)" if max(recording.channels, key=len).rate else "Sample"


def result_name(settings: Settings) -> str:
    return "Cleaned" if settings.cleaning else "Denoised"


def show_table(rows: Sequence[Mapping[str, object]]) -> None:
    """Every cell is plain text."""
    st.table([{name: escape_markdown(cell) for name, cell in row.items()} for row in rows])


def stretch(channel: Channel, start: int, stop: int) -> str:
    if stop - start == len(channel):
        return "the whole channel"
    if channel.rate is None:
        return f"samples {start:,} to {stop:,}"
    begin, end = channel.times(start, start + 1)[0], channel.times(stop - 1, stop)[0]
    return f"{begin:,.0f} to {end:,.0f} s"


def quantity(value: float, unit: str) -> str:
    digits = f"{value:,.0f}" if 100 <= value < 1e7 else f"{value:.3g}"
    return f"{digits} {pretty_unit(unit)}".strip()


def file_size(count: int) -> str:
    return f"{count / 1e6:,.1f} MB" if count >= 1e5 else f"{count / 1e3:.1f} kB"
