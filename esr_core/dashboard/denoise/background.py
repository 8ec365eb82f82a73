"""Work that goes on behind the page, for as long as someone wants its result."""

import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

from esr_core.dashboard.messages import explain

T = TypeVar("T")
# tell(share done, result so far or None)
Tell = Callable[[float, T | None], None]


class _UnwantedError(Exception):
    pass


class Job(Generic[T]):
    """`work` calls `tell` as it goes, and is stopped there once the job has been dropped."""

    def __init__(self, work: Callable[[Tell[T]], object]) -> None:
        self.share = 0.0
        self.result: T | None = None
        self.failure: str | None = None
        self._thread = threading.Thread(target=_run, args=(weakref.ref(self), work), daemon=True)
        self._thread.start()

    def is_running(self, patience: float = 0) -> bool:
        """After waiting up to so many seconds for its end."""
        self._thread.join(patience)
        return self._thread.is_alive()


def _run(owner: "weakref.ref[Job[T]]", work: Callable[[Tell[T]], object]) -> None:
    def tell(share: float, result: T | None) -> None:
        if (job := owner()) is None:
            raise _UnwantedError
        job.share, job.result = share, result

    try:
        with suppress(_UnwantedError):
            work(tell)
    except Exception as error:
        if job := owner():
            job.failure = explain(error)
