"""The answers to the lessons' questions, computed rather than written down.

Each function is named after its lesson in assets/lessons/, and picks one of that lesson's options.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from esr_core.rules import esr_rule
from esr_core.signals import add_noise, donoho_johnstone
from esr_core.teaching import experiments
from esr_core.teaching.experiments import SEED, N
from esr_core.teaching.posterior import posterior
from esr_core.teaching.scores import gain_db, mse
from esr_core.teaching.tuning import Tuning


@dataclass(frozen=True)
class Answer:
    """The right option's key, and the numbers that the explanation quotes."""

    option: str
    numbers: dict[str, float]


def _nearest(value: float, **options: float) -> str:
    return min(options, key=lambda name: abs(options[name] - value))


def sparsity() -> Answer:
    truth = donoho_johnstone("doppler", N)
    signal = experiments.energy_share(truth, 32)
    noise = experiments.energy_share(add_noise(truth, 3, seed=SEED) - truth, 32)
    option = _nearest(signal, little=0.03, half=0.5, most=0.99)
    return Answer(option, {"signal": signal, "noise": noise})


def thresholds() -> Answer:
    (near_hard, hard), (near_soft, soft) = (
        experiments.threshold_risk(kind, 2, np.array([2.0, 7.0])).risk for kind in ("hard", "soft")
    )
    option = _nearest(np.log(soft / hard), hard=1, soft=-1, same=0)
    return Answer(
        option, {"hard": hard, "soft": soft, "near_hard": near_hard, "near_soft": near_soft}
    )


def prior() -> Answer:
    belief = posterior(2, 0.9, 6, 1)
    option = _nearest(belief.zero_probability, small=0.05, third=0.33, large=0.75)
    return Answer(option, {"zero": belief.zero_probability, "mean": belief.mean})


def knobs() -> Answer:
    narrow, wide = esr_rule(3, 0.9, [6, 60], 1).tolist()
    option = _nearest(np.log(wide / narrow), up=0.2, down=-0.2, same=0)
    return Answer(option, {"narrow": narrow, "wide": wide})


def levels() -> Answer:
    truth = donoho_johnstone("doppler", N)
    noisy = add_noise(truth, 3, seed=SEED)
    tuning = Tuning(noisy, method="esr", wavelet="db10", boundary="periodic")
    beta = float(tuning.largest[-1])
    formula, single, untouched = (
        float(mse(signal, truth))
        for signal in (tuning.signal({}), tuning.signal({"beta": beta}), noisy)
    )
    option = "worse" if single > untouched else "same" if single < 1.2 * formula else "double"
    return Answer(option, {"beta": beta, "formula": formula, "single": single, "noisy": untouched})


def snr() -> Answer:
    errors = experiments.errors_by_snr("bumps", (0.2,))
    numbers = {name: float(values[0]) for name, values in vars(errors).items()}
    option = _nearest(np.log10(numbers["esr"] / numbers["flat"]), better=-1, same=0, worse=1)
    return Answer(option, numbers)


def shifts() -> Answer:
    study = experiments.shifted_fits("eeg")
    before = mse(study.noisy, study.truth)
    gains = {
        method: float(gain_db(before, mse(fits[0], study.truth)))
        for method, fits in study.fits.items()
    }
    return Answer(
        "further" if gains["esr"] < 0 else "much" if gains["esr"] > 3 else "little", gains
    )


ANSWERS: dict[str, Callable[[], Answer]] = {
    each.__name__: each for each in (sparsity, thresholds, prior, knobs, levels, snr, shifts)
}
