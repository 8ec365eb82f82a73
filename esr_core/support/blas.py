"""Linear algebra on one thread. With more, its rounding depends on how many there are."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

_lock, _limit = threading.Lock(), ExitStack()
_users = 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit holds for the whole process, so the last of several threads to leave lifts it."""
    global _users
    with _lock:
        if not _users:
            _impose_limit()
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()


def _impose_limit() -> None:
    """threadpoolctl lets only the thread that set a limit lift it, so one is kept for that."""
    keeper, held = _limit.enter_context(ThreadPoolExecutor(1)), ExitStack()
    keeper.submit(
        lambda: held.enter_context(_libraries().limit(limits=1, user_api="blas"))
    ).result()
    _limit.callback(lambda: keeper.submit(held.close).result())


@cache
def _libraries() -> Any:
    # SciPy has its own copy, which must be loaded to be found.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
