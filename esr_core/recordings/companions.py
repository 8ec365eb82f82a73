"""The other files of a set. Only a base name is ever taken from a header, never a path."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath

from esr_core.errors import EsrError
from esr_core.recordings.archives import GZIP, gunzipped, without_gz
from esr_core.recordings.source import Origin, Source


@dataclass(frozen=True)
class Companion:
    """A file that a header names as `named`. If the set was renamed, it has the header's stem."""

    named: str
    usual_ending: str

    @property
    def base(self) -> str:
        return self.named.replace("\\", "/").rpartition("/")[2].strip()

    @property
    def ending(self) -> str:
        ending = PurePosixPath(self.base).suffix
        return ending if ending[1:].isalnum() and ending.isascii() else self.usual_ending

    def found(self, header: Source) -> list[str]:
        """The names that fit among the files beside the header, the best first."""
        stem = PurePosixPath(header.name).stem
        wanted = [name for name in (self.base, stem and stem + self.ending) if name]
        loosely = {without_gz(name).casefold(): name for name in header.beside}
        loosely.pop(header.name.casefold(), None)
        fitting = [name for name in wanted if name.casefold() in loosely]
        return list(
            dict.fromkeys(n if n in header.beside else loosely[n.casefold()] for n in fitting)
        )

    def open(self, header: Source, warnings: list[str]) -> Source:
        names = self.found(header)
        if not names:
            raise EsrError(f"{self.missing(header)} Give it together with this one.")
        if len(names) > 1:
            warnings.append(f"The header names {names[0]}, which was read, and not {names[1]}.")
        origin = header.beside[names[0]]
        if isinstance(origin, Path) and _leads_away(origin, header.beside.get(header.name)):
            raise EsrError(f"{names[0]} is a link to another folder. Put the file itself there.")
        source = Source(origin, names[0])
        is_packed = names[0] != without_gz(names[0]) and source.read(0, 2) == GZIP
        return gunzipped(source) if is_packed else source

    def missing(self, header: Source) -> str:
        name = self.base or PurePosixPath(header.name).stem + self.ending
        return f"The file {name[:200]}, which belongs to this recording, is missing."


def _leads_away(path: Path, header: Origin | None) -> bool:
    """A link may stay in the folder, go where the header's goes, or into git-annex's store."""
    target, homes = path.resolve(), [path.parent.resolve()]
    if isinstance(header, Path):
        homes.append(header.resolve().parent)
    return target.parent not in homes and "/.git/annex/objects/" not in target.as_posix()


class Neighbours(Mapping[str, Path]):
    """The files in a folder, listed only if a header asks for one."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.absolute()

    @cached_property
    def _files(self) -> dict[str, Path]:
        try:
            return {path.name: path for path in self._folder.iterdir() if path.is_file()}
        except OSError:
            return {}

    def __getitem__(self, name: str) -> Path:
        return self._files[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)
