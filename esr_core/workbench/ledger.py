"""An output folder's list of finished files, which lets an interrupted batch resume."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from pathlib import Path

from esr_core import __version__
from esr_core.recordings import FileSet
from esr_core.workbench.drafts import writing_to
from esr_core.workbench.settings import Settings
from esr_core.workbench.sources import paths_of
from esr_core.workbench.summary import Row, is_row, unknown_row

NAME = ".esr-finished.jsonl"
VERSION = 2
# Version 1 does not name its release. Only this one wrote it.
_RELEASE_OF_VERSION_1 = "1.0.0"


@dataclass(frozen=True)
class Entry:
    """`files` has the hash of each file written, by its path from the output's own folder."""

    receipt: str
    release: str = __version__
    files: Mapping[str, str] = field(default_factory=dict)
    summary: Row | None = None

    def files_from(self, source: str, settings: Settings, output: Path) -> dict[Path, str]:
        """Its files with their hashes, if it was made from this input with these settings."""
        files = dict(self.files)
        if not files and output.is_file():
            files[output.name] = digest(output)
        if self.receipt != receipt(source, settings, files.get(output.name, ""), self.release):
            return {}
        return {output.parent / name: hashed for name, hashed in files.items()}


class Ledger:
    """One JSON line for each output, with a receipt that ties it to its input and settings."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._entries: dict[str, list[Entry]] = {}
        try:
            lines = (folder / NAME).read_bytes().splitlines()
        except OSError:
            lines = []
        for line in lines:
            # A kill can cut a line short. Its file was then not published.
            with suppress(ValueError, KeyError, TypeError):
                stored = json.loads(line)
                if stored["version"] in (1, VERSION) and isinstance(stored["output"], str):
                    entry = _entry(stored)
                    self._entries.setdefault(stored["output"], []).append(entry)

    def entries(self, destination: Path) -> tuple[Entry, ...]:
        """The latest first."""
        return tuple(reversed(self._entries.get(self.name(destination), ())))

    def add(self, destination: Path, entry: Entry) -> None:
        stored = {"version": VERSION, "output": self.name(destination), **asdict(entry)}
        with writing_to(destination), (self._folder / NAME).open("a", encoding="ascii") as file:
            file.write("\n" + json.dumps(stored))

    def rows(self) -> dict[str, Row]:
        """The latest summary of each output that is still there."""
        return {
            name: entries[-1].summary or unknown_row(name)
            for name, entries in self._entries.items()
            if (self._folder / name).is_file()
        }

    def name(self, destination: Path) -> str:
        return destination.relative_to(self._folder).as_posix()


def _entry(stored: dict) -> Entry:
    if stored["version"] == 1:
        return Entry(stored["receipt"], _RELEASE_OF_VERSION_1)
    files = {str(name): str(hashed) for name, hashed in dict(stored["files"]).items()}
    row = stored["summary"] if is_row(stored["summary"]) else None
    return Entry(stored["receipt"], str(stored["release"]), files, row)


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def source_digest(source: FileSet) -> str:
    paths: Iterable[Path] = paths_of(source)
    if source.path:
        return " ".join(map(digest, paths))
    return " ".join(_archive_digest(path, path.stat().st_ctime_ns) for path in paths)


@lru_cache(1)
def _archive_digest(path: Path, changed_at: int) -> str:
    """An archive of many recordings is hashed once for all of them."""
    return digest(path)


def receipt(source: str, settings: Settings, output: str, release: str = __version__) -> str:
    """It changes with the hash of the input or of the output, any setting, and the release."""
    parts = [source, settings.to_json(), release, output]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
