"""Turns pieces of many channels into whole channels, one at a time, through a temporary file."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray

_SAMPLE_BYTES = 8
_MOST_BYTES_IN_MEMORY = 2**26


class Spool:
    """Rows of one length. The file has no name, so it goes with the process however that ends."""

    def __init__(self, rows: int, length: int, folder: Path | None = None) -> None:
        self._length, self._folder = length, folder
        self._size = rows * length * _SAMPLE_BYTES
        self._file: Any = io.BytesIO()
        if self._size > _MOST_BYTES_IN_MEMORY:
            with self._failure_reported():
                self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115

    def put(self, row: int, start: int, samples: FloatArray) -> None:
        with self._failure_reported():
            self._file.seek((row * self._length + start) * _SAMPLE_BYTES)
            self._file.write(np.ascontiguousarray(samples).data)

    def take(self, row: int, size: int | None = None) -> FloatArray:
        samples = np.empty(size or self._length)
        with self._failure_reported():
            self._file.seek(row * self._length * _SAMPLE_BYTES)
            self._file.readinto(samples.data)
        return samples

    def close(self) -> None:
        with self._failure_reported():
            self._file.close()

    @contextmanager
    def _failure_reported(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            where = "beside the output" if self._folder else "in the temporary folder"
            raise EsrError(
                f"This needs {self._size / 1e6:,.0f} MB of working space {where}, "
                f"which cannot be written: {error.strerror}."
            ) from error
