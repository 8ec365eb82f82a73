"""NumPy's NPY files. Only their header is parsed, so a pickle is never loaded."""

import io
import math
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings.matrices import array_channels, channel_axis, rows_of, with_rows_replaced
from esr_core.recordings.model import Recording, Replacements, WriteReport
from esr_core.recordings.options import ReadOptions, settle_rate
from esr_core.recordings.source import Source, damage_reported

_HEADER_BYTES = 2**14


def read_npy(source: Source, options: ReadOptions) -> Recording:
    head = io.BytesIO(source.read(0, _HEADER_BYTES))
    with damage_reported("NPY"):
        old = np.lib.format.read_magic(head) == (1, 0)
        reader = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, fortran_order, dtype = reader(head)
    if dtype.hasobject:
        raise EsrError("The NPY file holds pickled Python objects, which are never loaded.")
    if dtype.kind not in "fiu":
        raise EsrError(f"The NPY file holds values of type {dtype}. Save an array of real numbers.")
    needed, held = math.prod(shape) * dtype.itemsize, source.size - head.tell()
    if needed > held or min(shape, default=0) < 0 or len(shape) > 32:
        raise EsrError(
            f"The NPY header claims an array of shape {shape}, which takes {needed:,} bytes, "
            f"but the file holds only {held:,}. It is damaged or cut off."
        )
    warnings: list[str] = []
    axis = channel_axis(shape, options.channels_in, warnings)
    if held > needed:
        warnings.append(f"The {held - needed:,} bytes after the first array were not read.")
    flat = np.frombuffer(source.whole(), dtype, math.prod(shape), head.tell())
    array = flat.reshape(shape, order="F" if fortran_order else "C")
    rate = settle_rate(None, options.rate, warnings)
    channels = array_channels(list(rows_of(array, axis)), None, "", rate)
    rewrite = partial(_rewrite, array, axis, source.read(head.tell() + needed, held - needed))
    return Recording(channels, "NPY", warnings=tuple(warnings), _rewrite=rewrite)


def _rewrite(
    array: NDArray[Any], axis: int, rest: bytes, destination: BinaryIO, denoised: Replacements
) -> WriteReport:
    notes: list[str] = []
    np.save(destination, with_rows_replaced(array, axis, denoised, notes), allow_pickle=False)
    destination.write(rest)
    return WriteReport(notes=tuple(notes))
