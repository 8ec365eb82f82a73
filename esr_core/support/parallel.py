"""Runs one function over many items: here, in local processes, or on a Dask cluster."""

import argparse
import os
import signal
import sys
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import partial
from multiprocessing import get_context
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from esr_core.errors import EsrError

Item = TypeVar("Item")
Result = TypeVar("Result")
Outcomes = Generator[tuple[int, Any], None, None]

CONNECT_SECONDS = 10
_TRIES = 2
_SECONDS_TO_TIDY_UP = 10
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_LOST = object()


def add_parallel_arguments(parser: argparse.ArgumentParser, *, jobs: int | None = 1) -> None:
    """Add --jobs and --scheduler. `jobs` is the default, and None means one for each core."""
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs",
        type=int,
        default=jobs,
        metavar="N",
        help=f"work in N processes (default: {jobs or 'one for each core'})",
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="work on the Dask cluster at tcp://host:port"
    )


def run_each(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    jobs: int | None = 1,
    scheduler: str | None = None,
    if_lost: Callable[[Item], Result] | None = None,
) -> Generator[tuple[int, Result], None, None]:
    """Yield (index, function(item)) as each is ready. The function and items must pickle.

    Closing the generator, or an error in the function, cancels the rest. An item whose worker
    dies is run again. If it keeps killing workers, its result is `if_lost(item)`, or else an error.
    """
    items = list(items)
    if jobs is None:
        jobs = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    if not isinstance(jobs, int) or jobs < 1:
        raise EsrError(f"jobs must be a whole number of at least 1, not {jobs!r}.")
    if scheduler is not None:
        outcomes = _on_cluster(function, items, scheduler)
    elif jobs > 1 and len(items) > 1:
        outcomes = _in_processes(function, items, jobs)
    else:
        outcomes = ((index, function(item)) for index, item in enumerate(items))
    with closing(outcomes):
        for index, result in outcomes:
            if result is not _LOST:
                yield index, result
            elif if_lost is not None:
                yield index, if_lost(items[index])
            else:
                raise EsrError(
                    f"Workers keep dying on task {index + 1} of {len(items)}, probably for lack "
                    "of memory. Try fewer jobs or smaller tasks."
                )


class _Worker:
    """A process with a pipe of its own, so that its death costs only the item that it held.

    The standard library's pools cannot do that: one dead worker breaks or hangs the whole pool.
    """

    def __init__(self) -> None:
        context = get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with _one_thread_each():
            self.process.start()
        far_end.close()

    def stop(self) -> None:
        self.process.terminate()
        self.process.join(_SECONDS_TO_TIDY_UP)
        self.process.kill()
        self.process.join()
        self.pipe.close()


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """BLAS reads its limit as it loads, so a new process must inherit it."""
    unset = [name for name in _THREAD_LIMITS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            os.environ.pop(name, None)


def _serve(pipe: Connection) -> None:
    # The parent handles Ctrl-C. Its SIGTERM unwinds the task, which can then remove partial files.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_attempt(pipe.recv()))


def _attempt(task: Callable[[], Result]) -> tuple[Result | None, Exception | None]:
    try:
        return task(), None
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return None, error


def _in_processes(function: Callable[[Any], Any], items: Sequence[Any], jobs: int) -> Outcomes:
    waiting, tries = deque(range(len(items))), [0] * len(items)
    workers: list[_Worker] = []
    holding: dict[_Worker, int] = {}
    try:
        while waiting or holding:
            while len(workers) < min(jobs, len(waiting) + len(holding)):
                workers.append(_Worker())
            for worker in [each for each in workers if each not in holding][: len(waiting)]:
                index = holding[worker] = waiting.popleft()
                tries[index] += 1
                # A dead worker is found below, when its pipe ends.
                with suppress(OSError):
                    worker.pipe.send(partial(function, items[index]))
            ready = wait([worker.pipe for worker in holding])
            worker = next(each for each in holding if each.pipe in ready)
            index = holding.pop(worker)
            try:
                result, error = worker.pipe.recv()
            except (EOFError, OSError):
                workers.remove(worker)
                worker.stop()
                result, error = _LOST, None
            if error is not None:
                raise error
            if result is _LOST and tries[index] < _TRIES:
                waiting.append(index)
            else:
                yield index, result
    finally:
        for worker in workers:
            worker.stop()


def _on_cluster(function: Callable[[Any], Any], items: Sequence[Any], address: str) -> Outcomes:
    # Inside a partial, Dask does not mistake an item's strings or tuples for tasks.
    tasks = {index: partial(function, item) for index, item in enumerate(items)}
    suspects = []
    # Closing the client cancels what it has left. The scheduler reruns a lost worker's tasks.
    with _connect(address) as client:
        for index, result in _gather(client, tasks):
            if result is _LOST:
                suspects.append(index)
            else:
                yield index, result
        # Dask blames every task that a dying worker had queued, so each gets a try on its own.
        for index in suspects:
            yield from _gather(client, {index: tasks[index]})


def _gather(client: Any, tasks: dict[int, Any]) -> Iterator[tuple[int, Any]]:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker, as_completed
    from distributed.comm import CommClosedError

    futures = client.map(_call, list(tasks.values()), pure=False)
    index_of = {future.key: index for index, future in zip(tasks, futures, strict=True)}
    for future in as_completed(futures, loop=client.loop):
        try:
            result = future.result()
        except KilledWorker:
            result = _LOST
        except (CancelledError, CommClosedError) as error:
            raise EsrError("The Dask scheduler went away or cancelled the job.") from error
        future.release()
        yield index_of[future.key], result


def _call(task: Callable[[], Result]) -> Result:
    return task()


def _connect(address: str) -> Any:
    if not address.strip():
        raise EsrError("The scheduler's address is empty. It looks like tcp://host:8786.")
    try:
        from distributed import Client
    except ImportError:
        raise EsrError('A scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise EsrError(f"Cannot reach a Dask scheduler at {address!r}: {error}") from error
