import math

import pytest

from esr_core import Settings, denoise
from esr_core.dashboard.denoise.knob_moves import KNOBS, moved, position
from tests.workbench.files import noisy_sine

Y = noisy_sine(4)


def levels(options):
    found = denoise(Y, method="esr", **options).levels
    return {level.j - len(found): level for level in found}


def after(options, name, place, scope):
    """The options, and each level's value as a multiple of the formula's. α is taken as odds."""
    formula = levels({})
    options = Settings(
        method="esr", options=moved(options, name, place, scope, -2, formula)
    ).options
    now = levels(options)
    assert position(name, options, formula[-2], now[-2]) == pytest.approx(place, abs=1e-3)

    def size(level):
        value = level.parameters[name]
        return value / (1 - value) if name == "alpha" else value

    return options, [size(now[j]) / size(formula[j]) for j in (-3, -2, -1)]


@pytest.mark.parametrize("name", KNOBS)
def test_a_slider_moves_all_levels_along_or_one_alone(name):
    options, ratios = after({}, name, math.log(2), "along")
    assert ratios == pytest.approx([2, 2, 2], rel=1e-3)
    assert after(options, name, 0, "along")[0] == {}
    options, ratios = after(options, name, math.log(3), "one")
    assert ratios == pytest.approx([2, 3, 2], rel=1e-3)
    assert after(options, name, math.log(6), "along")[1] == pytest.approx([4, 6, 4], rel=1e-3)


@pytest.mark.parametrize("name", KNOBS)
def test_one_value_for_all_levels_stays_on_the_others_when_one_is_moved(name):
    options, _ = after({}, name, 0.5, "same")
    assert {level.parameters[name] for level in levels(options).values()} == {options[name]}
    alone, _ = after(options, name, 1, "one")
    others = {level.parameters[name] for j, level in levels(alone).items() if j != -2}
    assert others == {options[name]}
