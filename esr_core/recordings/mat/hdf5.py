"""How MATLAB lays out arrays in HDF5. Nothing outside the file is ever opened.

These functions run in the process of `apart`.
"""

import io
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.mat.version73 import Place
from esr_core.recordings.variables import DEEPEST, Entry

Found = tuple[Entry, Place, NDArray[Any] | None]

_NUMERIC = re.compile(r"double|single|u?int\d+")
_MOST_OBJECTS = 1_000_000
_SMALL, _LONGEST_TEXT = 64, 2**16
# Deflate, shuffle and Fletcher's checksum. Any other would have HDF5 look for a plugin.
_FILTERS = {1, 2, 3}


def find(raw: bytes, wanted: re.Pattern[str]) -> list[Found]:
    """Each array with its place and, if it is small, its values."""
    with _opened(io.BytesIO(raw), "r") as file:
        walk = _Walk(file, wanted)
        names = [name for name in _own_names(file) if not name.startswith("#")]
        return [found for name in names for found in walk.visit(file[name], name, (name,))]


def load(raw: bytes, place: Place, room: int) -> NDArray[Any]:
    with _opened(io.BytesIO(raw), "r") as file:
        return _values(_at(file, place), room)


def edited(raw: bytes, replaced: Mapping[Place, NDArray[Any]]) -> bytes:
    copy = io.BytesIO(raw)
    with _opened(copy, "r+") as file:
        for place, array in replaced.items():
            _replace(file, place, array)
    return copy.getvalue()


class _Walk:
    def __init__(self, file: h5py.File, wanted: re.Pattern[str]) -> None:
        self._file, self._wanted, self._seen = file, wanted, 0

    def visit(self, node: Any, path: str, place: Place) -> Iterator[Found]:
        self._seen += 1
        limits.check(self._seen, _MOST_OBJECTS, "elements in the MAT file")
        kind = _class_of(node)
        if len(place) > 2 * DEEPEST or "MATLAB_empty" in node.attrs:
            return
        if isinstance(node, h5py.Group):
            for name in _own_names(node) if kind == "struct" else ():
                field, inner = node[name], (*place, name)
                # An array of structs keeps each field as an array of references, with no class.
                if _holds_references(field) and not _class_of(field):
                    around = (f"{path}(", f").{name}") if field.size > 1 else None
                    yield from self._follow(field, around or f"{path}.{name}", inner)
                elif self._wanted.fullmatch(f"{path}.{name}"):
                    yield from self.visit(field, f"{path}.{name}", inner)
        elif _holds_references(node):
            yield from self._follow(node, (path + "{", "}"), place)
        elif isinstance(node, h5py.Dataset) and node.dtype.kind in "fiu" and node.size:
            is_text = kind == "char" and node.size <= _LONGEST_TEXT
            if is_text or _NUMERIC.fullmatch(kind or "double"):
                entry = Entry(path, (*node.shape[::-1], 1, 1)[: max(2, node.ndim)], is_text)
                yield entry, place, _values(node, 2**20) if node.size <= _SMALL else None

    def _follow(self, node: Any, path: str | tuple[str, str], place: Place) -> Iterator[Found]:
        """`path` may be the two parts around each item's number."""

        def named(number: int) -> str:
            return path if isinstance(path, str) else str(number).join(path)

        if self._wanted.fullmatch(named(1)):
            references = np.ndenumerate(_read(node, 8 * _MOST_OBJECTS))
            for number, (index, reference) in enumerate(references, start=1):
                if reference:
                    yield from self.visit(self._file[reference], named(number), (*place, index))


def _opened(content: io.BytesIO, mode: str) -> h5py.File:
    try:
        return h5py.File(content, mode)
    except OSError as error:
        raise EsrError(
            "The MAT file is damaged or cut off. If MATLAB opens it, save it again with -v7."
        ) from error


def _at(file: h5py.File, place: Place) -> Any:
    node = file
    for step in place:
        node = node[step] if isinstance(step, str) else file[node[step]]
    return node


def _own_names(group: Any) -> list[str]:
    """Without soft and external links."""
    return [name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink)]


def _class_of(node: Any) -> str:
    name = node.attrs.get("MATLAB_class", "")
    return name.decode("latin-1") if isinstance(name, bytes) else str(name)


def _holds_references(node: Any) -> bool:
    return isinstance(node, h5py.Dataset) and h5py.check_ref_dtype(node.dtype) is h5py.Reference


def _read(node: Any, room: int) -> NDArray[Any]:
    settings = node.id.get_create_plist()
    if settings.get_layout() == h5py.h5d.VIRTUAL or settings.get_external_count():
        raise EsrError("The MAT file keeps an array in external storage, which is never opened.")
    if {settings.get_filter(n)[0] for n in range(settings.get_nfilters())} - _FILTERS:
        raise EsrError("The MAT file is compressed in a way that MATLAB does not use.")
    size = max(node.size, math.prod(node.chunks or ())) * node.dtype.itemsize
    limits.check(size, room, "bytes in the unpacked MAT file")
    return np.asarray(node[()])


def _values(node: Any, room: int) -> NDArray[Any]:
    array = _read(node, room).T
    if _class_of(node) != "char":
        return array
    rows = np.atleast_2d(array).astype("<u2")
    return np.array([row.tobytes().decode("utf-16-le", "replace") for row in rows])


def _replace(file: h5py.File, place: Place, array: NDArray[Any]) -> None:
    old = _at(file, place)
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
    if not isinstance(place[-1], str):
        _at(file, place[:-1])[place[-1]] = new.ref
