"""The bytes of an input, wherever they are, read without holding a large file in memory."""

import io
import mmap
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits

Input = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any]
ByteArray = NDArray[np.uint8]

# Mapped pages count as the process's memory, so only this much is mapped at a time.
WINDOW_BYTES = 2**25
_LOADED_WHOLE = 2**25


class Source:
    """Bytes in memory, or a large file that is opened anew for each read, so threads can share."""

    def __init__(self, origin: Input) -> None:
        self._data = b""
        self._path: Path | None = None
        try:
            if isinstance(origin, str | os.PathLike):
                self._open(Path(origin))
            else:
                self._data = _bytes_of(origin)
        except (OSError, ValueError) as error:
            raise EsrError(f"The file cannot be read: {error}.") from error
        self.size: int = self._stamp[0] if self._path else len(self._data)

    def _open(self, path: Path) -> None:
        status = path.stat()
        self._stamp = (status.st_size, status.st_mtime_ns)
        if status.st_size > _LOADED_WHOLE:
            self._path = path.absolute()
        else:
            self._data = path.read_bytes()

    @contextmanager
    def _file(self, path: Path) -> Iterator[BinaryIO]:
        try:
            with path.open("rb") as file:
                status = os.fstat(file.fileno())
                if (status.st_size, status.st_mtime_ns) != self._stamp:
                    raise EsrError("The file has changed since it was opened. Open it again.")
                yield file
        except OSError as error:
            raise EsrError(f"The file can no longer be read: {error}.") from error

    def read(self, offset: int, count: int) -> bytes:
        """Up to `count` bytes."""
        if self._path is None:
            return self._data[offset : offset + count]
        with self._file(self._path) as file:
            file.seek(offset)
            return file.read(max(0, min(count, self.size - offset)))

    def whole(self) -> bytes:
        limits.check(self.size, limits.FILE_BYTES, "bytes for a file of this kind")
        return self.read(0, self.size)

    def window(self, offset: int, count: int) -> ByteArray:
        """A read-only view of bytes that the source is known to hold."""
        if self._path is None:
            return np.frombuffer(self._data, np.uint8, count, offset)
        with self._file(self._path) as file:
            return map_window(file, offset, count, mmap.ACCESS_READ)

    def copy_to(self, destination: BinaryIO) -> None:
        for offset in range(0, self.size, WINDOW_BYTES):
            destination.write(self.window(offset, min(WINDOW_BYTES, self.size - offset)).data)


def map_window(file: BinaryIO, offset: int, count: int, access: int) -> ByteArray:
    """Part of a file as an array. It is unmapped when the last view of it goes."""
    slack = offset % mmap.ALLOCATIONGRANULARITY
    mapped = mmap.mmap(file.fileno(), count + slack, access=access, offset=offset - slack)
    return np.frombuffer(mapped, np.uint8, count, slack)


def _bytes_of(origin: bytes | bytearray | memoryview | IO[Any]) -> bytes:
    if isinstance(origin, bytes | bytearray | memoryview):
        return bytes(origin)
    if isinstance(origin, io.BytesIO):
        # getvalue shares an upload's bytes, where getbuffer would copy them.
        return origin.getvalue()
    if not hasattr(origin, "read"):
        raise ValueError(f"give a path, a binary file or bytes, not {type(origin).__name__}")
    if hasattr(origin, "seekable") and origin.seekable():
        origin.seek(0)
    content = origin.read()
    return content.encode() if isinstance(content, str) else content


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Turn whatever another library raises on a damaged file into the package's own error."""
    try:
        yield
    except EsrError:
        raise
    except Exception as error:
        detail = str(error)[:200] or type(error).__name__
        raise EsrError(f"The {kind} file is damaged or cut off ({detail}).") from error
