"""Goes through the chosen channels, whole or over a stretch, and reports on them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from esr_core.cleaning.mains import find_hum
from esr_core.workbench.channels import untouched
from esr_core.workbench.cleaned import Cleaned, joined
from esr_core.workbench.eeg import EegGroup
from esr_core.workbench.effect import Effect, measure_effect
from esr_core.workbench.findings import Findings, combined
from esr_core.workbench.report import ChannelReport, FileReport, listed
from esr_core.workbench.spool import Spool
from esr_core.workbench.treatment import Group, Treatment
from esr_core.workbench.verdict import judged

# Called with the share of the work that is done.
Progress = Callable[[float], object]
# Of a group's work, the part that comes before its channels are written.
_SHARE_OF_BLOCKS = 0.9


class Pass:
    """One pass over a whole recording. It holds one channel, or one block of many, at a time."""

    def __init__(
        self, treatment: Treatment, progress: Progress | None = None, scratch: Path | None = None
    ) -> None:
        self._treatment, self._progress, self._scratch = treatment, progress, scratch
        self._reports: dict[int, ChannelReport] = {}
        self._found: list[Findings] = []
        self._done = 0.0

    def channels(self) -> Iterator[tuple[int, Cleaned, Findings | None]]:
        """Each chosen channel whole, and if it is cleaned as EEG, the findings that reach it."""
        treatment = self._treatment
        for group in treatment.groups:
            yield from self._of_group(group, [i for i in group.indices if i in treatment.chosen])
        for index in treatment.chosen:
            if index not in self._reports:
                yield self._measured(index, treatment.window(index), None)
                self._advance(1)

    def report(self, clipped: Mapping[int, int], notes: Iterable[str]) -> FileReport:
        """Once `channels` is used up."""
        reports = {i: replace(r, clipped=clipped.get(i, 0)) for i, r in self._reports.items()}
        findings = self._treatment.gathered(self._found)
        return _file_report(self._treatment, reports, findings, notes, (None, None))

    def _of_group(
        self, group: Group, indices: list[int]
    ) -> Iterator[tuple[int, Cleaned, Findings | None]]:
        found: list[Findings] = []
        outlines: dict[int, list[Cleaned]] = {index: [] for index in indices}
        with closing(Spool(len(indices), group.length, self._scratch)) as spool:
            for piece in group.pieces():
                found.append(piece.findings)
                for row, index in enumerate(indices):
                    part = piece.channels[index]
                    spool.put(row, part.start, part.samples)
                    outlines[index].append(replace(part, samples=part.samples[:0].copy()))
                self._advance(_SHARE_OF_BLOCKS * len(indices) * part.samples.size / group.length)
            self._found.append(findings := combined(found))
            for row, index in enumerate(indices):
                whole = replace(joined(outlines[index]), samples=spool.take(row))
                channel = self._treatment.recording.channels[index]
                if group.length < len(channel):
                    whole = joined([whole, untouched(channel, group.length, len(channel))])
                own = findings.reaching(self._treatment.recording.names[index])
                yield self._measured(index, whole, own if isinstance(group, EegGroup) else None)
                self._advance(1 - _SHARE_OF_BLOCKS)

    def _measured(
        self, index: int, cleaned: Cleaned, findings: Findings | None
    ) -> tuple[int, Cleaned, Findings | None]:
        treatment = self._treatment
        treated = cleaned.part(*treatment.span(index, None, None))
        effect = measure_effect(treatment.recording.channels[index], treated, findings)
        self._reports[index] = _channel_report(treatment, index, effect)
        return index, cleaned, findings

    def _advance(self, channels: float) -> None:
        self._done += channels
        if self._progress:
            self._progress(min(1.0, self._done / len(self._treatment.chosen)))


def assess(
    treatment: Treatment,
    begin: float | None = None,
    end: float | None = None,
    indices: Iterable[int] | None = None,
    progress: Progress | None = None,
) -> FileReport:
    """The report on some channels between two times in seconds, or on all. Nothing is written."""
    if begin is None and end is None and indices is None:
        whole = Pass(treatment, progress)
        for _ in whole.channels():
            pass
        return whole.report({}, ())
    reports = {}
    for index in treatment.chosen if indices is None else indices:
        start, stop = treatment.span(index, begin, end)
        if index in treatment.chosen and start < stop:
            effect = treatment.effect(index, start, stop)
            reports[index] = _channel_report(treatment, index, effect)
    return _file_report(treatment, reports, treatment.found(begin, end), (), (begin, end))


def _channel_report(treatment: Treatment, index: int, effect: Effect) -> ChannelReport:
    return ChannelReport(
        treatment.recording.names[index],
        treatment.recording.channels[index].unit,
        effect.sigma,
        effect.removed_rms,
        {band.name: band.kept for band in effect.bands},
        effect.warnings,
        removed_share=effect.removed_share,
        remedy=effect.remedy,
        before=effect.before,
        after=effect.after,
    )


def _file_report(
    treatment: Treatment,
    reports: Mapping[int, ChannelReport],
    findings: Findings,
    notes: Iterable[str],
    times: tuple[float | None, float | None],
) -> FileReport:
    recording, names = treatment.recording, treatment.recording.names
    rates = {index: rate for index in reports if (rate := recording.channels[index].rate)}
    spans = {index: treatment.span(index, *times) for index in rates}
    report = FileReport(
        tuple(reports[index] for index in sorted(reports)),
        {names[index]: reason for index, reason in treatment.left_alone.items()},
        (*recording.warnings, *notes, *_notes(treatment)),
        findings if treatment.settings.cleaning else None,
        seconds=max(((b - a) / rates[i] for i, (a, b) in spans.items()), default=None),
    )
    hums = (find_hum(power) for index in rates if (power := reports[index].before))
    hum = max(filter(None, hums), key=lambda hum: hum.decibels, default=None)
    notch = findings.hum if treatment.settings.cleaning else treatment.settings.notch
    return judged(report, hum, notch, len(treatment.chosen))


def _notes(treatment: Treatment) -> Iterator[str]:
    recording, first = treatment.recording, treatment.settings.first_samples
    if first and any(len(recording.channels[index]) > first for index in treatment.chosen):
        yield f"Only the first {first:,} samples are denoised. The rest are as they were."
    groups = [group for group in treatment.groups if isinstance(group, EegGroup)]
    if raised := [i for group in groups for i in group.offsets if i in treatment.chosen]:
        yield (
            f"{listed([recording.names[index] for index in raised])}: The file's range has no "
            "room around zero, so a constant level stays in place of the drift."
        )
