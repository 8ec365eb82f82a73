"""The stretches of a recording that its report shows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape

import numpy as np

from esr_core.cleaning import KINDS, Event
from esr_core.recordings.model import Axis, Recording
from esr_core.workbench.plots import KEY, Trace, traces_plot
from esr_core.workbench.report import FileReport
from esr_core.workbench.treatment import Treatment

_SECONDS_SHOWN, _SAMPLES_SHOWN, _MOST_SAMPLES_SHOWN = 10, 2048, 2**16
_ROWS_SHOWN, _KINDS_SHOWN = 8, 4


def traces_section(treatment: Treatment, report: FileReport) -> Iterator[str]:
    events = report.findings.events if report.findings else ()
    yield "<h2>Traces</h2>"
    yield (
        f"<p>{KEY} Offsets are left out, and traces are cut off a row beyond their own. "
        "The figure under a name is "
        f"the height of its row.{' Repairs are shaded.' if events else ''}</p>"
    )
    first = treatment.recording.channels[treatment.chosen[0]]
    rate = first.rate or 1.0
    width = min(_SECONDS_SHOWN, _MOST_SAMPLES_SHOWN / rate) if first.rate else _SAMPLES_SHOWN
    width = max(width, _SAMPLES_SHOWN / 4 / rate)
    examples = [(_title(event, events), event) for event in _typical_of_kinds(events)]
    for title, event in [*examples, ("The middle of the recording", None)]:
        sample = treatment.span(treatment.chosen[0], None, None)[1] // 2
        middle = event.onset + event.duration / 2 if event else first.times(sample, sample + 1)[0]
        part = max((s for s in first.segments if s.onset <= middle), key=lambda s: s.onset)
        end = min(
            part.onset + (part.stop - part.start) / rate,
            max(part.onset + width, middle + width / 2),
        )
        begin = max(part.onset, end - width)
        if traces := list(_rows(treatment, event, begin, end)):
            names = {trace.name for trace in traces}
            inside = [e for e in events if e.onset < end and e.end > begin]
            shaded = [e for e in inside if e.kind != "channel" and names & set(e.channels)]
            yield f"<h3>{escape(title)}</h3>"
            yield traces_plot(traces, shaded, _axis_name(treatment.recording))


def _title(event: Event, events: Sequence[Event]) -> str:
    if event.kind == "channel":
        return f"{event.channels[0]}, rebuilt from the other channels"
    count = sum(other.kind == event.kind for other in events)
    which = f", one of {count:,}" if count > 1 else ""
    return f"{KINDS[event.kind].capitalize()} on {event.channels[0]}{which}"


def _typical_of_kinds(events: Sequence[Event]) -> list[Event]:
    """One of median length for each kind: a rebuilt channel first, then the commonest kinds."""
    by_kind = defaultdict(list)
    for event in events:
        by_kind[event.kind].append(event)
    kinds = sorted(by_kind, key=lambda kind: (kind != "channel", -len(by_kind[kind])))
    by_length = [sorted(by_kind[kind], key=lambda event: event.duration) for kind in kinds]
    return [each[len(each) // 2] for each in by_length[:_KINDS_SHOWN]]


def _rows(treatment: Treatment, event: Event | None, begin: float, end: float) -> Iterator[Trace]:
    """The channels that the event changed most, and a spread of the others, in the file's order."""
    recording, names = treatment.recording, treatment.recording.names
    axis = _own_axis(recording)
    own = [names.index(name) for name in event.channels[: _ROWS_SHOWN // 2]] if event else []
    others = _spread([i for i in treatment.chosen if i not in own], _ROWS_SHOWN - len(own))
    for index in sorted(own + others):
        channel, (start, stop) = recording.channels[index], treatment.span(index, begin, end)
        if start < stop:
            after = treatment.window(index, start, stop).samples
            x = axis.values[start:stop] if axis else channel.times(start, stop)
            yield Trace(names[index], channel.unit, x, channel.read(start, stop), after)


def _own_axis(recording: Recording) -> Axis | None:
    """The file's own x, such as a wavelength, where there is no time in seconds."""
    axis = recording.axis
    if axis is None or recording.channels[0].rate:
        return None
    if axis.values.dtype.kind != "M":
        return axis
    first = axis.values[0].astype("datetime64[D]")
    days = (axis.values - first) / np.timedelta64(1, "D")
    if days[-1] < 1000:
        return Axis(f"Days from {first}", "", days)
    return Axis("Year", "", 1970 + (days + first.astype(float)) / 365.2425)


def _axis_name(recording: Recording) -> str:
    if axis := _own_axis(recording):
        return f"{axis.name} ({axis.unit})" if axis.unit else axis.name
    return "Time (s)" if recording.channels[0].rate else "Sample"


def _spread(indices: list[int], most: int) -> list[int]:
    places = np.linspace(0, len(indices) - 1, min(most, len(indices)))
    return [indices[round(place)] for place in places]
