"""The arrays inside a MAT file of versions 5 to 7, found without trusting its sizes.

SciPy is not used here: it allocates whatever a header claims, can crash on a wrong type code,
fails on MATLAB's accented text, and cannot write back all that it reads.
"""

import math
import re
import struct
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.variables import ALL, DEEPEST, Entry

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHAR = 1, 2, 4
_NUMERIC = dict(enumerate(["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"], start=6))
_COMPLEX_OR_LOGICAL = 0x0A00
_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_TYPES |= {12: "i8", 13: "u8"}
_DOUBLE, _UTF8 = 9, 16
_DOUBLE_CLASS, _SINGLE_CLASS = 6, 7
_TEXT_TYPES = {1: "latin-1", 2: "latin-1", 4: "utf-16-", 16: "utf-8", 17: "utf-16-", 18: "utf-32-"}
_MOST_ELEMENTS = 5_000_000
_LONGEST_TEXT = 2**16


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
    matlab_class: int
    shape: tuple[int, ...]


class Version5:
    """Nested elements, with each variable perhaps compressed."""

    def __init__(self, raw: bytes) -> None:
        self._header = raw[:_HEADER]
        self._order = "<" if raw[126:128] == b"IM" else ">"
        self._stored: list[memoryview] = []
        self._unpacked: list[memoryview] = []
        self._places: dict[str, _Place] = {}
        self._elements_seen = 0
        whole, room = memoryview(raw), limits.UNPACKED_BYTES
        for element in self._elements(whole, _HEADER, len(raw)):
            variable = whole[element.start : element.stop]
            self._stored.append(variable)
            if element.kind == _COMPRESSED:
                variable = self._inflate(whole[element.content], room)
                room -= len(variable)
            self._unpacked.append(variable)

    def entries(self, wanted: re.Pattern[str] = ALL) -> list[Entry]:
        self._elements_seen = 0
        return [
            entry
            for number, data in enumerate(self._unpacked)
            for matrix in self._elements(data, 0, len(data))
            for entry in self._visit(number, matrix, None, (), wanted)
        ]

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

    def _visit(
        self,
        variable: int,
        matrix: _Element,
        path: str | None,
        enclosing: tuple[int, ...],
        wanted: re.Pattern[str],
    ) -> Iterator[Entry]:
        data = self._unpacked[variable]
        if (
            matrix.kind != _MATRIX
            or len(enclosing) > DEEPEST
            or (path and not wanted.fullmatch(path))
        ):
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
                yield from self._visit(variable, part, f"{path}{{{number + 1}}}", enclosing, wanted)
        elif kind == _STRUCT and len(parts) > 5:
            (length,) = struct.unpack(self._order + "i", data[parts[3].content])
            block = bytes(data[parts[4].content])
            names = [block[at : at + length].split(b"\0")[0] for at in range(0, len(block), length)]
            for number, part in enumerate(parts[5:]):
                item = f"({number // len(names) + 1})" if count > 1 else ""
                field = f"{path}{item}.{names[number % len(names)].decode()}"
                yield from self._visit(variable, part, field, enclosing, wanted)
        elif path and count and len(shape) > 1 and not flags & _COMPLEX_OR_LOGICAL:
            if kind in _NUMERIC and not 0 < size == count * int(_TYPES.get(parts[3].kind, "u0")[1]):
                raise ValueError(f"{path} claims the shape {shape} but holds {size:,} bytes")
            is_text = kind == _CHAR and parts[3].kind in _TEXT_TYPES
            if kind in _NUMERIC or (is_text and count <= size <= _LONGEST_TEXT):
                self._places[path] = _Place(variable, parts[:4], enclosing, kind, shape)
                yield Entry(path, shape, is_text)

    def load(self, path: str, *, as_stored: bool = False) -> NDArray[Any]:
        place = self._places[path]
        stored = place.parts[3]
        data = self._unpacked[place.variable][stored.content]
        if place.matlab_class == _CHAR:
            encoding, rows = _TEXT_TYPES[stored.kind], place.shape[0]
            if encoding.endswith("-"):
                encoding += "le" if self._order == "<" else "be"
            text = bytes(data).decode(encoding, "replace")
            return np.array([text[row::rows] for row in range(rows)])
        array = np.frombuffer(data, self._order + _TYPES[stored.kind]).reshape(
            place.shape, order="F"
        )
        return array if as_stored else array.astype(_NUMERIC[place.matlab_class], copy=False)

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
        """Text and floats may change their size and type. Integers are of the stored type."""
        flags, shape, _, old = place.parts
        word = struct.Struct(self._order + "I")
        if array.dtype.kind == "U":
            text = str(array.item())
            word.pack_into(data, shape.content.start + 4, len(text))
            kind, values = _UTF8, text.encode()
        else:
            code = array.dtype.str[1:]
            kind = next(number for number, each in _TYPES.items() if each == code)
            values = array.astype(self._order + code, copy=False).tobytes("F")
        if array.dtype.kind == "f":
            (bits,) = word.unpack_from(data, flags.content.start)
            matlab_class = _DOUBLE_CLASS if kind == _DOUBLE else _SINGLE_CLASS
            word.pack_into(data, flags.content.start, bits & ~0xFF | matlab_class)
        if len(values) + len(data) >= 2**32:
            raise EsrError("The denoised array is too large for a MAT file. Write NPY instead.")
        new = struct.pack(self._order + "II", kind, len(values)) + values + bytes(-len(values) % 8)
        data[old.start : old.stop] = new
        for start in place.enclosing:
            (size,) = word.unpack_from(data, start + 4)
            word.pack_into(data, start + 4, size + len(new) - (old.stop - old.start))
