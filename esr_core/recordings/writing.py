"""Writing a recording with some of its channels replaced."""

import io
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from esr_core.errors import EsrError
from esr_core.recordings.edf.new import write_new_edf
from esr_core.recordings.edf.patch import blank_patient, note_prefilters
from esr_core.recordings.exports import write_csv, write_npy
from esr_core.recordings.model import Recording, Replacements, WriteReport
from esr_core.support.checks import FloatArray

_EXPORTS = {"csv": write_csv, "npy": write_npy}
_SAMPLE_BYTES = {"edf": 2, "bdf": 3}
# Any recording can be written in these, besides its own format.
FORMATS = (*_EXPORTS, *_SAMPLE_BYTES)


def write_recording(
    recording: Recording,
    destination: BinaryIO | str | os.PathLike[str],
    denoised: Iterable[tuple[int, ArrayLike]] = (),
    *,
    format: str | None = None,
    anonymize: bool = False,
    prefilter: Mapping[int, str] | None = None,
) -> WriteReport:
    """Write `recording` with the channels in `denoised` replaced. The same call, the same bytes.

    `denoised` gives (channel index, physical samples) and is consumed one item at a time.
    `destination` is an empty seekable binary file (mode "w+b" is fastest), or a path, which is
    replaced only once the file is whole. With no `format`, or the recording's own, the output is
    the input with only those samples changed. Any other of `FORMATS` makes a new file.
    `anonymize` blanks the patient fields of EDF and BDF, and `prefilter` adds a text to the
    prefiltering field of each channel index in it. It is read after `denoised` is used up.
    """
    if isinstance(destination, str | os.PathLike):
        return _write_path(recording, Path(destination), denoised, format, anonymize, prefilter)
    prefilter = {} if prefilter is None else prefilter
    own = recording.suffix[1:]
    kind = own if format is None else format.lower().lstrip(".")
    if kind not in (own, *FORMATS):
        kinds = ", ".join(dict.fromkeys((own, *FORMATS)))
        raise EsrError(f"This recording can be written as {kinds}, not as {format!r}.")
    if not destination.seekable() or destination.tell() != 0:
        raise EsrError("The destination must be a seekable binary file, at its start.")
    destination.truncate(0)
    checked = _checked(recording, denoised)
    if kind == own and recording._rewrite:
        report = recording._rewrite(destination, checked)
        if recording._edf_header:
            note_prefilters(destination, recording._edf_header, recording.channels, prefilter)
    elif not recording.channels:
        raise EsrError("The recording has no channels, so there is nothing to write.")
    elif kind in _EXPORTS:
        report = _EXPORTS[kind](recording, destination, checked)
    else:
        report = write_new_edf(recording, destination, checked, prefilter, _SAMPLE_BYTES[kind])
    notes = [*report.notes]
    if anonymize:
        notes.append(_anonymize(recording, destination, is_copy=kind == own))
    notes += [
        f"{count:,} samples of {recording.names[index]} were clipped to what the file can store."
        for index, count in sorted(report.clipped.items())
    ]
    destination.seek(0, io.SEEK_END)
    return WriteReport(dict(sorted(report.clipped.items())), tuple(notes))


def _write_path(
    recording: Recording,
    path: Path,
    denoised: Iterable[tuple[int, ArrayLike]],
    format: str | None,
    anonymize: bool,
    prefilter: Mapping[int, str] | None,
) -> WriteReport:
    if format is None and path.suffix.lower()[1:] in FORMATS:
        format = path.suffix
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("x+b") as file:
            report = write_recording(
                recording, file, denoised, format=format, anonymize=anonymize, prefilter=prefilter
            )
        draft.replace(path)
    except OSError as error:
        raise EsrError(f"{path} cannot be written: {error.strerror}.") from error
    finally:
        draft.unlink(missing_ok=True)
    return report


def _checked(recording: Recording, denoised: Iterable[tuple[int, ArrayLike]]) -> Replacements:
    seen = set()
    for index, samples in denoised:
        if index not in range(len(recording.channels)):
            raise EsrError(f"There is no channel {index!r} among {len(recording.channels)}.")
        if index in seen:
            raise EsrError(f"Channel {recording.names[index]} is given twice.")
        seen.add(index)
        yield int(index), _replacement(recording, int(index), samples)
        del samples  # Free it before the next channel is computed.


def _replacement(recording: Recording, index: int, samples: ArrayLike) -> FloatArray:
    channel = recording.channels[index]
    values = np.asarray(samples, dtype=np.float64)
    if not channel.calibrated:
        raise EsrError(f"Channel {channel.label} is not calibrated, so it cannot be replaced.")
    if values.shape != (len(channel),):
        raise EsrError(
            f"Channel {channel.label} has {len(channel):,} samples, "
            f"but its replacement has shape {values.shape}."
        )
    if np.isinf(values).any():
        raise EsrError(f"The replacement for channel {channel.label} has infinite values.")
    return values


def _anonymize(recording: Recording, destination: BinaryIO, *, is_copy: bool) -> str:
    if is_copy and recording._edf_header:
        blank_patient(destination, recording._edf_header)
        return "The patient fields are blank. The start date and the annotations are kept."
    if is_copy and recording._rewrite:
        return "This format has no patient fields to blank. Its comments and other text are kept."
    return "The new file has no patient details. Labels and annotations are kept."
