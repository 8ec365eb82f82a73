import numpy as np
import pytest
from scipy.signal import lfilter

from esr_core import add_noise, denoise, donoho_johnstone
from esr_core.teaching.residuals import check_residual

FAULTS = {"correlated": "correlation of", "changing": "spread changes", "heavy-tailed": "tails"}
TRUTH = donoho_johnstone("heavisine", 2048)


@pytest.mark.parametrize("kind", ["gaussian", *FAULTS])
def test_the_verdict_names_the_kind_of_noise(kind):
    for seed in range(3):
        y = add_noise(TRUTH, 3, seed=seed, kind=kind)
        verdict = check_residual(y, denoise(y, method="esr").signal).verdict
        assert FAULTS.get(kind, "looks like white noise") in verdict


@pytest.mark.parametrize("n", [64, 300, 4096])
def test_white_noise_seldom_raises_an_alarm(n):
    draws = np.random.default_rng(n).standard_normal((200, n))
    assert sum("does not" in check_residual(y, np.zeros(n)).verdict for y in draws) <= 3


def test_correlations_are_those_of_the_process_and_gaps_are_left_out():
    y = lfilter([1], [1, -0.6], np.random.default_rng(0).standard_normal(20_000))
    y[500:900] = np.nan
    check = check_residual(y, np.zeros(y.size))
    assert check.correlations[:4] == pytest.approx(0.6 ** np.arange(1, 5), abs=0.02)
    assert check.spreads == pytest.approx([1.25] * 16, rel=0.1)


def test_nothing_removed_gets_no_verdict():
    assert check_residual(TRUTH, TRUTH) is None
