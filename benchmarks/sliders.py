"""What one key press does on Explore, and how good "Tune for me" is.

Run `python -m benchmarks.sliders`. Nothing is timed. The four test functions have Explore's opening
settings, and 2,048 samples for tuning. The steps and the estimate were designed on seeds below 200.
"""

from itertools import product

import numpy as np

from esr_core.dashboard.explore.exploration import RULE_FRAMES, Exploration
from esr_core.dashboard.explore.scene import Explore
from esr_core.dashboard.explore.settings import FIELDS, KNOBS
from esr_core.dashboard.live.links import defaults
from esr_core.signals import FUNCTIONS
from esr_core.teaching.sliders import STEPS, error_map

SEEDS = range(200, 220)


def explored(**changes):
    return Exploration({**defaults(FIELDS), **changes}, "", [])


def true_errors(shown):
    return lambda knobs: shown.score(shown.denoiser(knobs))


def one_press(shown, name):
    track, errors = shown.track(name), true_errors(shown)
    places = np.linspace(-STEPS / 2, STEPS / 2, RULE_FRAMES)
    presses = track.at(np.interp([-1, 1], places, track.stops(RULE_FRAMES)))
    return np.abs(errors({name: presses}) / errors({}) - 1).max()


def tuned_ratios(**signal):
    """To the best cell of the opening map, to that of the map after tuning, and to the formulas."""
    before, scene = explored(**signal), Explore({**defaults(FIELDS), **signal, "do": "tune"})
    scene.picture()
    after, errors = explored(**scene.state), true_errors(before)
    sides = [[knob for _, knob in before.track(name).grid()] for name in ("alpha", "lam")]
    maps = (error_map(errors, knobs, *sides).min() for knobs in ({}, after.knobs))
    return errors(after.knobs) / np.array([*maps, errors({})])


def main():
    print("Largest change in the MSE from one key press, in %, at SNR 0.2 to 10 (target 5)")
    cases = list(product((128, 512, 2048, 8192), (0.2, 1, 3, 10), (1, *SEEDS)))
    for function in FUNCTIONS:
        signals = [explored(signal=function, n=n, snr=snr, seed=seed) for n, snr, seed in cases]
        worst = {name: max(one_press(shown, name) for shown in signals) for name in KNOBS}
        print(f"{function:<10}", *(f"{name} {100 * each:.1f}" for name, each in worst.items()))

    print("\nMSE after tuning, at SNR 1 and 3, over that of the opening map's best (target 1.07),")
    print("the tuned map's best, and the formulas (target below 1)")
    for boundary in ("periodic", "symmetric"):
        ratios = [
            tuned_ratios(signal=function, snr=snr, seed=seed, boundary=boundary)
            for function, snr, seed in product(FUNCTIONS, (1, 3), SEEDS)
        ]
        print(
            f"{boundary:<10} mean", np.mean(ratios, 0).round(3), "worst", np.max(ratios, 0).round(2)
        )


if __name__ == "__main__":
    main()
