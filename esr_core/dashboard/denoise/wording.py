"""Quantities as the page writes them."""

from esr_core.dashboard.denoise.traces import time_span
from esr_core.recordings import Channel, Recording
from esr_core.workbench.report import counted


def describe(recording: Recording) -> str:
    facts = [recording.format, counted(len(recording.channels), "channel")]
    if rates := sorted({channel.rate for channel in recording.channels if channel.rate}):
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


def stretch(channel: Channel, start: int, stop: int) -> str:
    if stop - start == len(channel):
        return "the whole channel"
    if channel.rate is None:
        return f"samples {start:,} to {stop:,}"
    begin, end = channel.times(start, start + 1)[0], channel.times(stop - 1, stop)[0]
    return f"{begin:,.0f} to {end:,.0f} s"


def pretty_unit(unit: str) -> str:
    return "µV" if unit in ("uV", "uv", "μV") else unit


def quantity(value: float, unit: str) -> str:
    digits = f"{value:,.0f}" if 100 <= value < 1e7 else f"{value:.3g}"
    return f"{digits} {pretty_unit(unit)}".strip()


def file_size(count: int) -> str:
    return f"{count / 1e6:,.1f} MB" if count >= 1e5 else f"{count / 1e3:.1f} kB"
