"""The answers to the lessons' questions, computed rather than written down.

Each function is named after its lesson in assets/lessons/, and picks one of that lesson's options.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from esr_core.denoising import denoise
from esr_core.rules import esr_rule
from esr_core.teaching import experiments
from esr_core.teaching.blinks import blinking, find_blink
from esr_core.teaching.coverage import banded
from esr_core.teaching.experiments import SEED, SNR, noisy_function
from esr_core.teaching.ideas import STEPS, ladder
from esr_core.teaching.posterior import posterior
from esr_core.teaching.scores import mse
from esr_core.teaching.sliding import slid_levels


@dataclass(frozen=True)
class Answer:
    """The right option's key, the question's values, and the numbers that the explanation quotes.

    `setting` names its values as the lesson's link does.
    """

    option: str
    setting: dict[str, Any]
    numbers: dict[str, float]


def _nearest(value: float, **options: float) -> str:
    return min(options, key=lambda name: abs(options[name] - value))


def wavelet() -> Answer:
    j, place = 4, 180
    signal, levels = slid_levels("blocks", "haar")
    d = levels[j].coefficients
    setting = {"signal": "blocks", "wavelet": "haar", "level": j, "place": place}
    numbers = {"d": d[place], "height": signal[place], "jump": np.abs(d).max()}
    return Answer(_nearest(d[place], negative=-10, zero=0, positive=10), setting, numbers)


def sparsity() -> Answer:
    k, (truth, noisy) = 32, noisy_function("doppler")
    signal, noise = (experiments.energy_share(part, k) for part in (truth, noisy - truth))
    option = _nearest(signal, little=0.03, half=0.5, most=0.99)
    return Answer(option, {"signal": "doppler", "k": k}, {"held": signal, "noise": noise})


def thresholds() -> Answer:
    eta = 2
    (near_hard, hard), (near_soft, soft) = (
        experiments.threshold_risk(kind, eta, np.array([1.0, 7.0])).risk
        for kind in ("hard", "soft")
    )
    numbers = {"hard": hard, "soft": soft, "near_hard": near_hard, "near_soft": near_soft}
    return Answer(_nearest(np.log(soft / hard), hard=1, soft=-1, same=0), {"eta": eta}, numbers)


def prior() -> Answer:
    setting = {"d": 2, "alpha": 0.9}
    belief = posterior(**setting, beta=6, lam=1)
    zero = belief.zero_probability
    numbers = {"zero": zero, "rest": 1 - zero, "slab": belief.slab_mean, "mean": belief.mean}
    return Answer(_nearest(zero, small=0.05, third=0.33, large=0.75), setting, numbers)


def knobs() -> Answer:
    setting = {"alpha": 0.9, "beta": 60, "lam": 1}
    narrow, wide = (float(esr_rule(3, **setting | {"beta": beta})) for beta in (6, setting["beta"]))
    option = _nearest(np.log(wide / narrow), up=0.2, down=-0.2, same=0)
    return Answer(option, setting, {"narrow": narrow, "wide": wide})


def levels() -> Answer:
    truth, noisy = noisy_function("doppler")
    usual = denoise(noisy, method="esr", boundary="periodic")
    beta = round(usual.levels[-1].parameters["beta"], 1)
    clipped = denoise(noisy, method="esr", boundary="periodic", beta=beta)
    formula, single, untouched = (
        float(mse(signal, truth)) for signal in (usual.signal, clipped.signal, noisy)
    )
    option = "worse" if single > untouched else "same" if single < 1.2 * formula else "double"
    numbers = {"formula": formula, "single": single, "noisy": untouched}
    return Answer(option, {"signal": "doppler", "beta": beta}, numbers)


def snr() -> Answer:
    ratio = 0.2
    errors = experiments.errors_by_snr("bumps", (ratio,))
    numbers = {name: float(values[0]) for name, values in vars(errors).items()}
    option = _nearest(np.log10(numbers["esr"] / numbers["flat"]), better=-1, same=0, worse=1)
    return Answer(option, {"signal": "bumps", "snr": ratio}, numbers)


def uncertainty() -> Answer:
    setting: dict[str, Any] = {"signal": "blocks", "method": "esr", "percent": 95}
    band = banded(**setting, snr=SNR, seed=SEED)
    numbers = {"overall": band.inside.mean(), "jumps": band.inside_at_jumps.mean()}
    return Answer(_nearest(numbers["jumps"], same=0.95, less=0.8, few=0.3), setting, numbers)


def shifts() -> Answer:
    gains = dict(zip(STEPS, ladder("eeg").gains(0).tolist(), strict=True))
    option = "further" if gains["paper"] < 0 else "much" if gains["paper"] > 3 else "little"
    return Answer(option, {"signal": "eeg"}, gains)


def blink() -> Answer:
    height, alpha = 30, 0.99
    small, large = (
        eeg.blink_left(eeg.recording - find_blink(eeg.recording, alpha).blink)
        for eeg in (blinking(height), blinking(200))
    )
    setting = {"treatment": "turned", "height": height, "alpha": alpha}
    option = _nearest(small, little=0, half=0.5, most=1)
    return Answer(option, setting, {"small": small, "large": large})


ANSWERS: dict[str, Callable[[], Answer]] = {
    each.__name__: each
    for each in (
        wavelet,
        sparsity,
        thresholds,
        prior,
        knobs,
        levels,
        snr,
        uncertainty,
        shifts,
        blink,
    )
}
