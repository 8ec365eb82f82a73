"""One verdict on a whole result, from messages that each saw only a step or a channel."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median
from typing import Any

from esr_core.cleaning.mains import Hum
from esr_core.workbench.report import ChannelReport, FileReport, Verdict, by_channel, counted

_ALMOST_NOTHING = "Almost nothing was removed"
_REPEATS_HEADLINE = re.compile(rf"^{_ALMOST_NOTHING} \(.*?\)\. ")
_HARM = ("A rhythm is being eaten", "Signal was removed")
_ASKS_FOR_MORE = (_ALMOST_NOTHING, 'sigma="per-level"')
_MOST_BAD_CHANNELS = 0.25
_MOST_REPAIRED = 0.5


def judged(report: FileReport, hum: Hum | None, notch: float | None, chosen: int) -> FileReport:
    """The report with its verdict, and without the warnings that the whole result belies.

    `hum` is the strongest in the original, and `notch` the frequency that was removed. The report
    may cover only some of the `chosen` channels.
    """
    only_shrunk = report.findings is None and notch is None
    channels = _agreeing(report.channels, only_shrunk=only_shrunk)
    said = [
        (channel.name, _REPEATS_HEADLINE.sub("", text))
        for channel in channels
        for text in channel.warnings
    ]
    grave = [
        *by_channel(pair for pair in said if pair[1].startswith(_HARM)),
        *_doubts(report, chosen),
    ]
    mild = _of_cleaning(report)
    mild += by_channel(pair for pair in said if not pair[1].startswith(_HARM))
    remedy = _commonest_remedy(channels)
    if hum and hum.frequency != notch:
        mild.append(_about_hum(hum, notch))
        remedy = {"notch": hum.frequency} if not grave or not remedy else remedy
    level = "warning" if grave else "note" if mild else "good"
    headline = _headline(report, channels, notch)
    return replace(
        report, channels=channels, verdict=Verdict(level, headline, (*grave, *mild), remedy)
    )


def _agreeing(channels: Sequence[ChannelReport], *, only_shrunk: bool) -> tuple[ChannelReport, ...]:
    """Advice to remove more gives way to any harm, and to the rest having removed plenty."""
    dropped: tuple[str, ...] = ()
    if _is_harmed(channels):
        dropped = _ASKS_FOR_MORE
    elif not only_shrunk or not _mostly_unchanged(channels):
        dropped = (_ALMOST_NOTHING,)
    agreeing = []
    for channel in channels:
        kept = tuple(w for w in channel.warnings if not any(words in w for words in dropped))
        remedy = channel.remedy if kept == channel.warnings else {}
        agreeing.append(replace(channel, warnings=kept, remedy=remedy))
    return tuple(agreeing)


def _of_cleaning(report: FileReport) -> list[str]:
    """Its warnings, with those that say the same of several channels as one."""
    names = {*report.left_alone, *(channel.name for channel in report.channels)}
    general, said = [], []
    for text in report.findings.warnings if report.findings else ():
        name, _, rest = text.partition(" is ")
        if name in names:
            said.append((name, rest[:1].upper() + rest[1:]))
        else:
            general.append(text)
    return general + by_channel(said)


def _is_harmed(channels: Sequence[ChannelReport]) -> bool:
    return any(text.startswith(_HARM) for channel in channels for text in channel.warnings)


def _mostly_unchanged(channels: Sequence[ChannelReport]) -> bool:
    said = [any(text.startswith(_ALMOST_NOTHING) for text in c.warnings) for c in channels]
    return 2 * sum(said) > len(said)


def _headline(report: FileReport, channels: Sequence[ChannelReport], notch: float | None) -> str:
    findings = report.findings
    # Only channels that are not cleaned as EEG have a σ.
    is_eeg = not any(channel.sigma for channel in channels)
    if findings and (findings.events or findings.highpass or (findings.hum and is_eeg)):
        return findings.sentence.removesuffix(".") + "."
    if not any(channel.removed_rms for channel in channels):
        return "Nothing was removed."
    if _mostly_unchanged(channels):
        return f"{_ALMOST_NOTHING}."
    share = median(channel.removed_share for channel in channels if channel.removed_rms)
    figure = f"{100 * share:.0f}" if share >= 0.1 else f"{100 * share:.2g}"
    amount = f"{figure}%" if share >= 1e-4 else "under 0.01%"
    what = f"noise and {notch:g} Hz hum" if notch else "noise"
    if _is_harmed(channels):
        return f"Removed {what}, and part of the signal too."
    where = " in the median channel" if len(channels) > 1 else ""
    return f"Removed {what}: {amount} of the variance{where}."


def _doubts(report: FileReport, count: int) -> list[str]:
    doubts = []
    if clipped := sum(channel.clipped for channel in report.channels):
        doubts.append(
            f"The file's range clipped {counted(clipped, 'sample')}. "
            "A new BDF, CSV or NPY file would hold them."
        )
    if report.findings is None:
        return doubts
    bad = len(report.findings.bad_channels)
    if bad > max(1, _MOST_BAD_CHANNELS * count):
        doubts.append(
            f"{bad} of {count} channels were rebuilt from the others, in whole or in part. "
            "They hold no signal of their own there."
        )
    if (share := share_repaired(report, count)) > _MOST_REPAIRED:
        doubts.append(f"Repairs cover {share:.0%} of the samples, so check the traces.")
    return doubts


def share_repaired(report: FileReport, channels: int) -> float:
    """The share of all samples that lie in a repair."""
    if report.findings is None or not report.seconds:
        return 0.0
    return min(1.0, report.findings.repaired_seconds / (report.seconds * channels))


def _about_hum(hum: Hum, notch: float | None) -> str:
    if notch:
        return f"The notch is at {notch:g} Hz, but the hum is at {hum.frequency} Hz."
    return f"Hum at {hum.frequency} Hz is still there. A notch at {hum.frequency} Hz removes it."


def _commonest_remedy(channels: Sequence[ChannelReport]) -> Mapping[str, Any] | None:
    votes = Counter(tuple(channel.remedy.items()) for channel in channels if channel.remedy)
    return dict(votes.most_common(1)[0][0]) if votes else None
