"""A recording under given settings. Views and files both take their samples from here."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from esr_core.cleaning import Cleaning
from esr_core.cleaning.mains import notched_frequencies
from esr_core.recordings import Recording
from esr_core.results import Level
from esr_core.workbench import channels
from esr_core.workbench.choice import Choice, choose, with_full_names
from esr_core.workbench.cleaned import Cleaned, joined
from esr_core.workbench.eeg import EegGroup
from esr_core.workbench.effect import Effect, measure_effect
from esr_core.workbench.findings import Findings, combined
from esr_core.workbench.grouping import Montage, sampled_together
from esr_core.workbench.hum import hum_in
from esr_core.workbench.joint import JointGroup
from esr_core.workbench.settings import Settings

Group = EegGroup | JointGroup
_SECONDS_FOR_LEVELS = 120


class Treatment:
    """Nothing is worked out until it is asked for. Threads can share one."""

    def __init__(self, recording: Recording, settings: Settings) -> None:
        self.recording, self.settings = recording, settings
        self._choice: Choice = choose(recording, settings)
        self.groups = self._groups()

    @property
    def chosen(self) -> tuple[int, ...]:
        """The indices of the channels that change."""
        return self._choice.chosen

    @property
    def left_alone(self) -> dict[int, str]:
        """Why each other channel does not."""
        return self._choice.left_alone

    @property
    def notes(self) -> tuple[str, ...]:
        """Which steps of the cleaning do not apply, and why."""
        return self._choice.notes

    def montage_of(self, index: int) -> Montage | None:
        """The channels that this one is cleaned with, if it is taken for EEG."""
        return next((each for each in self._choice.montages if index in each.eeg), None)

    def window(self, index: int, start: int = 0, stop: int | None = None) -> Cleaned:
        """Exactly the samples that the file gets, before its format rounds them."""
        channel, group = self.recording.channels[index], self._group_of(index)
        start, stop, _ = slice(start, stop).indices(len(channel))
        if index not in self.chosen:
            return channels.untouched(channel, start, stop)
        if group is None:
            return channels.clean(channel, self._alone, start, stop)
        end = max(start, min(stop, group.length))
        parts = [group.window(start, end).channels[index]] if start < end else []
        if end < stop or not parts:
            parts.append(channels.untouched(channel, end, stop))
        return joined(parts)

    def found(self, begin: float | None = None, end: float | None = None) -> Findings:
        """What cleaning finds between two times in seconds. `scan` is better for a long whole."""
        parts = []
        for group in self._eeg_groups:
            start, stop = self.span(group.indices[0], begin, end)
            if start < stop:
                parts.append(group.window(start, stop).findings)
        return self.gathered(parts)

    def scan(self) -> Iterator[tuple[float, Findings]]:
        """The share done and all that is found so far, block after block. The last share is 1."""
        groups, so_far = self._eeg_groups, self.gathered([])
        for number, group in enumerate(groups):
            for piece in group.scan():
                so_far = combined([so_far, self.gathered([piece.findings])])
                reached = piece.channels[group.indices[0]].stop / group.length
                yield (number + reached) / len(groups), so_far
        if not groups:
            yield 1.0, so_far

    def gathered(self, parts: list[Findings]) -> Findings:
        """The groups' findings as one, for the chosen channels."""
        own = Findings(warnings=self.notes)
        if not self._eeg_groups and self.settings.cleaning:
            own = replace(own, hum=next(filter(None, map(self.notch_of, self.chosen)), None))
        names = self.recording.names
        return combined([own, *parts]).on(names[index] for index in self.chosen)

    def span(self, index: int, begin: float | None, end: float | None) -> tuple[int, int]:
        """The treated samples of a channel between two times. None is the start, or the end."""
        channel = self.recording.channels[index]
        last = channels.treated_length(channel, self.settings)
        start = 0 if begin is None else channels.sample_at(channel, begin)
        stop = last if end is None else channels.sample_at(channel, end)
        return min(start, last), min(stop, last)

    def effect(self, index: int, start: int, stop: int) -> Effect:
        channel, group, findings = self.recording.channels[index], self._group_of(index), None
        if isinstance(group, EegGroup) and start < min(stop, group.length):
            found = group.window(start, min(stop, group.length)).findings
            findings = found.reaching(self.recording.names[index])
        return measure_effect(channel, self.window(index, start, stop), findings)

    def levels(
        self, index: int, sample: int = 0, options: Mapping[str, Any] | None = None
    ) -> tuple[Level, ...]:
        """The rule on each level of the segment around a sample, without its coefficients.

        Cleaning fits the rule block by block, so there it is that of the minutes around the sample.
        `options` stand in for those of the settings.
        """
        channel, group = self.recording.channels[index], self._group_of(index)
        last = channels.treated_length(channel, self.settings)
        sample = min(max(sample, 0), last - 1)
        start, stop = next(channels.segments_within(channel, sample, sample + 1, last))
        if isinstance(group, EegGroup):
            size = round(_SECONDS_FOR_LEVELS * (channel.rate or 1))
            start = max(start, min(sample - sample % size, stop - size))
            y = group.before_shrinking(index, start, min(stop, start + size))
        else:
            y = channels.notched(channel, self._alone, start, stop)
        settings = self.settings if options is None else replace(self.settings, options=options)
        return channels.levels_in_force(channel, settings, y)

    def with_settings(self, settings: Settings) -> "Treatment":
        """It keeps the work done, if the settings differ only in undo, channels or output."""
        if settings == self.settings:
            return self
        other = Treatment(self.recording, settings)
        if _costly_part(self.recording, settings) == _costly_part(self.recording, self.settings):
            other.groups = tuple(self._reused(group, other) for group in other.groups)
        return other

    def notch_of(self, index: int) -> int | None:
        """The mains frequency that is removed from a channel that is not cleaned as EEG."""
        mains, rate = channels.mains_of(self._alone), self.recording.channels[index].rate
        return mains if mains and rate and notched_frequencies(mains, rate).size else None

    @cached_property
    def _alone(self) -> Settings:
        """The settings for channels that are not cleaned as EEG."""
        if (cleaning := self.settings.cleaning) is None:
            return self.settings
        notch = cleaning.notch if self.recording.channels[0].rate else None
        if notch == "auto":
            hum = hum_in(self.recording)
            notch = hum.frequency if hum else None
        return replace(self.settings, cleaning=replace(cleaning, notch=notch))

    @cached_property
    def _cleaning(self) -> Cleaning | None:
        cleaning = self.settings.cleaning
        return cleaning and with_full_names(self.recording, cleaning, self._choice)

    @property
    def _eeg_groups(self) -> list[EegGroup]:
        return [group for group in self.groups if isinstance(group, EegGroup)]

    def _groups(self) -> tuple[Group, ...]:
        recording, settings, cleaning = self.recording, self.settings, self._cleaning
        groups: list[Group] = []
        if cleaning:
            groups += [EegGroup(recording, settings, cleaning, m) for m in self._choice.montages]
        if settings.joint and (cleaning is None or cleaning.noise):
            rest = [i for i in self.chosen if not any(i in group.indices for group in groups)]
            sets = [each for each in sampled_together(recording, rest) if len(each) > 1]
            groups += [JointGroup(recording, self._alone, each) for each in sets]
        return tuple(groups)

    def _group_of(self, index: int) -> Group | None:
        return next((group for group in self.groups if index in group.indices), None)

    def _reused(self, group: Group, other: "Treatment") -> Group:
        old = self._group_of(group.indices[0])
        if old is None or (type(old), old.indices) != (type(group), group.indices):
            return group
        if isinstance(old, EegGroup) and other._cleaning:
            return old.with_undo(other._cleaning.undo)
        return old


def _costly_part(recording: Recording, settings: Settings) -> Settings:
    # A new file has a range of its own, so its channels need no offset.
    format = None if settings.format in (None, recording.suffix[1:]) else "csv"
    cleaning = settings.cleaning and replace(settings.cleaning, undo=())
    return replace(settings, channels=None, format=format, anonymize=False, cleaning=cleaning)
