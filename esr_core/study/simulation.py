"""Runs a study, a batch of replications at a time."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from esr_core.denoising import denoise_rows
from esr_core.errors import EsrError
from esr_core.signals import FUNCTIONS, SIGNAL_SD, donoho_johnstone, unit_noise
from esr_core.study.plan import Case, Run, Study
from esr_core.study.results import StudyResults
from esr_core.support.checks import FloatArray
from esr_core.support.parallel import run_each

# Enough to spread Python's overhead, and few enough to stay in the cache.
_SAMPLES_IN_A_BATCH = 2**15
_MOST_IN_A_BATCH = 50

Errors = dict[Run, FloatArray]


@dataclass(frozen=True)
class Batch:
    """Some replications of a study that has one case."""

    study: Study
    replications: range

    @property
    def case(self) -> Case:
        return self.study.runs[0].case


@dataclass(frozen=True, eq=False)
class Fits:
    """The test function, its noisy copies, and each run's estimates, a replication to a row."""

    truth: FloatArray
    noisy: FloatArray
    estimates: dict[Run, FloatArray]

    @property
    def mse(self) -> Errors:
        return {run: ((fit - self.truth) ** 2).mean(axis=-1) for run, fit in self.estimates.items()}


def run_study(
    study: Study,
    *,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[float], object] | None = None,
) -> StudyResults:
    """Run a study. The results are the same wherever it runs.

    Parameters
    ----------
    study : Study
        From `plan_study` or `paper_study`.
    jobs : int or None
        The number of processes, or None for one on each core.
    scheduler : str, optional
        The address of a Dask cluster to run on instead.
    progress : callable, optional
        It is told the share that is done.

    Returns
    -------
    StudyResults

    Examples
    --------
    >>> from esr_core.study import plan_study, run_study
    >>> study = plan_study(methods=["esr"], functions=["blocks"], snrs=[1], replications=5)
    >>> run_study(study).mse[study.runs[0]].shape
    (5,)
    """
    batches = split(study)
    done: dict[int, Errors] = {}
    with closing(run_each(simulate, batches, jobs=jobs, scheduler=scheduler)) as outcomes:
        for index, errors in outcomes:
            done[index] = errors
            if progress is not None:
                progress(len(done) / len(batches))
    return collect(study, (done[index] for index in range(len(batches))))


def split(study: Study) -> list[Batch]:
    """The study's batches, in an order that advances all cases together."""
    batches = []
    for case, runs in study.cases.items():
        size = int(np.clip(_SAMPLES_IN_A_BATCH // case.n, 1, _MOST_IN_A_BATCH))
        part, every = replace(study, runs=runs), range(study.replications)
        batches += [Batch(part, every[start : start + size]) for start in every[::size]]
    return sorted(batches, key=lambda batch: batch.replications.start)


def simulate(batch: Batch) -> Errors:
    return fit(batch.study, batch.case, batch.replications).mse


def collect(study: Study, outcomes: Iterable[Errors]) -> StudyResults:
    """The results of the first batches, given in their order."""
    parts: dict[Run, list[FloatArray]] = {}
    for errors in outcomes:
        for run, mse in errors.items():
            parts.setdefault(run, []).append(mse)
    return StudyResults(study, {run: np.concatenate(mse) for run, mse in parts.items()})


def fit(study: Study, case: Case, replications: Iterable[int]) -> Fits:
    """Every run of `case` on the same noisy data. Replications count from 0."""
    truth = donoho_johnstone(case.function, case.n, variant=study.variant)
    noisy = truth + np.array([_noise(study, case, each) for each in replications])
    estimates = {}
    for run in study.cases[case]:
        try:
            estimates[run] = denoise_rows(noisy, **study.settings(run))
        except EsrError as error:
            raise EsrError(f"{run.method} on {case}: {error}") from error
    return Fits(truth, noisy, estimates)


def _noise(study: Study, case: Case, replication: int) -> FloatArray:
    """A stream for each replication of each case, so nothing else in a study can change it."""
    snr_bits = int(np.float64(case.snr).view(np.uint64))
    key = FUNCTIONS.index(case.function), case.n, snr_bits, replication
    generator = np.random.default_rng(np.random.SeedSequence(study.seed, spawn_key=key))
    return SIGNAL_SD / case.snr * unit_noise(study.noise, (case.n,), generator)
