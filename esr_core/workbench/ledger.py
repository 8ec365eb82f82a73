"""An output folder's list of finished files, which lets an interrupted batch resume."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from esr_core import __version__
from esr_core.workbench.settings import Settings

NAME = ".esr-finished.jsonl"
VERSION = 1


class Ledger:
    """One JSON line for each output, with a receipt that ties it to its input and settings."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._receipts: dict[str, set[str]] = {}
        try:
            lines = (folder / NAME).read_bytes().splitlines()
        except OSError:
            lines = []
        for line in lines:
            # A kill can cut a line short. Its file was then not published.
            with suppress(ValueError, KeyError, TypeError):
                entry = json.loads(line)
                if entry["version"] == VERSION:
                    self._receipts.setdefault(entry["output"], set()).add(entry["receipt"])

    def receipts(self, destination: Path) -> frozenset[str]:
        return frozenset(self._receipts.get(self._name(destination), ()))

    def add(self, destination: Path, receipt: str) -> None:
        entry = {"version": VERSION, "output": self._name(destination), "receipt": receipt}
        with (self._folder / NAME).open("a", encoding="ascii") as file:
            file.write("\n" + json.dumps(entry))

    def _name(self, destination: Path) -> str:
        return destination.relative_to(self._folder).as_posix()


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def receipt(source_digest: str, settings: Settings, output: Path) -> str:
    """It changes with any byte of the input or the output, any setting, and the release."""
    parts = [source_digest, settings.to_json(), __version__, digest(output)]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
