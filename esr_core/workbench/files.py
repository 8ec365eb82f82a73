"""The one way from a recording and settings to a denoised file."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from esr_core.errors import EsrError
from esr_core.recordings import FORMATS, Recording, read_recording, write_recording
from esr_core.support.checks import FloatArray
from esr_core.workbench.channels import clean
from esr_core.workbench.drafts import check_vacant, new_draft, publish
from esr_core.workbench.effect import measure_effect
from esr_core.workbench.report import ChannelReport, FileReport
from esr_core.workbench.settings import Settings

# Called with the share of the work that is done.
Progress = Callable[[float], object]


def denoise_file(
    source: str | os.PathLike[str],
    destination: str | os.PathLike[str],
    settings: Settings | None = None,
    *,
    overwrite: bool = False,
) -> FileReport:
    """Denoise a recording into a new file, exactly as the dashboard and `esr denoise` do.

    The ending of `destination` chooses the format. The file appears only once it is whole, and
    replaces an existing one only with `overwrite`. The source itself is never replaced.
    """
    source, destination = Path(source), Path(destination)
    if source.exists() and destination.exists() and source.samefile(destination):
        raise EsrError(f"{destination} is the input. Choose another name for the output.")
    check_vacant(destination, overwrite=overwrite)
    draft = new_draft(destination)
    try:
        report = write_draft(source, destination, draft, settings or Settings())
        publish(draft, destination, overwrite=overwrite)
    finally:
        draft.unlink(missing_ok=True)
    return report


def write_draft(
    source: Path,
    destination: Path,
    draft: Path,
    settings: Settings,
    progress: Progress | None = None,
) -> FileReport:
    """Write to `draft` what is to become `destination`."""
    recording = read_recording(source, **settings.reading)
    settings = replace(settings, format=_format(recording, source, destination, settings.format))
    channels_to_denoise(recording, settings)
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("x+b") as file:
            report = denoise_recording(recording, file, settings, progress)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise EsrError(f"{destination} cannot be written: {error.strerror}.") from error
    return report


def denoise_recording(
    recording: Recording, file: BinaryIO, settings: Settings, progress: Progress | None = None
) -> FileReport:
    """Write the denoised recording to an empty binary file, holding one channel at a time."""
    chosen, names = channels_to_denoise(recording, settings), recording.names
    reports: dict[int, ChannelReport] = {}

    def denoised(index: int) -> FloatArray:
        channel = recording.channels[index]
        cleaned = clean(channel, settings)
        effect = measure_effect(
            channel, replace(cleaned, samples=cleaned.samples[: settings.first_samples])
        )
        kept = {band.name: band.kept for band in effect.bands}
        reports[index] = ChannelReport(
            names[index], channel.unit, effect.sigma, effect.removed_rms, kept, effect.warnings
        )
        return cleaned.samples

    def each() -> Iterator[tuple[int, FloatArray]]:
        for done, index in enumerate(chosen, start=1):
            yield index, denoised(index)
            if progress:
                progress(done / len(chosen))

    written = write_recording(
        recording, file, each(), format=settings.format, anonymize=settings.anonymize
    )
    notes = [*recording.warnings, *written.notes]
    if (first := settings.first_samples) and any(
        len(recording.channels[i]) > first for i in chosen
    ):
        notes.append(f"Only the first {first:,} samples are denoised. The rest are as they were.")
    return FileReport(
        tuple(replace(reports[i], clipped=written.clipped.get(i, 0)) for i in chosen),
        {
            names[index]: channel.left_alone or "not chosen"
            for index, channel in enumerate(recording.channels)
            if index not in reports
        },
        tuple(notes),
    )


def channels_to_denoise(recording: Recording, settings: Settings) -> tuple[int, ...]:
    """Their indices, or an error that says why there are none."""
    if not recording.channels:
        raise EsrError("The file holds annotations but no signal: there is nothing to denoise.")
    if chosen := settings.chosen(recording):
        return chosen
    if settings.channels is not None:
        raise EsrError("No channel is chosen, so there is nothing to denoise.")
    reasons = ", ".join(f"{c.label} is {c.left_alone}" for c in recording.channels[:8])
    raise EsrError(f"No channel looks like a signal ({reasons}). Choose channels by name.")


def _format(recording: Recording, source: Path, destination: Path, asked: str | None) -> str | None:
    """The format that the settings and the output's ending agree on. None is the input's own."""
    ending = destination.suffix.lower()
    if asked is None and ending in (source.suffix.lower(), recording.suffix):
        return None
    if ending[1:] in FORMATS and asked in (None, ending[1:]):
        return ending[1:]
    endings = [asked] if asked else dict.fromkeys([recording.suffix[1:], *FORMATS])
    raise EsrError(f"The name {destination.name} must end in .{' or .'.join(endings)}.")
