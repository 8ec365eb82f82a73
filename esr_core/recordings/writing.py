"""Writing a recording with some of its channels replaced."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from numpy.typing import ArrayLike

from esr_core.errors import EsrError
from esr_core.recordings import outputs
from esr_core.recordings.archives import without_gz
from esr_core.recordings.edf.fields import blank_patient, note_prefilters
from esr_core.recordings.edf.new import write_new_edf
from esr_core.recordings.exports import write_csv, write_npy
from esr_core.recordings.model import Recording, Replacements, WriteReport
from esr_core.recordings.replacements import checked
from esr_core.recordings.source import failure_reported

_EXPORTS = {"csv": write_csv, "npy": write_npy}
_SAMPLE_BYTES = {"edf": 2, "bdf": 3}
# Any recording can be written in these, besides its own format.
FORMATS = (*_EXPORTS, *_SAMPLE_BYTES)
_MAY_NAME_A_PERSON = ("BrainVision", "EEGLAB", "FIF", "GDF", "WFDB", "XDF")


def write_recording(
    recording: Recording,
    destination: BinaryIO | str | os.PathLike[str],
    denoised: Iterable[tuple[int, ArrayLike]] = (),
    *,
    format: str | None = None,
    anonymize: bool = False,
    prefilter: Mapping[int, str] | None = None,
    name: str | None = None,
) -> WriteReport:
    """Write a recording with some of its channels replaced. The same call gives the same bytes.

    Parameters
    ----------
    recording : Recording
        It is not modified.
    destination : path or binary file
        A path is replaced only once the file and its companions are whole, and one that ends in
        .gz or .zip is packed so. A file must be empty and seekable; mode "w+b" is fastest.
    denoised : iterable of (int, array)
        A channel's index and its new physical samples. It is consumed one item at a time.
    format : str, optional
        With none, or the recording's own, the output is the input with only those samples changed.
        Any other of "csv", "npy", "edf" and "bdf", here or as the path's ending, makes a new file.
    anonymize : bool
        Blank the patient fields of EDF and BDF.
    prefilter : mapping, optional
        A text to add to the prefiltering field of each channel index in it. It is read after
        `denoised` is used up.
    name : str, optional
        Plays the path's part for a binary file. A recording of several files is then always a zip.

    Returns
    -------
    WriteReport

    Examples
    --------
    >>> from esr_core import read_recording, write_recording
    >>> recording = read_recording(b"time;Cz\\n0;3,5\\n0,25;1,5\\n0,5;4,5\\n")
    >>> report = write_recording(recording, "smooth.csv", [(0, [3.25, 2.5, 3.75])])
    >>> read_recording("smooth.csv").channels[0].samples
    array([3.25, 2.5 , 3.75])
    """
    if isinstance(destination, str | os.PathLike):
        name = Path(destination).name
    else:
        name = _name_in_memory(recording, name, format)
    kind = _new_kind(recording, name, format)
    prefilter = {} if prefilter is None else prefilter
    fill = partial(_fill, recording, checked(recording, denoised), kind, anonymize, prefilter)
    names = output_names(recording, name, format)
    if isinstance(destination, str | os.PathLike):
        folder = Path(destination).parent
        with failure_reported(str(destination)), outputs.drafts(folder, names) as files:
            report = _wrapped(recording, name, kind, fill, files, folder)
        return replace(report, files=names)
    if not destination.seekable() or destination.tell() != 0:
        raise EsrError("The destination must be a seekable binary file, at its start.")
    with failure_reported("The output"):
        destination.truncate(0)
        report = _wrapped(recording, name, kind, fill, [destination], None)
        destination.seek(0, io.SEEK_END)
        destination.flush()
    return report


def output_names(recording: Recording, name: str, format: str | None = None) -> tuple[str, ...]:
    """The files that writing to a path of this name makes, with that one last.

    Parameters
    ----------
    recording : Recording
        The one to be written.
    name : str
        The output's file name.
    format : str, optional
        As for `write_recording`.

    Examples
    --------
    >>> from esr_core.recordings import output_names, recording_from_arrays
    >>> output_names(recording_from_arrays([3, 1, 4]), "made.csv.gz")
    ('made.csv.gz',)
    """
    kind = _new_kind(recording, name, format)
    return outputs.wrapped_names(name, outputs.plain_names(recording, name, kind))


def _name_in_memory(recording: Recording, name: str | None, format: str | None) -> str:
    if name is None:
        stem = outputs.split_name(PurePosixPath(recording._provenance.name).name)[0]
        name = (stem or "recording") + recording.suffix
    name = PurePosixPath(name).name
    is_set = len(output_names(recording, name, format)) > 1
    return outputs.split_name(name)[0] + ".zip" if is_set else name


def _new_kind(recording: Recording, name: str, format: str | None) -> str | None:
    """The one of `FORMATS` that is asked for, or None for a copy in the recording's own format."""
    own, ending = recording.suffix[1:], PurePosixPath(without_gz(name)).suffix.lower()[1:]
    kind = (
        format.lower().lstrip(".") if format is not None else ending if ending in FORMATS else own
    )
    if kind == own or (kind, own) == ("mat", "set"):
        return None if recording._rewrite or recording._set else own
    if kind not in FORMATS:
        kinds = ", ".join(dict.fromkeys((own, *FORMATS)))
        raise EsrError(f"This recording can be written as {kinds}, not as {format!r}.")
    return kind


