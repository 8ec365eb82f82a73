"""Which of many files are recordings, and which others belong to each."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from esr_core.errors import EsrError
from esr_core.recordings import archives
from esr_core.recordings.archives import Member, without_gz
from esr_core.recordings.companions import Neighbours
from esr_core.recordings.formats import (
    COMPANION_SUFFIXES,
    SUFFIXES,
    format_named,
    format_of,
    is_binary,
)
from esr_core.recordings.source import Input, Origin, Source

_HEADERS = (".vhdr", ".set", ".hea")
_ORPHAN = "It is part of a set whose header was not read."
# What BIDS and other data sets keep beside their recordings.
_DESCRIPTIONS = re.compile(
    r"(readme|licen[cs]e|changes|sha256sums)(\.txt)?|participants\.tsv"
    r"|sub-.*_(events|channels|electrodes|scans|sessions)\.tsv"
)


@dataclass(frozen=True)
class FileSet:
    """The files of one recording, for `read_recording`.

    Attributes
    ----------
    name : str
        That of its own file. It is safe to join to a folder.

    Examples
    --------
    >>> from esr_core.recordings import find_recordings, read_recording
    >>> (files,), _ = find_recordings({"day 1/a.csv": b"Cz\\n3.5\\n1.5\\n4.5\\n"})
    >>> files.name, files.size, read_recording(files).names
    ('day 1/a.csv', 15, ('Cz',))
    """

    name: str
    _files: Mapping[str, Origin] = field(repr=False)

    @property
    def origins(self) -> tuple[Origin, ...]:
        """The given paths or contents that it is read from, its own first."""
        own = next(iter(self._files.values()))
        return (own.archive.origin,) if isinstance(own, Member) else tuple(self._files.values())

    @property
    def path(self) -> Path | None:
        """Its own file, unless that is in memory or one of many in an archive."""
        own = next(iter(self._files.values()))
        return own if isinstance(own, Path) else None

    @property
    def size(self) -> int:
        """The bytes of its files once they are unpacked."""
        return sum(map(_unpacked_size, self._files.values()))

    def _source(self) -> Source:
        name, own = next(iter(self._files.items()))
        near: Mapping[str, Origin] = Neighbours(own.parent) if isinstance(own, Path) else {}
        return Source(own, name, near if len(self._files) == 1 else self._files)


def find_recordings(files: Mapping[str, Input]) -> tuple[tuple[FileSet, ...], dict[str, str]]:
    """The recordings among many files, and why each of the others is passed over.

    A companion goes with its header. A zip of one recording is one set, and a zip of many gives a
    set for each. A bad file raises only when it is read.

    Parameters
    ----------
    files : dict
        Paths, binary files or bytes, by name. Names may have folders, parted by "/".

    Returns
    -------
    sets : tuple of FileSet
    passed_over : dict
        The reason for each other name.

    Examples
    --------
    >>> from esr_core.recordings import find_recordings
    >>> sets, passed_over = find_recordings({"a.csv": b"Cz\\n3.5\\n1.5\\n", "photo.jpg": b""})
    >>> [each.name for each in sets], passed_over
    (['a.csv'], {'photo.jpg': 'Its ending is not that of a recording.'})
    """
    sets, passed_over = sort_files(files)
    found = []
    for each in sets:
        inner, reasons = _inside(each)
        if len(inner) < 2:
            found.append(each)
            continue
        folder = each.name[:-4]
        found += [replace(member, name=f"{folder}/{member.name}") for member in inner]
        passed_over |= {f"{each.name}/{name}": reason for name, reason in reasons.items()}
    return tuple(found), passed_over


def file_set(path: str | os.PathLike[str]) -> FileSet:
    """A file with the companions that lie beside it.

    Parameters
    ----------
    path : path
        A recording, or the header of one.

    Examples
    --------
    >>> from esr_core.recordings import file_set, recording_from_arrays, write_recording
    >>> report = write_recording(recording_from_arrays([3, 1, 4]), "made.csv")
    >>> [path.name for path in file_set("made.csv").origins]
    ['made.csv']
    """
    path = Path(path)
    return _with_companions(path.name, path, Neighbours(path.parent))


def sort_files(files: Mapping[str, Origin]) -> tuple[list[FileSet], dict[str, str]]:
    """As `find_recordings`, but archives stay closed."""
    named = {archives.safe_name(name) or "recording": origin for name, origin in files.items()}
    folders: dict[PurePosixPath, dict[str, Origin]] = {}
    for name, origin in named.items():
        folders.setdefault(PurePosixPath(name).parent, {})[PurePosixPath(name).name] = origin
    reasons = {name: _reason_to_pass(name, origin) for name, origin in named.items()}
    # With several headers, a file of the same name in another folder is another recording's.
    is_alone = sum(_suffix(name) in _HEADERS and not why for name, why in reasons.items()) == 1
    anywhere = {PurePosixPath(name).name: origin for name, origin in named.items()}
    sets, claimed = [], set()
    for name in (name for name, reason in reasons.items() if not reason):
        beside = folders[PurePosixPath(name).parent]
        if is_alone and _suffix(name) in _HEADERS:
            beside = anywhere | beside
        sets.append(_with_companions(name, named[name], beside))
        claimed |= {(base, id(origin)) for base, origin in list(sets[-1]._files.items())[1:]}
    free = {name for name in named if (PurePosixPath(name).name, id(named[name])) not in claimed}
    passed_over = {name: why for name, why in reasons.items() if why and name in free}
    return [each for each in sets if each.name in free], passed_over


def _suffix(name: str) -> str:
    return PurePosixPath(without_gz(name)).suffix.lower()


def _reason_to_pass(name: str, origin: Origin) -> str | None:
    path, suffix = PurePosixPath(name), _suffix(name)
    if any(part.startswith((".", "__MACOSX")) for part in path.parts):
        return "It is hidden."
    if _DESCRIPTIONS.fullmatch(path.name.lower()):
        return "It describes recordings, and is none."
    if suffix in COMPANION_SUFFIXES:
        return _ORPHAN
    if suffix not in SUFFIXES:
        return "Its ending is not that of a recording."
    with suppress(EsrError):
        if suffix == ".dat" and is_binary(opened(Source(origin, path.name))):
            return _ORPHAN
    return format_named(suffix).lack()


def _with_companions(name: str, origin: Origin, beside: Mapping[str, Origin]) -> FileSet:
    base = PurePosixPath(name).name
    files = {base: origin}
    if _suffix(name) in _HEADERS:
        with suppress(EsrError):
            source = opened(Source(origin, base, beside))
            for companion in format_of(source).companions(source):
                files |= {found: beside[found] for found in companion.found(source)[:1]}
    return FileSet(name, files)


def opened(source: Source) -> Source:
    """The source, or what it holds if it is a gzip file."""
    return archives.gunzipped(source) if source.read(0, 2) == archives.GZIP else source


def _inside(each: FileSet) -> tuple[list[FileSet], dict[str, str]]:
    if each.name.lower().endswith(".zip"):
        with suppress(EsrError):
            return sort_files(archives.members_of(each._source()))
    return [], {}


def _unpacked_size(origin: Origin) -> int:
    if isinstance(origin, Member) and not origin.entry.filename.lower().endswith(".gz"):
        return origin.entry.file_size
    with suppress(EsrError):
        source = Source(origin)
        if source.read(0, 2) == archives.GZIP:
            return archives.gzip_size(source)
        if source.read(0, 4) in archives.ZIP:
            return sum(map(_unpacked_size, archives.members_of(source).values()))
        return source.size
    return 0
