import logging

import pytest

LOOPBACK = {
    "host": "127.0.0.1",
    "threads_per_worker": 1,
    "dashboard_address": None,
    "scheduler_kwargs": {"allowed_failures": 1, "dashboard_address": "127.0.0.1:0"},
    "silence_logs": logging.CRITICAL,
}


@pytest.fixture(scope="session")
def cluster():
    """A real Dask cluster on loopback: two worker processes, each restarted if it dies."""
    dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")
    # Dask retires or hangs on a worker that is starting again when this timer, or the close, comes.
    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        distributed.LocalCluster(n_workers=2, **LOOPBACK) as running,
    ):
        yield running
        running.wait_for_workers(2, timeout=60)
