"""Which channels the settings change, and why the others are left alone."""

from dataclasses import dataclass, replace

from esr_core.cleaning import Cleaning
from esr_core.cleaning.likeness import LOWEST_RATE
from esr_core.errors import EsrError
from esr_core.recordings import Channel, Recording
from esr_core.workbench.grouping import Montage, montages
from esr_core.workbench.report import listed
from esr_core.workbench.settings import Settings

_DOUBT = "No label says that this is EEG. If it is not, removing only noise keeps its slow changes."


@dataclass(frozen=True)
class Choice:
    """`montages` are those with a chosen channel. `notes` tell of steps that do not apply."""

    chosen: tuple[int, ...]
    left_alone: dict[int, str]
    montages: tuple[Montage, ...] = ()
    notes: tuple[str, ...] = ()


def choose(recording: Recording, settings: Settings) -> Choice:
    """Cleaning changes the EEG alone, unless channels are named or the recording has none."""
    found = montages(recording) if settings.cleaning else []
    eeg = {index for montage in found for index in montage.eeg}
    by_default = tuple(sorted(eeg)) or recording.signals
    chosen = by_default if settings.channels is None else settings.chosen(recording)
    left_alone = {
        index: "not chosen" if index in by_default else _why_not(channel)
        for index, channel in enumerate(recording.channels)
        if index not in chosen
    }
    others = [index for index in chosen if index not in eeg]
    notes = (_not_as_eeg(recording, others, bool(eeg)),) if settings.cleaning and others else ()
    used = tuple(montage for montage in found if set(montage.eeg) & set(chosen))
    unnamed = any(all(recording.channels[i].kind != "eeg" for i in each.eeg) for each in used)
    doubts = (_DOUBT,) if unnamed else ()
    return Choice(chosen, left_alone, used, notes + doubts)


def with_full_names(recording: Recording, cleaning: Cleaning, choice: Choice) -> Cleaning:
    """The user's marks and undos under `Recording.names`. A name that is not there is an error."""
    names = recording.names
    bad = [recording.index(name) for name in cleaning.bad]
    eeg = {index for montage in choice.montages for index in montage.eeg}
    for index in set(bad) - eeg:
        if choice.left_alone.get(index) != "not chosen":
            raise EsrError(f"{names[index]} is marked bad, but only EEG channels can be repaired.")
    undo = tuple(
        replace(each, channel=names[recording.index(each.channel)]) if each.channel else each
        for each in cleaning.undo
    )
    return replace(cleaning, bad=tuple(names[index] for index in bad), undo=undo)


def _why_not(channel: Channel) -> str:
    if channel.left_alone:
        return channel.left_alone
    if channel.kind == "eeg":
        return "sampled too slowly to be cleaned"
    is_an_organ = channel.kind in ("eog", "ecg", "emg")
    return f"an {channel.kind.upper()} channel" if is_an_organ else "not EEG"


def _not_as_eeg(recording: Recording, others: list[int], has_eeg: bool) -> str:
    if recording.axis and recording.channels[0].rate is None:
        return "This is no EEG, so only the noise step applies."
    if all(recording.channels[index].rate is None for index in others):
        return (
            "Cleaning needs the sampling rate, which the file does not give, so only the noise "
            "step applies. Set the rate to remove artefacts, drift and hum."
        )
    steps = "so only the hum and noise steps apply"
    if all((recording.channels[index].rate or 0) < LOWEST_RATE for index in others):
        return f"A rate under {LOWEST_RATE} Hz is too low for EEG, {steps}."
    if has_eeg:
        return f"{listed([recording.names[index] for index in others])}: not EEG, {steps}."
    return f"No channel is labelled as EEG or looks like it, {steps}."
