"""NumPy's NPY and NPZ files. Only headers are parsed, so a pickle is never loaded."""

import io
import math
import re
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.archives import members_of
from esr_core.recordings.matrices import Matrices, channel_axis
from esr_core.recordings.model import Recording, Replacements, WriteReport
from esr_core.recordings.options import ReadOptions, settle_rate
from esr_core.recordings.source import Source, damage_reported
from esr_core.recordings.variables import ALL, Entry, read_variables

_HEADER_BYTES = 2**14


class _NotNumbers(EsrError):
    """A whole array, but of a type that is not asked for."""


def read_npy(source: Source, options: ReadOptions) -> Recording:
    array, rest = _first_array(source, "fiu")
    warnings: list[str] = []
    matrices = Matrices({"": array}, channel_axis(array.shape, options.channels_in, warnings))
    if rest:
        warnings.append(f"The {len(rest):,} bytes after the first array were not read.")
    channels = matrices.channels(None, settle_rate(None, options.rate, warnings), warnings)
    rewrite = partial(_rewrite, array, matrices, rest)
    return Recording(channels, "NPY", warnings=tuple(warnings), _rewrite=rewrite)


def read_npz(source: Source, options: ReadOptions) -> Recording:
    with damage_reported("NPZ"):
        archive = _Npz(source)
        return read_variables(archive, archive.entries(), "NPZ", options, [])


def _first_array(source: Source, kinds: str) -> tuple[NDArray[Any], bytes]:
    """The array, and the bytes after it."""
    head = io.BytesIO(source.read(0, _HEADER_BYTES))
    with damage_reported("NPY"):
        old = np.lib.format.read_magic(head) == (1, 0)
        reader = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, fortran_order, dtype = reader(head)
    if dtype.hasobject:
        raise _NotNumbers("The NPY file holds pickled Python objects, which are never loaded.")
    if dtype.kind not in kinds or not dtype.itemsize:
        raise _NotNumbers(
            f"The NPY file holds values of type {dtype}. Save an array of real numbers."
        )
    needed, held = math.prod(shape) * dtype.itemsize, source.size - head.tell()
    if needed > held or not all(0 <= size < 2**40 for size in shape) or len(shape) > 32:
        raise EsrError(
            f"The NPY header claims an array of shape {shape}, which takes {needed:,} bytes, "
            f"but the file holds only {held:,}. It is damaged or cut off."
        )
    with damage_reported("NPY"):
        flat = np.frombuffer(source.whole(), dtype, math.prod(shape), head.tell())
        array = flat.reshape(shape, order="F" if fortran_order else "C")
    return array, source.read(head.tell() + needed, held - needed)


def _rewrite(
    array: NDArray[Any],
    matrices: Matrices,
    rest: bytes,
    destination: BinaryIO,
    denoised: Replacements,
) -> WriteReport:
    edited, report = matrices.replaced(denoised)
    np.save(destination, edited.get("", array), allow_pickle=False)
    destination.write(rest)
    return report


class _Npz:
    """A zip of NPY files, as a `Container`."""

    def __init__(self, source: Source) -> None:
        self._members = {name[:-4]: member for name, member in members_of(source).items()}
        size = sum(member.entry.file_size for member in self._members.values())
        limits.check(size, limits.UNPACKED_BYTES, "bytes in the unpacked NPZ file")
        self._arrays = {}
        for name, member in self._members.items():
            with suppress(_NotNumbers):
                self._arrays[name] = _first_array(Source(member), "fiuUS")[0]

    def entries(self, wanted: re.Pattern[str] = ALL) -> list[Entry]:
        return [
            Entry(name, np.atleast_2d(array).shape, array.dtype.kind in "US")
            for name, array in self._arrays.items()
            if array.size
        ]

    def load(self, path: str, *, as_stored: bool = False) -> NDArray[Any]:
        array = self._arrays[path]
        return np.char.decode(array, "utf-8", "replace") if array.dtype.kind == "S" else array

    def write(self, destination: BinaryIO, replaced: Mapping[str, NDArray[Any]]) -> None:
        with zipfile.ZipFile(destination, "w") as archive:
            for name, member in self._members.items():
                entry = zipfile.ZipInfo(f"{name}.npy", member.entry.date_time)
                entry.compress_type = member.entry.compress_type
                with archive.open(entry, "w", force_zip64=True) as file:
                    if name in replaced:
                        np.save(file, replaced[name], allow_pickle=False)
                    else:
                        file.write(member())
