"""What a recording was taken to hold, and what the settings will do to each channel."""

from esr_core.recordings import Channel, Recording
from esr_core.workbench.report import counted
from esr_core.workbench.treatment import Treatment

_ACRONYMS = ("eeg", "eog", "ecg", "emg", "meg", "ppg", "eda")


def facts(recording: Recording) -> list[str]:
    """Its format and size, as phrases."""
    said = [recording.format, counted(len(recording.channels), "channel")]
    if recording.channels:
        fastest = max(recording.channels, key=len)
        said.append(counted(len(fastest), "sample"))
        said += [f"{len(fastest) / fastest.rate:,.6g} s"] if fastest.rate else []
        said.append(counted(len(recording.segments), "segment"))
    return [*said, counted(len(recording.annotations), "event")]


def channel_table(treatment: Treatment) -> list[dict[str, str]]:
    """A row for each channel, in plain text."""
    recording = treatment.recording
    return [
        {
            "Channel": name,
            "Kind": _kind(channel),
            "Rate": f"{channel.rate:.6g} Hz" if channel.rate else "unknown",
            "Unit": channel.unit,
            "Changed": "no" if index in treatment.left_alone else "yes",
            "Why": treatment.left_alone.get(index) or _why_changed(treatment, index),
        }
        for index, (name, channel) in enumerate(
            zip(recording.names, recording.channels, strict=True)
        )
    ]


def _kind(channel: Channel) -> str:
    return channel.kind.upper() if channel.kind in _ACRONYMS else channel.kind


def _why_changed(treatment: Treatment, index: int) -> str:
    channel = treatment.recording.channels[index]
    if montage := treatment.montage_of(index):
        if montage.doubtful:
            return "may not be EEG, so it gets the steps that suit it"
        return "cleaned as EEG" if channel.kind == "eeg" else "cleaned, as it looks like EEG"
    if treatment.settings.cleaning:
        return "noise only, as it has no rate" if channel.rate is None else "hum and noise only"
    return "chosen by name" if channel.left_alone else "a signal to denoise"
