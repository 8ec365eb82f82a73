"""A MAT file of version 7.3, which is HDF5. Nothing outside the file is ever opened."""

import io
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, BinaryIO

import h5py
import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.source import damage_reported
from esr_core.recordings.variables import ALL, DEEPEST, Entry

_NUMERIC = re.compile(r"double|single|u?int\d+")
_MOST_OBJECTS = 1_000_000
_LONGEST_TEXT = 2**16
# Deflate, shuffle and Fletcher's checksum. Any other would have HDF5 look for a plugin.
_FILTERS = {1, 2, 3}


@dataclass(frozen=True)
class _Place:
    """The names from the root to an object, with the index at which to follow each reference."""

    steps: tuple[str | tuple[int, ...], ...] = ()

    def then(self, step: str | tuple[int, ...]) -> "_Place":
        return _Place((*self.steps, step))

    def find(self, file: h5py.File) -> Any:
        node = file
        for step in self.steps:
            node = node[step] if isinstance(step, str) else file[node[step]]
        return node


class Version73:
    def __init__(self, raw: bytes) -> None:
        self._raw = raw
        try:
            self._file = h5py.File(io.BytesIO(raw), "r")
        except OSError as error:
            raise EsrError(
                "The MAT file is damaged or cut off. If MATLAB opens it, save it again with -v7."
            ) from error
        self._room = min(max(len(raw), limits.UNPACKED_BYTES), limits.unpacked(len(raw)))
        self._found: dict[str, tuple[_Place, h5py.Reference]] = {}
        self._objects_seen = 0

    def entries(self, wanted: re.Pattern[str] = ALL) -> list[Entry]:
        self._objects_seen = 0
        return [
            entry
            for name in _own_names(self._file)
            if not name.startswith("#")
            for entry in self._visit(self._file[name], name, _Place((name,)), wanted)
        ]

    def _visit(
        self, node: Any, path: str, place: _Place, wanted: re.Pattern[str]
    ) -> Iterator[Entry]:
        self._objects_seen += 1
        limits.check(self._objects_seen, _MOST_OBJECTS, "elements in the MAT file")
        kind = _class_of(node)
        if len(place.steps) > 2 * DEEPEST or "MATLAB_empty" in node.attrs:
            return
        if isinstance(node, h5py.Group):
            for name in _own_names(node) if kind == "struct" else ():
                field = node[name]
                # An array of structs keeps each field as an array of references, with no class.
                if _holds_references(field) and not _class_of(field):
                    form = f"{path}(%d).{name}" if field.size > 1 else f"{path}%.0s.{name}"
                    yield from self._follow(field, form, place.then(name), wanted)
                elif wanted.fullmatch(f"{path}.{name}"):
                    yield from self._visit(field, f"{path}.{name}", place.then(name), wanted)
        elif _holds_references(node):
            yield from self._follow(node, path + "{%d}", place, wanted)
        elif isinstance(node, h5py.Dataset) and node.dtype.kind in "fiu" and node.size:
            _check_storage(node)
            is_text = kind == "char" and node.size <= _LONGEST_TEXT
            if is_text or _NUMERIC.fullmatch(kind or "double"):
                self._found[path] = place, node.ref
                yield Entry(path, (*node.shape[::-1], 1, 1)[: max(2, node.ndim)], is_text)

    def _follow(
        self, node: Any, form: str, place: _Place, wanted: re.Pattern[str]
    ) -> Iterator[Entry]:
        if not wanted.fullmatch(form % 1):
            return
        limits.check(node.size, _MOST_OBJECTS, "elements in the MAT file")
        for number, (index, reference) in enumerate(np.ndenumerate(self._read(node)), start=1):
            if reference:
                yield from self._visit(
                    self._file[reference], form % number, place.then(index), wanted
                )

    def _read(self, node: Any) -> NDArray[Any]:
        _check_storage(node)
        size = max(node.size, math.prod(node.chunks or ())) * node.dtype.itemsize
        limits.check(size, self._room, "bytes in the unpacked MAT file")
        self._room -= node.size * node.dtype.itemsize
        return np.asarray(node[()])

    def load(self, path: str, *, as_stored: bool = False) -> NDArray[Any]:
        node = self._file[self._found[path][1]]
        array = self._read(node).T
        if _class_of(node) != "char":
            return array
        rows = np.atleast_2d(array).astype("<u2")
        return np.array([row.tobytes().decode("utf-16-le", "replace") for row in rows])

    def write(self, destination: BinaryIO, replaced: Mapping[str, NDArray[Any]]) -> None:
        copy = io.BytesIO(self._raw)
        if replaced:
            with damage_reported("MAT"), h5py.File(copy, "r+") as file:
                for path, array in replaced.items():
                    _replace(file, self._found[path][0], array)
        destination.write(copy.getbuffer())


def _own_names(group: Any) -> list[str]:
    """Without soft and external links."""
    return [name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink)]


def _class_of(node: Any) -> str:
    name = node.attrs.get("MATLAB_class", "")
    return name.decode("latin-1") if isinstance(name, bytes) else str(name)


def _holds_references(node: Any) -> bool:
    return isinstance(node, h5py.Dataset) and h5py.check_ref_dtype(node.dtype) is h5py.Reference


def _check_storage(node: Any) -> None:
    settings = node.id.get_create_plist()
    if settings.get_layout() == h5py.h5d.VIRTUAL or settings.get_external_count():
        raise EsrError("The MAT file keeps an array in external storage, which is never opened.")
    if {settings.get_filter(n)[0] for n in range(settings.get_nfilters())} - _FILTERS:
        raise EsrError("The MAT file is compressed in a way that MATLAB does not use.")


def _replace(file: h5py.File, place: _Place, array: NDArray[Any]) -> None:
    old = place.find(file)
    if array.dtype.kind == "U":
        values = np.frombuffer(str(array.item()).encode("utf-16-le"), "<u2").reshape(-1, 1)
    else:
        values = array.ravel("F").reshape(old.shape)
    if (values.shape, values.dtype) == (old.shape, old.dtype):
        old[...] = values
        return
    # A dataset's shape and type are fixed, so another takes its place.
    new = file.create_dataset(None, data=values, track_times=False)
    for name in set(old.attrs) - {"MATLAB_class"}:
        new.attrs.create(name, old.attrs[name], dtype=old.attrs.get_id(name).dtype)
    new.attrs["MATLAB_class"] = np.bytes_("char" if array.dtype.kind == "U" else "double")
    name = old.name
    del file[name]
    file[name] = new
    if not isinstance(last := place.steps[-1], str):
        _Place(place.steps[:-1]).find(file)[last] = new.ref
