"""Threads for long signals. NumPy and PyWavelets release the interpreter lock as they work."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Past this the interpreter lock, which each array operation takes, eats the gain.
_MOST_THREADS = 4
# Short enough for temporary arrays to stay in the cache, and long enough to be worth a thread.
_PIECE = 2**17


def thread_count() -> int:
    """One for each core, unless OMP_NUM_THREADS asks for fewer, as it does in workers."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, _MOST_THREADS, int(asked) if asked.isdecimal() else cores))


def threaded_map(function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """`map`, in order. It works only a little ahead, so that results do not pile up."""
    threads = min(thread_count(), len(items))
    if threads <= 1:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(threads) as pool:
        waiting: deque[Future[Result]] = deque()
        for item in items:
            waiting.append(pool.submit(function, item))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


def in_pieces(work: Callable[[slice], None], size: int, *, item_size: int = 1) -> None:
    """Call `work` on even slices that cover `size` items, each of `item_size` numbers."""
    count = -(-size * item_size // _PIECE)
    pieces = iter([slice(size * i // count, size * (i + 1) // count) for i in range(count)])

    def take_pieces() -> None:
        for piece in pieces:
            work(piece)

    if count <= 1 or thread_count() == 1:
        return take_pieces()
    # The caller works too. If it only waits, short-lived threads tend to share its core.
    helpers = min(thread_count(), count) - 1
    with ThreadPoolExecutor(helpers) as pool:
        helping = [pool.submit(take_pieces) for _ in range(helpers)]
        take_pieces()
    for helper in helping:
        helper.result()
