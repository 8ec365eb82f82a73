"""A MAT file of version 7.3, which is HDF5."""

import re
from collections.abc import Mapping
from typing import Any, BinaryIO

from numpy.typing import NDArray

from esr_core.recordings import limits
from esr_core.recordings.mat.apart import worker
from esr_core.recordings.variables import ALL, Entry

# The names from the root to an array, with the index at which to follow each reference.
Place = tuple[str | tuple[int, ...], ...]


class Version73:
    def __init__(self, raw: bytes) -> None:
        self._raw, self._token = raw, object()
        self._room = min(max(len(raw), limits.UNPACKED_BYTES), limits.unpacked(len(raw)))
        self._found: dict[str, tuple[Place, NDArray[Any] | None]] = {}

    def _call(self, function: str, *arguments: object) -> Any:
        return worker().call(self._token, self._raw, function, *arguments)

    def entries(self, wanted: re.Pattern[str] = ALL) -> list[Entry]:
        found = self._call("find", wanted)
        self._found |= {entry.path: (place, values) for entry, place, values in found}
        return [entry for entry, _, _ in found]

    def load(self, path: str, *, as_stored: bool = False) -> NDArray[Any]:
        place, values = self._found[path]
        if values is None:
            values = self._call("load", place, self._room)
            self._room -= values.nbytes
        return values

    def write(self, destination: BinaryIO, replaced: Mapping[str, NDArray[Any]]) -> None:
        places = {self._found[path][0]: array for path, array in replaced.items()}
        destination.write(self._call("edited", places) if places else self._raw)
