"""A self-contained page that shows what was found in one recording, and what was done."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape

import numpy as np

from esr_core.cleaning import Event
from esr_core.cleaning.spectra import BANDS
from esr_core.workbench.drafts import encoded
from esr_core.workbench.findings import Findings, events_tsv
from esr_core.workbench.html_page import bullets, caution, page, table
from esr_core.workbench.plots import Trace, spectra_plot, timeline_plot, traces_plot
from esr_core.workbench.report import ChannelReport, FileReport, counted, listed
from esr_core.workbench.treatment import Treatment

_SECONDS_SHOWN, _SAMPLES_SHOWN, _MOST_SAMPLES_SHOWN = 10, 2048, 2**16
_ROWS_SHOWN, _KINDS_SHOWN, _EVENTS_LISTED = 8, 4, 500
_HIGHEST_EEG_HZ = 130
_KEY = '<b class="before">Grey</b> is the original and <b class="after">blue</b> the result.'


def html_report(treatment: Treatment, report: FileReport, name: str) -> str:
    """`report` is of the whole recording under this treatment."""
    verdict, findings = report.verdict, report.findings
    facts = [treatment.recording.format, report.summary]
    facts += [f"{report.seconds:,.0f} s"] if report.seconds and report.seconds >= 1 else []
    others = bullets(text for text in report.messages if text not in verdict.details)
    body = [
        f'<p class="faint">{escape(" · ".join(facts))}</p>',
        f'<div class="box {verdict.level}"><p><b>{escape(verdict.headline)}</b></p>',
        f"{bullets(verdict.details)}</div>",
        caution() if findings else "",
        *_traces(treatment, report),
        *_spectra(report),
        *(_repairs(treatment, findings) if findings else ()),
        "<h2>Channels</h2>",
        table([_channel_row(channel, findings) for channel in report.channels]),
        others and f"<h2>Notes</h2>{others}",
        "<details><summary>The settings file that makes this result again</summary>",
        f"<pre>{escape(treatment.settings.to_json())}</pre></details>",
    ]
    return page(name, body)


def _traces(treatment: Treatment, report: FileReport) -> Iterator[str]:
    events = report.findings.events if report.findings else ()
    yield "<h2>Traces</h2>"
    yield (
        f'<p class="faint">{_KEY} Each is drawn around its own median. The figure under a name is '
        f"the height of its row.{' Repairs are shaded.' if events else ''}</p>"
    )
    first = treatment.recording.channels[treatment.chosen[0]]
    rate = first.rate or 1.0
    width = min(_SECONDS_SHOWN, _MOST_SAMPLES_SHOWN / rate) if first.rate else _SAMPLES_SHOWN
    width = max(width, _SAMPLES_SHOWN / 4 / rate)
    examples = [
        (f"The longest repair of the kind “{e.kind}”", e) for e in _longest_of_kinds(events)
    ]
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
            yield traces_plot(traces, shaded, "Time (s)" if first.rate else "Sample")


def _longest_of_kinds(events: Sequence[Event]) -> list[Event]:
    """One for each kind, the commonest kinds first, and a repaired channel before all."""
    by_kind = defaultdict(list)
    for event in events:
        by_kind[event.kind].append(event)
    kinds = sorted(by_kind, key=lambda kind: (kind != "channel", -len(by_kind[kind])))
    return [max(by_kind[kind], key=lambda event: event.duration) for kind in kinds[:_KINDS_SHOWN]]


def _rows(treatment: Treatment, event: Event | None, begin: float, end: float) -> Iterator[Trace]:
    """Some of the event's channels, and a spread of the others, in the file's order."""
    recording, names = treatment.recording, treatment.recording.names
    own = [index for index in treatment.chosen if event and names[index] in event.channels]
    own = _spread(own, _ROWS_SHOWN - 3)
    others = _spread([i for i in treatment.chosen if i not in own], _ROWS_SHOWN - len(own))
    for index in sorted(own + others):
        channel, (start, stop) = recording.channels[index], treatment.span(index, begin, end)
        if start < stop:
            after = treatment.window(index, start, stop).samples
            times, before = channel.times(start, stop), channel.read(start, stop)
            yield Trace(names[index], channel.unit, times, before, after)


def _spread(indices: list[int], most: int) -> list[int]:
    places = np.linspace(0, len(indices) - 1, min(most, len(indices)))
    return [indices[round(place)] for place in places]


def _spectra(report: FileReport) -> Iterator[str]:
    """Of the largest set of channels that share their frequencies."""
    alike = defaultdict(list)
    for channel in report.channels:
        if (before := channel.before) and (after := channel.after) and before.density[1:].any():
            alike[before.frequencies.tobytes(), after.density.size, channel.unit].append(
                (before, after)
            )
    if not alike:
        return
    pairs = max(alike.values(), key=len)
    frequencies = pairs[0][0].frequencies
    is_eeg = report.findings and report.findings.highpass
    shown = (frequencies > 0) & (frequencies <= (_HIGHEST_EEG_HZ if is_eeg else np.inf))
    with np.errstate(divide="ignore"):
        curves = 10 * np.log10(np.mean([[b.density, a.density] for b, a in pairs], axis=0))
    yield "<h2>Spectrum</h2>"
    yield f'<p class="faint">{_KEY} The mean power of {counted(len(pairs), "channel")}.</p>'
    unit = "Hz" if report.seconds else "cycles per sample"
    yield spectra_plot(frequencies[shown], curves[0, shown], curves[1, shown], unit)


def _repairs(treatment: Treatment, findings: Findings) -> Iterator[str]:
    yield "<h2>Repairs</h2>"
    if not findings.events and not findings.undone:
        yield "<p>No artefact was found.</p>"
        return
    if findings.events:
        channel = treatment.recording.channels[treatment.chosen[0]]
        limits = channel.times(0, 1)[0], channel.times(len(channel) - 1)[0]
        yield timeline_plot(findings.events, limits)
    content = b64encode(encoded(events_tsv(findings))).decode()
    link = f'download="events.tsv" href="data:text/tab-separated-values;base64,{content}"'
    yield f"<p><a {link}>Save all events as TSV</a></p>"
    for title, events in (("made", findings.events), ("undone", findings.undone)):
        if events:
            more = f": the first {_EVENTS_LISTED}" if len(events) > _EVENTS_LISTED else ""
            yield f"<details><summary>{counted(len(events), 'repair')} {title}{more}</summary>"
            yield table([_event_row(event) for event in events[:_EVENTS_LISTED]]) + "</details>"


def _event_row(event: Event) -> dict[str, object]:
    return {
        "Onset (s)": f"{event.onset:.2f}",
        "Duration (s)": f"{event.duration:.3g}" if event.duration < 100 else round(event.duration),
        "Kind": event.kind,
        "Channels": listed(event.channels),
    }


def _channel_row(channel: ChannelReport, findings: Findings | None) -> dict[str, object]:
    row: dict[str, object] = {"Channel": channel.name}
    if findings:
        count = sum(channel.name in event.channels for event in findings.events)
        row["Repairs"] = "rebuilt" if channel.name in findings.bad_channels else count
    else:
        row["σ"] = f"{channel.sigma:.3g} {channel.unit}"
    row["Removed (RMS)"] = f"{float(f'{channel.removed_rms:.3g}'):g} {channel.unit}"
    row |= {f"{b.title()} kept": f"{channel.kept[b]:.0%}" for b in BANDS if b in channel.kept}
    return row | {"Clipped": channel.clipped}
