"""The arrays inside a MAT file, found without trusting any size that it states.

SciPy decodes each array, but is never given the whole file: it allocates whatever a
header claims, can crash on a wrong type code, and cannot write back all that it reads.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHAR = 1, 2, 4
_NUMERIC = range(6, 16)
_COMPLEX_OR_LOGICAL = 0x0A00
_ITEM_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}
_TEXT_TYPES = (1, 2, 4, 16, 17, 18)
_DEEPEST = 6
_MOST_ELEMENTS = 1_000_000
_LONGEST_TEXT = 2**16


@dataclass(frozen=True)
class Entry:
    """A real or character array, named as in MATLAB: `EEG.chanlocs(2).labels`."""

    path: str
    shape: tuple[int, ...]
    is_text: bool


@dataclass(frozen=True)
class _Element:
    kind: int
    start: int
    content: slice
    stop: int


@dataclass(frozen=True)
class _Place:
    """An array in an unpacked variable: its parts, and the start of each array around it."""

    variable: int
    parts: list[_Element]
    enclosing: tuple[int, ...]


class Version4:
    """A flat list of matrices, which SciPy reads in plain Python."""

    def __init__(self, raw: bytes) -> None:
        from scipy.io import loadmat

        self._arrays = loadmat(io.BytesIO(raw))
        self.entries = [
            Entry(name, array.shape, array.dtype.kind == "U")
            for name, array in self._arrays.items()
            if isinstance(array, np.ndarray) and array.dtype.kind in "fiuU"
        ]

    def load(self, path: str) -> NDArray[Any]:
        return self._arrays[path]

    def write(self, destination: BinaryIO, replaced: Mapping[str, NDArray[Any]]) -> None:
        from scipy.io import savemat

        savemat(destination, {**self._arrays, **replaced}, format="4")


class Version5:
    """Versions 5 to 7: nested elements, with each variable perhaps compressed."""

    def __init__(self, raw: bytes) -> None:
        self._header = raw[:_HEADER]
        self._order = "<" if raw[126:128] == b"IM" else ">"
        self._stored: list[memoryview] = []
        self._unpacked: list[memoryview] = []
        self._places: dict[str, _Place] = {}
        self._elements_seen = 0
        self.entries: list[Entry] = []
        whole, room = memoryview(raw), limits.UNPACKED_BYTES
        for element in self._elements(whole, _HEADER, len(raw)):
            variable = whole[element.start : element.stop]
            self._stored.append(variable)
            if element.kind == _COMPRESSED:
                variable = self._inflate(whole[element.content], room)
                room -= len(variable)
            self._unpacked.append(variable)
            self._visit(next(self._elements(variable, 0, len(variable))), None, ())

    def _inflate(self, packed: memoryview, room: int) -> memoryview:
        _, size = struct.unpack(
            self._order + "II", zlib.decompressobj().decompress(packed[:4096], 8)
        )
        used = limits.UNPACKED_BYTES - room
        limits.check(used + size, limits.UNPACKED_BYTES, "bytes in the unpacked MAT file")
        inflater = zlib.decompressobj()
        unpacked = inflater.decompress(packed, size + 16)
        if not inflater.eof:
            raise ValueError("a compressed variable does not end where it says")
        return memoryview(unpacked)

    def _elements(self, data: memoryview, at: int, stop: int) -> Iterator[_Element]:
        while at + 8 <= stop:
            kind, size = struct.unpack_from(self._order + "II", data, at)
            if kind >> 16:
                element = _Element(
                    kind & 0xFFFF, at, slice(at + 4, at + 4 + min(kind >> 16, 5)), at + 8
                )
            else:
                end = at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
                element = _Element(kind, at, slice(at + 8, at + 8 + size), min(end, stop))
            if element.content.stop > element.stop:
                raise ValueError(f"an element claims {size:,} bytes where {stop - at - 8:,} remain")
            self._elements_seen += 1
            limits.check(self._elements_seen, _MOST_ELEMENTS, "elements in the MAT file")
            yield element
            at = element.stop

    def _visit(self, matrix: _Element, path: str | None, enclosing: tuple[int, ...]) -> None:
        data = self._unpacked[-1]
        if matrix.kind != _MATRIX or len(enclosing) > _DEEPEST:
            return
        parts = list(self._elements(data, matrix.content.start, matrix.content.stop))
        if len(parts) < 4 or [part.kind for part in parts[:3]] != [6, 5, 1]:
            return
        flags, _ = struct.unpack(self._order + "II", data[parts[0].content])
        shape = tuple(np.frombuffer(data[parts[1].content][:128], self._order + "u4").tolist())
        path = path or bytes(data[parts[2].content]).decode("latin-1")
        kind, count, enclosing = flags & 0xFF, math.prod(shape), (*enclosing, matrix.start)
        size = len(data[parts[3].content])
        if kind == _CELL:
            for number, part in enumerate(parts[3:]):
                self._visit(part, f"{path}{{{number + 1}}}", enclosing)
        elif kind == _STRUCT and len(parts) > 5:
            (length,) = struct.unpack(self._order + "i", data[parts[3].content])
            block = bytes(data[parts[4].content])
            names = [block[at : at + length].split(b"\0")[0] for at in range(0, len(block), length)]
            for number, part in enumerate(parts[5:]):
                item = f"({number // len(names) + 1})" if count > 1 else ""
                self._visit(part, f"{path}{item}.{names[number % len(names)].decode()}", enclosing)
        elif path and count and len(shape) > 1 and not flags & _COMPLEX_OR_LOGICAL:
            if kind in _NUMERIC and size != count * _ITEM_BYTES.get(parts[3].kind, -1):
                raise ValueError(f"{path} claims the shape {shape} but holds {size:,} bytes")
            is_text = kind == _CHAR and parts[3].kind in _TEXT_TYPES
            if kind in _NUMERIC or (is_text and count <= size <= _LONGEST_TEXT):
                self.entries.append(Entry(path, shape, is_text))
                self._places[path] = _Place(len(self._unpacked) - 1, parts[:4], enclosing)

    def load(self, path: str) -> NDArray[Any]:
        from scipy.io import loadmat

        place = self._places[path]
        data = self._unpacked[place.variable]
        flags, shape, _, values = (data[part.start : part.stop] for part in place.parts)
        name = struct.pack(self._order + "II8s", 1, 1, b"x")
        tag = struct.pack(self._order + "II", _MATRIX, sum(map(len, (flags, shape, name, values))))
        header = b"MATLAB 5.0 MAT-file".ljust(124) + self._header[124:]
        alone = io.BytesIO(b"".join([header, tag, flags, shape, name, values]))
        return loadmat(alone, mat_dtype=True)["x"]

    def write(self, destination: BinaryIO, replaced: Mapping[str, NDArray[Any]]) -> None:
        """The same file but for these arrays. Other variables keep their very bytes."""
        # The header may point at the variable that holds MATLAB's objects, which can move.
        (pointer,) = struct.unpack(self._order + "Q", self._header[116:124])
        destination.write(self._header)
        old, moved = _HEADER, pointer
        for number, stored in enumerate(self._stored):
            moved = destination.tell() if old == pointer else moved
            destination.write(self._variable(number, replaced))
            old += len(stored)
        destination.seek(116)
        destination.write(struct.pack(self._order + "Q", moved))

    def _variable(
        self, number: int, replaced: Mapping[str, NDArray[Any]]
    ) -> bytes | bytearray | memoryview:
        own = [path for path in replaced if self._places[path].variable == number]
        if not own:
            return self._stored[number]
        data = bytearray(self._unpacked[number])
        # From the back, so that each change of size leaves the places still to come where they are.
        for path in sorted(own, key=lambda path: -self._places[path].parts[0].start):
            self._splice(data, self._places[path], replaced[path])
        if self._stored[number] is self._unpacked[number]:
            return data
        packed = zlib.compress(data, 1)
        return struct.pack(self._order + "II", _COMPRESSED, len(packed)) + packed

    def _splice(self, data: bytearray, place: _Place, array: NDArray[Any]) -> None:
        flags, _, _, old = place.parts
        matlab_class, kind, dtype = (7, 7, "f4") if array.dtype.itemsize == 4 else (6, 9, "f8")
        values = array.astype(self._order + dtype, copy=False).tobytes("F")
        if len(values) + len(data) >= 2**32:
            raise EsrError("The denoised array is too large for a MAT file. Write NPY instead.")
        new = struct.pack(self._order + "II", kind, len(values)) + values + bytes(-len(values) % 8)
        data[old.start : old.stop] = new
        word = struct.Struct(self._order + "I")
        (bits,) = word.unpack_from(data, flags.content.start)
        word.pack_into(data, flags.content.start, bits & ~0xFF | matlab_class)
        for start in place.enclosing:
            (size,) = word.unpack_from(data, start + 4)
            word.pack_into(data, start + 4, size + len(new) - (old.stop - old.start))