def _wrapped(
    recording: Recording,
    name: str,
    kind: str | None,
    fill: Callable[[Sequence[BinaryIO], str], WriteReport],
    files: Sequence[BinaryIO],
    folder: Path | None,
) -> WriteReport:
    plain = outputs.plain_names(recording, name, kind)
    stem = outputs.split_name(PurePosixPath(plain[-1]).name)[0]
    if name == plain[-1]:
        return fill(files, stem)
    with outputs.scratch(len(plain), folder) as contents:
        report = fill(contents, stem)
        if outputs.is_zip(name):
            others = recording._provenance.archived or {}
            outputs.write_zip(files[0], dict(zip(plain, contents, strict=True)), others)
            if others:
                note = f"The archive's other files ({len(others):,}) are kept as they were."
                report = replace(report, notes=(*report.notes, note))
        else:
            for file, content in zip(files, contents, strict=True):
                outputs.write_gzip(file, content)
    return report


def _fill(
    recording: Recording,
    denoised: Replacements,
    kind: str | None,
    anonymize: bool,
    prefilter: Mapping[int, str],
    files: Sequence[BinaryIO],
    stem: str,
) -> WriteReport:
    file = files[-1]
    if kind is None and recording._set:
        report = recording._set.write(files, stem, denoised)
    elif kind is None and recording._rewrite:
        report = recording._rewrite(file, denoised)
        if recording._edf_header:
            note_prefilters(file, recording._edf_header, recording.channels, prefilter)
    elif kind is None or not recording.channels:
        raise EsrError("The recording has no channels, so there is nothing to write.")
    elif kind in _EXPORTS:
        report = _EXPORTS[kind](recording, file, denoised)
    else:
        report = write_new_edf(recording, file, denoised, prefilter, _SAMPLE_BYTES[kind])
    clipped = {index: count for index, count in sorted(report.clipped.items()) if count}
    notes = [*report.notes]
    if anonymize:
        notes.append(_anonymize(recording, file, is_copy=kind is None))
    notes += [
        f"{count:,} samples of {recording.names[index]} were clipped to what the file can store."
        for index, count in clipped.items()
    ]
    return WriteReport(clipped, tuple(notes))


def _anonymize(recording: Recording, destination: BinaryIO, *, is_copy: bool) -> str:
    if is_copy and recording._edf_header:
        blank_patient(destination, recording._edf_header)
        return "The patient fields are blank. The start date and the annotations are kept."
    if is_copy and recording.format in _MAY_NAME_A_PERSON:
        return (
            f"Nothing is blanked in {recording.format}, so any details of the patient are kept. "
            "Write EDF or BDF to leave them out."
        )
    if is_copy:
        return "This format has no patient fields to blank. Its comments and other text are kept."
    return "The new file has no patient details. Labels and annotations are kept."
