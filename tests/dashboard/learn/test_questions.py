import re
from pathlib import Path

import pytest

from esr_core.dashboard.learn.questions import question
from esr_core.dashboard.learn.scenes import SCENES
from esr_core.dashboard.learn.texts import LESSONS, TEXTS
from esr_core.dashboard.live.links import defaults
from esr_core.teaching.answers import ANSWERS
from tests.dashboard.learn.pictures import Seen

# The option that each explanation argues for, and how it quotes the revealed picture's readouts.
EXPLAINED = {
    "wavelet": ("zero", {"Coefficient d": "d = {:.0f}:"}),
    "sparsity": ("most", {"Truth's variance in its k largest": "hold {:.1f}%"}),
    "thresholds": (
        "hard",
        {"Hard, risk at θ = 7": "has risk {:.2f}", "Soft, risk at θ = 7": "soft {:.2f}"},
    ),
    "prior": (
        "large",
        {"P(θ ≠ 0 | d)": "= {:.3f} ×", "Mean if θ ≠ 0": "× {:.2f}", "δ(d)": "= {:.2f}."},
    ),
    "knobs": ("down", {"δ(3)": "to {:.2f}."}),
    "levels": ("worse", {"Denoised MSE": "It is {:.1f},", "Noisy MSE": "{:.2f} for the noisy"}),
    "snr": ("same", {}),
    "uncertainty": ("few", {"Beside jumps": "Only {:.0f}%", "Truth inside": "though {:.0f}%"}),
    "shifts": ("further", {"The paper's rule gains": "is {:.1f} dB"}),
    "blink": ("most", {"Blink left": "{:.0f}% is left"}),
}

# What a version 1 link means by a value that it leaves out.
VERSION_1 = {
    "sparsity": {"signal": "doppler", "k": 8},
    "thresholds": {"eta": 1.5},
    "prior": {"d": 3, "alpha": 0.9},
    "knobs": {"alpha": 0.9, "beta": 6, "lam": 1},
    "levels": {"signal": "doppler", "gamma": 2, "ell": 1, "beta": None},
    "snr": {"signal": "doppler", "snr": 1},
    "shifts": {"signal": "blocks", "shift": 0, "step": 0},
    "alpha-family": {"beta": 6, "lam": 3},
    "lambda-family": {"alpha": 0.95, "beta": 6},
    "against-thresholds": {"beta": 8, "lam": 1, "eta": 3.5},
    "lambda-of-s": {"c": 1, "tau": 2},
    "functions": {"variant": "wavethresh"},
}


def test_every_text_has_a_scene_and_every_lesson_an_answer():
    assert list(TEXTS) == list(SCENES)
    assert list(LESSONS) == list(ANSWERS) == list(EXPLAINED)


@pytest.mark.parametrize("name", LESSONS)
def test_reveal_shows_the_numbers_of_the_explanation(name):
    asked, (option, quotes) = question(name), EXPLAINED[name]
    assert asked["right"] == option
    assert option in LESSONS[name].options
    assert asked["setting"].keys() == SCENES[name].fields.keys()
    said = asked["explanation"].replace("\u00a0", " ").replace("−", "-")
    revealed = Seen(name, **asked["setting"])
    for label, quote in quotes.items():
        assert quote.format(revealed[label]) in said


@pytest.mark.parametrize("name", LESSONS)
def test_no_lesson_opens_on_its_answer(name):
    opening = Seen(name, **LESSONS[name].opening).picture.readouts
    revealed = Seen(name, **question(name)["setting"]).picture.readouts
    assert [each.value for each in opening] != [each.value for each in revealed]


@pytest.mark.parametrize("name", VERSION_1)
def test_old_links_keep_their_meaning(name):
    assert defaults(SCENES[name].fields) == VERSION_1[name]


def test_the_manual_lists_each_parameter_with_its_default():
    manual = (Path(__file__).parents[3] / "docs" / "teaching.md").read_text(encoding="utf-8")
    rows = dict(re.findall(r"^\| `([\w-]+)` \| (.*)", manual, re.M))
    for name, scene in SCENES.items():
        usual = {key: f"{'' if v is None else v}" for key, v in defaults(scene.fields).items()}
        assert dict(re.findall(r"`(\w+)=(.*?)`", rows[name])) == usual
