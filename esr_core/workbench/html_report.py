"""A self-contained page that shows what was found in one recording, and what was done."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterator
from html import escape

import numpy as np

from esr_core.cleaning import Event
from esr_core.cleaning.spectra import BANDS
from esr_core.workbench.drafts import encoded
from esr_core.workbench.findings import Findings, events_tsv
from esr_core.workbench.html_page import bullets, caution, page, table
from esr_core.workbench.html_traces import traces_section
from esr_core.workbench.plots import KEY, spectra_plot, timeline_plot
from esr_core.workbench.report import ChannelReport, FileReport, counted, listed, pretty_unit
from esr_core.workbench.treatment import Treatment

_EVENTS_LISTED = 500
_HIGHEST_EEG_HZ = 130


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
        caution() if any(map(treatment.montage_of, treatment.chosen)) else "",
        *traces_section(treatment, report),
        *_spectra(report),
        *(_repairs(treatment, findings) if findings else ()),
        "<h2>Channels</h2>",
        table([_channel_row(channel, findings) for channel in report.channels]),
        others and f"<h2>Notes</h2>{others}",
        "<details><summary>The settings file that makes this result again</summary>",
        f"<pre>{escape(treatment.settings.to_json())}</pre></details>",
    ]
    return page(name, body)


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
    yield f"<p>{KEY} The mean power of {counted(len(pairs), 'channel')}.</p>"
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
    unit = pretty_unit(channel.unit)
    if findings:
        count = sum(channel.name in event.channels for event in findings.events)
        row["Repairs"] = "rebuilt" if channel.name in findings.bad_channels else count
    else:
        row["σ"] = f"{channel.sigma:.3g} {unit}"
    row["Removed (RMS)"] = f"{float(f'{channel.removed_rms:.3g}'):g} {unit}"
    row |= {f"{b.title()} kept": f"{channel.kept[b]:.0%}" for b in BANDS if b in channel.kept}
    return row | {"Clipped": channel.clipped}
