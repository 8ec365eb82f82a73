"""The bytes of an input, wherever they are, read without holding a large file in memory."""

import errno
import io
import mmap
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits

Input = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any]
# A member of an archive is a function that unpacks it.
Origin = Input | Callable[[], bytes]
ByteArray = NDArray[np.uint8]

# Mapped pages count as the process's memory, so only this much is mapped at a time.
WINDOW_BYTES = 2**25
_LOADED_WHOLE = 2**25


class Source:
    """Bytes in memory, or a large file that is opened anew for each read, so threads can share.

    `name` is its base name, if it has one, and `beside` are the files in the same folder.
    """

    def __init__(
        self, origin: Origin, name: str = "", beside: Mapping[str, Origin] | None = None
    ) -> None:
        self.origin, self.name = origin, name
        self.beside: Mapping[str, Origin] = {} if beside is None else beside
        self._data = b""
        self._path: Path | None = None
        try:
            if isinstance(origin, str | os.PathLike):
                self._load(Path(origin))
            else:
                self._data = origin() if callable(origin) else _bytes_of(origin)
        except EsrError:
            raise
        except (OSError, ValueError) as error:
            raise EsrError(f"The file cannot be read: {error}.") from error
        self.size: int = self._stamp[0] if self._path else len(self._data)

    def _load(self, path: Path) -> None:
        status = path.stat()
        self._stamp = (status.st_size, status.st_mtime_ns)
        if status.st_size > _LOADED_WHOLE:
            self._path = path.absolute()
        else:
            self._data = path.read_bytes()

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        if self._path is None:
            yield io.BytesIO(self._data)
            return
        try:
            with self._path.open("rb") as file:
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
        with self.open() as file:
            file.seek(offset)
            return file.read(max(0, min(count, self.size - offset)))

    def whole(self) -> bytes:
        limits.check(self.size, limits.FILE_BYTES, "bytes for a file of this kind")
        return self.read(0, self.size)

    def window(self, offset: int, count: int) -> ByteArray:
        """A read-only view of bytes that the source is known to hold."""
        if self._path is None:
            return np.frombuffer(self._data, np.uint8, count, offset)
        with self.open() as file:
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


@contextmanager
def failure_reported(what: str) -> Iterator[None]:
    """Turn a failure to write `what` into the package's own error."""
    try:
        yield
    except OSError as error:
        causes = {errno.ENOSPC: "the disk is full. ", errno.EROFS: "the disk is read-only. "}
        cause = causes.get(error.errno or 0, "") + str(error.strerror or error)
        raise EsrError(f"{what} cannot be written: {cause}.") from error
