"""A MAT file of version 4: a flat list of matrices, which SciPy reads in plain Python."""

import io
import re
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat, savemat

from esr_core.recordings.variables import ALL, Entry


class Version4:
    def __init__(self, raw: bytes) -> None:
        self._arrays = loadmat(io.BytesIO(raw))

    def entries(self, wanted: re.Pattern[str] = ALL) -> list[Entry]:
        return [
            Entry(name, array.shape, array.dtype.kind == "U")
            for name, array in self._arrays.items()
            if isinstance(array, np.ndarray) and array.dtype.kind in "fiuU"
        ]

    def load(self, path: str, *, as_stored: bool = False) -> NDArray[Any]:
        return self._arrays[path]

    def write(self, destination: BinaryIO, replaced: Mapping[str, NDArray[Any]]) -> None:
        savemat(destination, {**self._arrays, **replaced}, format="4")
