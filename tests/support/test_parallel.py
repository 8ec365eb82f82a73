import argparse
import os
import socket
import sys
from functools import partial
from multiprocessing import active_children

import pytest

from esr_core import EsrError
from esr_core.support import parallel
from esr_core.support.parallel import add_parallel_arguments, run_each
from tests.conftest import LOOPBACK
from tests.support import tasks

SQUARES = {0: 0, 1: 1, 2: 4, 3: 9, 4: 16}


@pytest.fixture(params=["here", "processes", "cluster"])
def where(request):
    if request.param == "cluster":
        return {"scheduler": request.getfixturevalue("cluster").scheduler_address}
    return {"jobs": 1 if request.param == "here" else 2}


in_workers = pytest.mark.parametrize("where", ["processes", "cluster"], indirect=True)


def test_every_item_comes_back_with_its_index(where):
    assert dict(run_each(tasks.square, range(5), **where)) == SQUARES
    assert list(run_each(tasks.square, [], **where)) == []


def test_an_error_in_the_function_reaches_the_caller(where):
    with pytest.raises(ValueError, match="invalid literal"):
        list(run_each(int, ["1", "x"], **where))


@in_workers
def test_the_job_survives_the_loss_of_a_worker(where, tmp_path):
    function = partial(tasks.die_once, tmp_path / "died", tasks.square)
    assert dict(run_each(function, range(5), **where)) == SQUARES
    assert (tmp_path / "died").exists()


@in_workers
def test_an_item_that_kills_workers_does_not_stop_the_rest(where):
    results = run_each(tasks.die_on_three, [3, 1], if_lost="lost {}".format, **where)
    assert dict(results) == {0: "lost 3", 1: 1}


def test_without_a_stand_in_a_lost_item_is_an_error():
    with pytest.raises(EsrError, match="dying on task 2 of 3"):
        list(run_each(tasks.die_on_three, [1, 3, 2], jobs=2))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without unwinding it")
def test_stopping_ends_the_workers_and_lets_them_tidy_up(tmp_path):
    before = set(active_children())
    results = run_each(tasks.write_slowly, [tmp_path / str(i) for i in range(6)], jobs=2)
    assert next(results) == (0, None)
    results.close()
    assert list(tmp_path.iterdir()) == []
    assert set(active_children()) <= before


def test_stopping_cancels_what_is_left_on_a_cluster(cluster, tmp_path):
    paths = [tmp_path / str(i) for i in range(100)]
    results = run_each(tasks.touch_and_wait, paths, scheduler=cluster.scheduler_address)
    next(results)
    results.close()
    # A later job would queue behind whatever was not cancelled.
    assert dict(run_each(tasks.square, range(5), scheduler=cluster.scheduler_address)) == SQUARES
    assert len(list(tmp_path.iterdir())) < 50


def test_a_scheduler_that_goes_away_is_an_error_and_not_a_hang(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(parallel, "CONNECT_SECONDS", 2)
    paths = [tmp_path / str(i) for i in range(100)]
    with distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", **LOOPBACK) as own:
        results = run_each(tasks.touch_and_wait, paths, scheduler=own.scheduler_address)
        next(results)
    with pytest.raises(EsrError, match="scheduler went away"):
        list(results)


def test_workers_use_one_blas_thread(monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    assert dict(run_each(tasks.thread_limit, range(2), jobs=2)) == {0: "1", 1: "1"}
    assert "OPENBLAS_NUM_THREADS" not in os.environ


def test_an_unreachable_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(parallel, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours_but_not_listening:
        ours_but_not_listening.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours_but_not_listening.getsockname()[1]}"
        with pytest.raises(EsrError, match=f"Cannot reach a Dask scheduler at '{address}'"):
            list(run_each(tasks.square, [1], scheduler=address))


def test_without_dask_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(EsrError, match="pip install"):
        list(run_each(tasks.square, [1], scheduler="never used"))


@pytest.mark.parametrize("jobs", [0, -1, 1.5])
def test_jobs_must_be_a_count(jobs):
    with pytest.raises(EsrError, match="jobs must be"):
        list(run_each(tasks.square, [1], jobs=jobs))


def test_the_two_flags_exclude_each_other():
    parser = argparse.ArgumentParser()
    add_parallel_arguments(parser)
    assert vars(parser.parse_args(["--jobs", "3"])) == {"jobs": 3, "scheduler": None}
    with pytest.raises(SystemExit):
        parser.parse_args(["--jobs", "3", "--scheduler", "never used"])
