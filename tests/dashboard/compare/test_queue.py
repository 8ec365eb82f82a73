"""The dashboard's shared queue of studies."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from esr_core.dashboard.compare import queue
from esr_core.dashboard.compare.budget import MOST_SECONDS, estimated_seconds
from esr_core.study import plan_study, run_study, simulation

SMALL = plan_study(methods=["abe", "sure"], sizes=64, snrs=1, replications=60)
ENDLESS = replace(SMALL, replications=100_000)


@pytest.fixture
def batches(monkeypatch):
    done = []

    def counted(batch):
        done.append(batch)
        return simulation.simulate(batch)

    monkeypatch.setattr(queue, "simulate", counted)
    return done


def assert_the_worker_ends():
    for thread in threading.enumerate():
        if thread.name == "esr-studies":
            thread.join(30)
            assert not thread.is_alive()


def test_a_class_shares_one_computation(batches):
    studies = queue.StudyQueue()
    with ThreadPoolExecutor(30) as pool:
        seen = set(pool.map(lambda name: studies.watch(SMALL, str(name), wait=60), range(30)))
    [progress] = seen
    assert len(batches) == len(simulation.split(SMALL))
    for run, mse in run_study(SMALL).mse.items():
        assert np.array_equal(progress.results.mse[run], mse)


def test_a_small_study_overtakes_a_large_one_which_stops_when_left():
    studies = queue.StudyQueue()
    studies.watch(ENDLESS, "greedy")
    assert studies.watch(SMALL, "modest", wait=60).results.is_complete
    assert not studies.watch(ENDLESS, "greedy").is_over
    studies.leave(ENDLESS, "greedy")
    assert_the_worker_ends()


def test_a_closed_page_stops_its_study(monkeypatch, batches):
    monkeypatch.setattr(queue, "WATCH_SECONDS", 0.05)
    queue.StudyQueue().watch(ENDLESS, "gone")
    assert_the_worker_ends()
    assert len(batches) < len(simulation.split(ENDLESS)) / 2


def test_a_failure_is_reported_and_the_queue_goes_on():
    studies = queue.StudyQueue()
    bad = plan_study(methods="lpm:k=0")
    assert "k must be above" in studies.watch(bad, "a", wait=60).error
    assert studies.watch(SMALL, "a", wait=60).results.is_complete


def test_old_studies_are_forgotten(batches):
    studies = queue.StudyQueue()
    tiny = plan_study(methods="abe", functions="doppler", sizes=16, snrs=1, replications=2)
    for seed in [*range(40), 39, 0]:
        studies.watch(replace(tiny, seed=seed), "a", wait=60)
    assert [batch.study.seed for batch in batches] == [*range(40), 0]


def test_the_cap_admits_a_table_of_the_paper_but_not_the_whole_study():
    assert estimated_seconds(plan_study(functions="bumps", replications=300)) < MOST_SECONDS
    assert estimated_seconds(plan_study(sizes=[512, 1024, 2048], replications=300)) > MOST_SECONDS
