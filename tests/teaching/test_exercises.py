"""Each number in the worked answers, worked out again or read from its lesson."""

import re
from pathlib import Path

import numpy as np
import pywt
from scipy import integrate, optimize, stats

from esr_core.teaching.experiments import keep_largest, noisy_function
from tests.dashboard.learn.pictures import Seen

PAGE = (Path(__file__).parents[2] / "docs" / "exercises.md").read_text(encoding="utf-8")
ANSWERS = re.split(r"^### Answer \d+\n", PAGE, flags=re.M)


def says(number, *phrases):
    words = " ".join(ANSWERS[number].replace("−", "-").split())
    assert not [phrase for phrase in phrases if phrase not in words]


def listed(values):
    return ", ".join(f"{value:.3g}" for value in values)


def test_a_transform_by_hand():
    y = np.array([4, 6, 10, 12, 8, 6, 5, 5.0])
    smooth, *details = pywt.wavedec(y, "haar")
    rebuilt = pywt.waverec([smooth, *details[:2], np.zeros(4)], "haar")
    says(1, f"mean is {y.mean():g}.", *(f"| {listed(level)} |" for level in details))
    says(1, f"add up to {8 * y.var():g},", listed(rebuilt), f"is {((y - rebuilt) ** 2).sum():g},")


def test_pure_noise():
    universal, beyond_2 = np.sqrt(2 * np.log(1024)), 2 * stats.norm.sf(2)
    says(2, f"{beyond_2:.4f}, so expect {1024 * beyond_2:.0f} ")
    says(2, f"{universal:.2f}σ, and {2048 * stats.norm.sf(universal):.1f} are")


def test_the_best_k():
    for name in ("doppler", "bumps"):
        truth, noisy = noisy_function(name)
        errors = [np.mean((keep_largest(noisy, k) - truth) ** 2) for k in range(250)]
        says(3, f"{name.title()} is best at k = {np.argmin(errors)}, with MSE {min(errors):.2f}.")


def test_thresholds():
    hard = 2 * stats.norm.expect(lambda d: d**2, lb=2)
    soft = 2 * stats.norm.expect(lambda d: (d - 2) ** 2, lb=2)
    says(4, f"{hard:.3f} and {soft:.3f}")
    says(4, f"× 1 = {0.95 * hard + 0.05:.2f}", f"× 5 = {0.95 * soft + 0.25:.2f}")


def test_bayes_rule():
    noise = stats.laplace(scale=2**-0.5).pdf

    def slab(theta):
        return 3 * (36 - theta**2) / 864

    def zero(d, alpha):
        other = integrate.quad(lambda t: slab(t) * noise(d - t), -6, 6, points=[d])[0]
        return 1 / (1 + (1 - alpha) * other / (alpha * noise(d)))

    rough = 1 / (1 + slab(2) / (9 * noise(2)))
    says(5, f"= {noise(2):.4f}", f"= {slab(2):.3f}", f"= {rough:.2f}.", f"is {zero(2, 0.9):.3f}")
    for alpha in (0.5, 0.95):
        half = optimize.brentq(lambda d, alpha: zero(d, alpha) - 0.5, 0, 6, (alpha,), xtol=1e-3)
        says(5, f"d = {half:.1f} for α = {alpha}")
    says(5, f"never falls below {zero(6, 0.99):.2f}.")


def test_the_papers_formulas():
    lam = 1 / 4 + np.exp(-1) / 2
    says(6, *(f"{1 - (j + 1) ** -2:g} on level {j}" for j in (0, 3, 9)))
    says(6, f"= {lam:.3f}", f"{lam**-0.5:.2f} mV")


def test_averaging_shifts():
    names = {}
    exec(re.search(r"```python\n(.*?)```", ANSWERS[7], re.S)[1], names)
    noisy, single, averaged = names["errors"]
    says(7, f"{noisy:.2f} for the data, {single:.2f} for the paper's rule and {averaged:.2f} for")
    for gains in (
        10 * np.log10([noisy / single, noisy / averaged]),
        Seen("shifts").trace("gains", "Gain").y,
    ):
        says(7, f"{gains[0]:.2f} and {gains[1]:.2f} dB")


def test_the_band():
    copies = [Seen("uncertainty", signal="blocks", seed=seed) for seed in range(1, 11)]
    assert all(each["Truth inside"] < 100 for each in copies)
    says(8, f"about {0.05 * 1024:.0f} ", f"holds {copies[0]['Truth inside']:.0f}% of all")
    says(8, f"{copies[0]['Beside jumps']:.0f}% of those beside")


def test_the_blink():
    for alpha in (0.5, 0.9, 0.99):
        seen = Seen("blink", height=100, alpha=alpha)
        left, change = seen["Blink left"], seen["Change to the brain elsewhere"]
        says(9, f"| {alpha} | {left:.0f}% | {change:.0f}% |")
