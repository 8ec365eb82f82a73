"""Threads for long signals. NumPy and PyWavelets release the interpreter lock as they work."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Past this the interpreter lock, which each array operation takes, eats the gain.
_MOST_THREADS = 4
# Short enough for temporary arrays to stay in the cache, and long enough to be worth a thread.
_PIECE = 2**17
_in_a_pool = threading.local()


def thread_count() -> int:
    """One for each core, unless OMP_NUM_THREADS asks for fewer, as it does in workers."""
    if share := getattr(_in_a_pool, "share", None):
        return int(share)
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, _MOST_THREADS, int(asked) if asked.isdecimal() else cores))


def thread_pool(threads: int) -> ThreadPoolExecutor:
    """Its threads share the cores. More threads inside them would only hold more memory."""
    share = max(1, thread_count() // threads)
    return ThreadPoolExecutor(threads, initializer=setattr, initargs=(_in_a_pool, "share", share))


def threaded_map(function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """`map`, in order. It works only a little ahead, so that results do not pile up."""
    threads = min(thread_count(), len(items))
    if threads <= 1:
        yield from map(function, items)
        return
    with thread_pool(threads) as pool:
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
    # The caller works too, so it never waits for a helper that is busy elsewhere.
    helping = [_helpers().submit(take_pieces) for _ in range(min(thread_count(), count) - 1)]
    take_pieces()
    for helper in helping:
        if not helper.cancel():
            helper.result()


@cache
def _helpers() -> ThreadPoolExecutor:
    """They stay, since starting a thread takes as long as a piece."""
    return ThreadPoolExecutor(_MOST_THREADS - 1)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_helpers.cache_clear)
