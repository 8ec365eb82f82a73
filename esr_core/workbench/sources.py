"""The recordings among the files and folders that a user names, and what is passed over."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from esr_core.recordings import COMPANION_SUFFIXES, FileSet, file_set, find_recordings
from esr_core.workbench import summary

EVENTS, REPORT = ".events.tsv", ".report.html"


@dataclass(frozen=True)
class Found:
    """A recording, or why there is none. `path` is as the user would write it, and `name` is its
    place among the outputs.
    """

    path: Path
    name: PurePosixPath
    files: FileSet | None = None
    refusal: str | None = None


@dataclass
class Search:
    found: list[Found] = field(default_factory=list)
    passed_over: dict[Path, str] = field(default_factory=dict)


def search(paths: Sequence[Path], *, skip: Path | None = None) -> Search:
    """Files are taken whatever their names. The folder `skip` is not searched."""
    result = Search()
    files = [path for path in paths if not os.path.isdir(path)]  # noqa: PTH112
    companions = {
        p.name: p.absolute() for p in files if p.suffix.lower() in (*COMPANION_SUFFIXES, ".dat")
    }
    sets = {path: _with_given(path, companions) for path in files if identity(path)}
    claimed = {identity(path) for each in sets.values() for path in paths_of(each)[1:]}
    for path in paths:
        if path not in sets and path in files:
            missing = "There is no such file or folder."
            result.found.append(Found(path, PurePosixPath(path.name), refusal=missing))
        elif path not in sets:
            base = PurePosixPath(path.resolve().name if len(paths) > 1 else "")
            _search_folder(path, base, skip and identity(skip), result)
        elif path.suffix.lower() == ".zip" and not path.name.startswith("."):
            _add(result, path.parent, PurePosixPath(), {path.name: path.absolute()})
        elif identity(path) not in claimed:
            result.found.append(Found(path, PurePosixPath(path.name), sets[path]))
    once = {os.path.normpath(each.path.absolute()): each for each in reversed(result.found)}
    result.found = [
        each for each in result.found if once[os.path.normpath(each.path.absolute())] is each
    ]
    return result


def identity(path: Path) -> tuple[int, int] | None:
    """The same for all names and links of one file, and None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def paths_of(files: FileSet) -> list[Path]:
    return [origin for origin in files.origins if isinstance(origin, Path)]


def is_own_record(name: str) -> bool:
    """Whether an earlier run wrote it to tell of its work."""
    return name.endswith((EVENTS, REPORT)) or PurePosixPath(name).name == summary.NAME


def _with_given(path: Path, companions: dict[str, Path]) -> FileSet:
    """A file with its companions, from beside it or else from among the other inputs."""
    beside = file_set(path.absolute())
    own = {each.name: each for each in paths_of(beside)}
    if path.name in companions or not companions.keys() - own.keys():
        return beside
    sets = find_recordings(companions | own)[0]
    return next((each for each in sets if each.path == beside.path), beside)


def _search_folder(folder: Path, base: PurePosixPath, skip: object, result: Search) -> None:
    before = len(result.found)
    files = {
        path.relative_to(folder).as_posix(): path.absolute()
        for path in _walk(folder, base, skip, result)
    }
    _add(result, folder, base, files)
    if len(result.found) == before:
        result.found.append(Found(folder, base, refusal="The folder holds no recording."))


def _add(result: Search, folder: Path, base: PurePosixPath, files: dict[str, Path]) -> None:
    sets, passed_over = find_recordings(files)
    result.found += [Found(folder / each.name, base / each.name, each) for each in sets]
    result.passed_over |= {folder / name: reason for name, reason in passed_over.items()}


def _walk(folder: Path, base: PurePosixPath, skip: object, result: Search) -> Iterator[Path]:
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        refusal = f"The folder cannot be read: {error.strerror}."
        result.found.append(Found(folder, base, refusal=refusal))
        return
    for entry in entries:
        if entry.name.startswith(".esr-") or (skip and identity(entry) == skip):
            continue
        if entry.name.startswith("."):
            result.passed_over[entry] = "It is hidden."
        elif is_own_record(entry.name):
            result.passed_over[entry] = "It tells of an earlier run."
        elif not entry.is_dir():
            yield entry
        elif entry.is_symlink():
            result.passed_over[entry] = "It is a link to a folder."
        else:
            yield from _walk(entry, base / entry.name, skip, result)
