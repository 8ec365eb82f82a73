"""From whatever was given to the one recording in it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings import archives, limits
from esr_core.recordings.companions import Neighbours
from esr_core.recordings.filesets import FileSet, opened, sort_files
from esr_core.recordings.formats import SUFFIXES as SUFFIXES
from esr_core.recordings.formats import format_of
from esr_core.recordings.model import Provenance, Recording
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.source import Input, Origin, Source


def read_recording(
    path_or_file: Input | Mapping[str, Input] | FileSet,
    *,
    rate: float | None = None,
    **options: str | None,
) -> Recording:
    """Read a recording of any format, also in gzip or zip. docs/formats.md lists them.

    Parameters
    ----------
    path_or_file : path, binary file, bytes, dict or FileSet
        A header's companions are found beside its path. In memory, give all files by name, as a
        dict.
    rate : float, optional
        The sampling rate in Hz, where the file gives none or a wrong one.
    **options
        The other fields of `ReadOptions`, which settle what the file leaves open.

    Returns
    -------
    Recording

    Raises
    ------
    OptionNeeded
        If the file can be read in two ways.
    EsrError
        If it cannot be read.

    Examples
    --------
    >>> from esr_core import read_recording
    >>> recording = read_recording(b"time,Cz (uV)\\n0,3.5\\n0.25,1.5\\n0.5,4.5\\n")
    >>> (channel,) = recording.channels
    >>> channel.label, channel.unit, channel.rate, channel.samples
    ('Cz', 'uV', 4.0, array([3.5, 1.5, 4.5]))
    """
    known = [option.name for option in fields(ReadOptions)]
    if unknown := sorted(options.keys() - known):
        raise EsrError(f"There is no option {unknown[0]!r}. The options are: {', '.join(known)}.")
    settings = ReadOptions(rate=rate, **options)
    source = _source_of(path_or_file)
    if archives.is_archive(source):
        return _read_archive(source, settings)
    return _read(source, settings, Provenance(archives.without_gz(source.name)))


def _read(source: Source, options: ReadOptions, provenance: Provenance) -> Recording:
    source = opened(source)
    # Absurd numbers in a damaged file may overflow on the way to being refused.
    with np.errstate(all="ignore"):
        return replace(format_of(source).read(source, options), _provenance=provenance)


def _read_archive(source: Source, options: ReadOptions) -> Recording:
    members = archives.members_of(source)
    chosen = _only_recording(members, "ZIP archive")
    limits.check(chosen.size, limits.UNPACKED_BYTES, "bytes in the unpacked recording")
    used = list(chosen._files.values())
    rest = {name: member for name, member in members.items() if member not in used}
    try:
        return _read(chosen._source(), options, Provenance(archives.without_gz(chosen.name), rest))
    except OptionNeeded:
        raise
    except EsrError as error:
        raise EsrError(f"{chosen.name}, in the ZIP archive: {error}") from error


def _source_of(given: Input | Mapping[str, Input] | FileSet) -> Source:
    if isinstance(given, FileSet):
        return given._source()
    if isinstance(given, Mapping):
        return _only_recording(given, "set of files")._source()
    if isinstance(given, str | os.PathLike):
        return Source(given, Path(given).name, Neighbours(Path(given).parent))
    return Source(given, Path(str(getattr(given, "name", ""))).name)


def _only_recording(files: Mapping[str, Origin], whole: str) -> FileSet:
    if len(files) == 1:
        # Its name does not matter, as for any single file.
        ((name, origin),) = files.items()
        return FileSet(archives.safe_name(name), {Path(name).name: origin})
    sets, passed_over = sort_files(files)
    if len(sets) > 1:
        names = ", ".join(each.name for each in sets[:5]) + "…" * (len(sets) > 5)
        raise EsrError(
            f"The {whole} holds {len(sets):,} recordings ({names}). "
            "Open one of them, or denoise them all as a batch."
        )
    if not sets:
        reasons = "".join(f" {name}: {why}" for name, why in list(passed_over.items())[:3])
        raise EsrError(f"The {whole} holds no recording.{reasons}")
    return sets[0]
