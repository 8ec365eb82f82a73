from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import stats

from esr_core import EsrError, denoise
from esr_core.methods import METHODS
from esr_core.study import Case, plan_study, run_study, simulation
from tests.support.tasks import die_once

SMALL = {"functions": ["blocks", "doppler"], "sizes": [100], "snrs": [1], "replications": 60}
STUDY = plan_study(methods=["esr", "cv", "lpm:k=1.2:j0=2"], **SMALL)
CASE = Case("doppler", 100, 1)


@pytest.fixture(scope="module")
def results():
    return run_study(STUDY)


def assert_identical(found, expected):
    assert list(found.mse) == list(expected.mse)
    for run, mse in expected.mse.items():
        assert np.array_equal(found.mse[run], mse)


def test_a_study_adds_the_noise_that_it_names():
    study = plan_study(methods="sure", functions="blocks", snrs=2, noise="correlated")
    fits = simulation.fit(study, study.runs[0].case, range(50))
    noise = fits.noisy - fits.truth
    assert noise.std() == pytest.approx(3.5, rel=0.02)
    assert np.mean(noise[:, 1:] * noise[:, :-1]) / noise.var() == pytest.approx(0.7, abs=0.02)


def test_processes_give_identical_results(results):
    assert_identical(run_study(STUDY, jobs=2), results)


def test_a_cluster_gives_identical_results_though_a_worker_dies(
    results, cluster, tmp_path, monkeypatch
):
    run_each = simulation.run_each

    def with_a_death(function, *arguments, **options):
        return run_each(partial(die_once, tmp_path / "died", function), *arguments, **options)

    monkeypatch.setattr(simulation, "run_each", with_a_death)
    assert_identical(run_study(STUDY, scheduler=cluster.scheduler_address), results)
    assert (tmp_path / "died").exists()


def test_a_cell_does_not_depend_on_the_rest_of_the_study(results):
    alone = run_study(
        plan_study(methods="cv", functions="doppler", sizes=100, snrs=1.0, replications=7)
    )
    [(run, mse)] = alone.mse.items()
    assert mse == pytest.approx(results.mse[run][:7], rel=1e-12)


def test_the_seed_changes_the_noise(results):
    other = run_study(replace(STUDY, seed=1))
    assert not np.isin(other.mse[STUDY.runs[0]], results.mse[STUDY.runs[0]]).any()


def test_the_noise_is_white_and_normal_at_the_snr():
    case = Case("bumps", 512, 0.5)
    fits = simulation.fit(plan_study(methods="abe", sizes=512, snrs=0.5), case, range(40))
    noise = fits.noisy - fits.truth
    assert stats.kstest(noise.ravel() / 14, "norm").pvalue > 0.001
    assert abs(np.corrcoef(noise)[np.triu_indices(40, 1)]).max() < 0.25


def test_every_method_sees_the_same_data_and_does_what_denoise_does():
    study = plan_study(functions="doppler", sizes=100, snrs=1, replications=3)
    found, fits = run_study(study), simulation.fit(study, CASE, [2])
    assert [run.method for run in study.runs] == list(METHODS)
    for run in study.runs:
        estimate = denoise(fits.noisy[0], method=run.method, boundary="periodic").signal
        assert found.mse[run][2] == pytest.approx(np.mean((estimate - fits.truth) ** 2), rel=1e-5)


def test_options_and_conditions_reach_the_method():
    study = replace(STUDY, wavelet="haar", boundary="symmetric")
    fits, run = simulation.fit(study, CASE, [0]), study.cases[CASE][2]
    expected = denoise(fits.noisy[0], method="lpm", k=1.2, j0=2, wavelet="haar").signal
    assert fits.estimates[run][0] == pytest.approx(expected)
    assert run.label == "LPM (k=1.2, j0=2)"


def test_paired_differences_equal_scipys(results):
    first, second, _ = results.runs(CASE)
    interval = stats.ttest_rel(results.mse[first], results.mse[second]).confidence_interval()
    found = results.difference(first, second)
    assert (found.low, found.high) == pytest.approx(tuple(interval))
    with pytest.raises(EsrError, match="same case"):
        results.difference(first, STUDY.runs[0])


def test_progress_rises_to_one():
    shares = []
    run_study(STUDY, progress=shares.append)
    assert shares == [0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"methods": []}, "at least one method"),
        ({"methods": ["best"]}, "Unknown method 'best'"),
        ({"methods": ["lpm:q=1"]}, "Unknown option of lpm 'q'"),
        ({"methods": ["lpm:k"]}, "with a value"),
        ({"methods": ["lpm:k=0.1"]}, "lpm:k=0.1 on Blocks.*k must be"),
        ({"functions": ["sine"]}, "Unknown function"),
        ({"sizes": [4]}, "n must be"),
        ({"sizes": [10**12]}, "n must be at most"),
        ({"snrs": [0]}, "snr must be"),
        ({"snrs": [float("nan")]}, "snr must be"),
        ({"replications": 1}, "replications must be"),
        ({"seed": -1}, "seed must be"),
        ({"wavelet": "bior2.2"}, "not an orthogonal wavelet"),
    ],
)
def test_a_bad_study_is_refused_with_its_cause(change, message):
    with pytest.raises(EsrError, match=message):
        run_study(plan_study(**SMALL | change))
