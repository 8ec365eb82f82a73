"""Tasks for workers, in a module that is quick to import."""

import os
import time


def square(x):
    return x * x


def thread_limit(_):
    return os.environ.get("OPENBLAS_NUM_THREADS")


def die_on_three(x):
    if x == 3:
        os._exit(9)
    return x


def die_once(marker, function, item):
    """The first worker to get here dies in the middle of its task."""
    try:
        marker.touch(exist_ok=False)
    except FileExistsError:
        return function(item)
    os._exit(9)


def write_slowly(path):
    """Task 0 ends once task 1 has begun. The others take a minute."""
    if path.name == "0":
        while not path.with_name("1").exists():
            time.sleep(0.01)
        return
    try:
        path.touch()
        time.sleep(60)
        path.with_suffix(".finished").touch()
    finally:
        path.unlink()


def touch_and_wait(path):
    path.touch()
    time.sleep(0.2)
