"""The other files of a set. Only a base name is ever taken from a header, never a path."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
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
        fitting = [
            each for name in wanted for each in (name, f"{name}.gz") if each in header.beside
        ]
        if self.named and not fitting:
            # The set may come from a file system that ignores case.
            folded = {name.casefold() for name in wanted}
            fitting = [name for name in header.beside if without_gz(name).casefold() in folded]
        return [name for name in dict.fromkeys(fitting) if without_gz(name) != header.name]

    def open(self, header: Source, warnings: list[str]) -> Source:
        names = self.found(header)
        if not names:
            raise EsrError(f"{self.missing(header)} Give it together with this one.")
        if len({*map(without_gz, names)}) > 1:
            warnings.append(f"The header names {names[0]}, which was read, and not {names[-1]}.")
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
    """The files in a folder, looked at only when a header asks for one."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.absolute()

    def __getitem__(self, name: str) -> Path:
        with suppress(OSError):
            if Path(name).name == name and (self._folder / name).is_file():
                return self._folder / name
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        with suppress(OSError):
            yield from sorted(path.name for path in self._folder.iterdir() if path.is_file())

    def __len__(self) -> int:
        return sum(1 for _ in self)
