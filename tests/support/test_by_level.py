"""α, β and λ by level, and relative to the formulas."""

import json

import numpy as np
import pytest
from scipy.special import expit, logit

from esr_core import EsrError, add_noise, denoise, donoho_johnstone

NOISY = add_noise(donoho_johnstone("doppler", 256), 3)


def in_force(name, **options):
    levels = denoise(NOISY, method="esr", **options).levels
    return np.array([level.parameters[name] for level in levels])


@pytest.mark.parametrize("name", ["alpha", "beta", "lam"])
@pytest.mark.parametrize(
    "given", [{6: 0.5}, {-2: 0.5}, json.loads('{"-2": 0.5, "3": null}'), [None] * 6 + [0.5, None]]
)
def test_one_level_is_set_alone(name, given):
    expected = in_force(name)
    expected[6] = 0.5
    assert np.array_equal(in_force(name, **{name: given}), expected)


def test_a_number_sets_all_levels_and_an_array_each():
    assert in_force("beta", beta=40).tolist() == [40] * 8
    assert in_force("beta", beta=np.arange(8)).tolist() == list(range(8))


def test_factors_and_the_shift_move_the_levels_that_have_no_value():
    moved = {"alpha_shift": -0.7, "beta_factor": 1.5, "lam_factor": 0.2, "beta": {-1: 3}}
    assert in_force("alpha", **moved) == pytest.approx(expit(logit(in_force("alpha")) - 0.7))
    assert in_force("beta", **moved) == pytest.approx([*1.5 * in_force("beta")[:-1], 3])
    assert in_force("lam", **moved) == pytest.approx(0.2 * in_force("lam"))
    assert in_force("alpha", alpha_shift=1e6).max() < 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"beta": [1, 2]}, "2 values, but this signal has 8 levels"),
        ({"beta": {8: 1}}, "level 8, but this signal has only levels 0 to 7"),
        ({"beta": {-9: 1}}, "level -9"),
        ({"beta": {7: 1, -1: 2}}, "twice"),
        ({"beta": {7: 1, "7": 2}}, "twice"),
        ({"lam": {"fine": 1}}, "whole numbers, not 'fine'"),
        ({"lam": {1.5: 1}}, "whole numbers"),
        ({"lam": {3: -1}}, "lam on level 3"),
        ({"alpha": {3: 1}}, "below 1"),
        ({"lam_factor": 0}, "lam_factor must be positive"),
        ({"alpha_shift": "up"}, "alpha_shift must be a finite number, not"),
    ],
)
def test_bad_values_are_refused_with_the_cause(options, cause):
    with pytest.raises(EsrError, match=cause):
        denoise(NOISY, method="esr", **options)
