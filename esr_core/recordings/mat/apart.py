"""A process of its own for the HDF5 library, which some damaged files crash or hang.

It is started when it is needed, keeps the latest file, and ends when it has been idle for a while.
"""

import atexit
import faulthandler
import io
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any, cast

from esr_core.errors import EsrError
from esr_core.recordings.source import damage_reported

_IDLE_SECONDS = 10
_LEAST_SECONDS, _BYTES_A_SECOND = 30, 2**18


class _Worker:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._holds: object = None

    def call(self, token: object, raw: bytes, function: str, *arguments: object) -> Any:
        """`hdf5.function(raw, *arguments)`. One `token` must always come with the same bytes."""
        with self._lock:
            # One that was running already may have gone idle, or been harmed by another file.
            for _ in range(2 if self._process else 1):
                try:
                    answer = self._ask(token, raw, function, arguments)
                except (OSError, EOFError, pickle.UnpicklingError):
                    self.stop()
                    continue
                except BaseException:
                    self.stop()
                    raise
                if isinstance(answer, EsrError):
                    raise answer
                return answer
        raise EsrError("The MAT file is damaged: the HDF5 library stopped while reading it.")

    def _ask(self, token: object, raw: bytes, function: str, arguments: tuple[object, ...]) -> Any:
        process = self._process = self._process or _start()
        assert process.stdin and process.stdout
        pickle.dump((None if token is self._holds else raw, function, arguments), process.stdin)
        process.stdin.flush()
        self._holds = token
        return pickle.load(process.stdout)

    def stop(self) -> None:
        process, self._process, self._holds = self._process, None, None
        if process:
            with suppress(OSError), process:
                process.kill()


def _start() -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
    except OSError as error:
        raise EsrError(f"No process could be started to read MAT 7.3: {error}.") from error


_workers: dict[int, _Worker] = {}


def worker() -> _Worker:
    """A forked process must not talk to its parent's."""
    return _workers.setdefault(os.getpid(), _Worker())


def _serve() -> None:
    from esr_core.recordings.mat import hdf5

    raw, answers, sys.stdout = b"", sys.stdout.buffer, sys.stderr
    requests = cast(io.BufferedReader, sys.stdin.buffer)
    while requests.peek(1):
        faulthandler.cancel_dump_traceback_later()
        new, function, arguments = pickle.load(requests)
        raw = new or raw
        faulthandler.dump_traceback_later(_LEAST_SECONDS + len(raw) / _BYTES_A_SECOND, exit=True)
        try:
            with damage_reported("MAT"):
                pickle.dump(getattr(hdf5, function)(raw, *arguments), answers, protocol=5)
        except EsrError as error:
            pickle.dump(error, answers)
        answers.flush()
        faulthandler.dump_traceback_later(_IDLE_SECONDS, exit=True)


if __name__ == "__main__":
    _serve()
else:
    atexit.register(lambda: worker().stop())
