"""Processes that compute pictures for a crowd, since one Python process can use only one core.

They are plain children that talk over pipes, and end when the server's end of the pipe closes.
`multiprocessing` would run the page again in each: Streamlit makes that the main module.
"""

import gc
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from esr_core.errors import EsrError

_log = logging.getLogger("esr")
_SETTINGS = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # Otherwise glibc gives each large array back, and mapping it anew is a quarter of a sweep.
    "MALLOC_MMAP_THRESHOLD_": str(2**24),
    "MALLOC_TRIM_THRESHOLD_": str(2**25),
}
_MOST_WAITING = 6

Call = tuple[Callable[..., bytes], tuple[Any, ...]]


class Workers:
    """Processes that take calls from one queue. `ready` counts those that can."""

    def __init__(self) -> None:
        self._is_started = False
        self._calls: SimpleQueue[tuple[Future[bytes], Call]] = SimpleQueue()
        self.ready: list[subprocess.Popen[bytes]] = []

    def start(self, count: int, warm_up: Call) -> None:
        """Start them, once. Each is ready when it has made `warm_up`, which loads the code."""
        if not self._is_started:
            self._is_started = True
            for _ in range(count):
                threading.Thread(target=self._serve, args=[warm_up], daemon=True).start()

    @property
    def is_behind(self) -> bool:
        return self._calls.qsize() > _MOST_WAITING

    def submit(self, call: Call) -> Future[bytes]:
        future: Future[bytes] = Future()
        self._calls.put((future, call))
        return future

    def _serve(self, warm_up: Call) -> None:
        if not (process := _launch(warm_up)):
            return
        self.ready.append(process)
        while True:
            future, call = self._calls.get()
            if not future.set_running_or_notify_cancel():
                continue
            outcome = _ask(process, call) if process else None
            if outcome is None:
                outcome = _make(call)
            if isinstance(outcome, bytes):
                future.set_result(outcome)
            else:
                future.set_exception(outcome)
            # One that has died is replaced. If that fails, this thread makes its calls from now on.
            if process and process.poll() is not None:
                self.ready.remove(process)
                if process := _launch(warm_up):
                    self.ready.append(process)


def _launch(warm_up: Call) -> subprocess.Popen[bytes] | None:
    # The same code as the server's, wherever that was found.
    settings = {"PYTHONPATH": os.pathsep.join(sys.path), **_SETTINGS}
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | settings,
            # Room for a whole answer, which then passes in one piece.
            pipesize=2**19,
            # Ctrl+C is for the server alone.
            start_new_session=True,
        )
        if _ask(process, warm_up) is not None:
            return process
    _log.warning("A worker process could not start, so a large class will wait longer.")
    return None


def _ask(process: subprocess.Popen[bytes], call: Call) -> bytes | Exception | None:
    """None if the process has gone."""
    assert process.stdin and process.stdout
    try:
        process.stdin.write(pickle.dumps(call))
        process.stdin.flush()
        return pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        process.kill()
        with suppress(OSError):
            process.stdin.close()
        process.stdout.close()
        process.wait()
        return None


def _make(call: Call) -> bytes | Exception:
    function, arguments = call
    try:
        return function(*arguments)
    except EsrError as error:
        return EsrError(str(error))
    except Exception:
        return RuntimeError(traceback.format_exc())


def _work() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    calls, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    is_first = True
    with suppress(EOFError, BrokenPipeError):
        while True:
            answers.write(pickle.dumps(_make(pickle.load(calls))))
            answers.flush()
            if is_first:
                gc.freeze()
                # Pictures leave few cycles, and each search walks the whole class's signals.
                gc.set_threshold(50_000)
                is_first = False
    # Nothing is left to save, and a closed pipe would make a normal exit complain.
    os._exit(0)


if __name__ == "__main__":
    _work()
