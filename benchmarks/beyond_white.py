"""Bands, changing noise, channels together and warnings, as tables in Markdown.

python -m benchmarks.beyond_white bands         coverage and width
python -m benchmarks.beyond_white varying       against SMASH that is told the variances
python -m benchmarks.beyond_white joint FILE    against one by one, on a recording plus noise
python -m benchmarks.beyond_white warnings      how often each kind of noise is noticed
"""

import argparse
from itertools import product

import numpy as np
from scipy.signal import lfilter
from scipy.stats import gmean

from benchmarks import peers
from benchmarks.accuracy import print_table
from benchmarks.signal_bank import HELD_OUT, TUNING, bank_signal
from esr_core import add_noise, denoise, donoho_johnstone, read_recording
from esr_core.signals import FUNCTIONS

N = 1024
TIME = np.arange(1, N + 1) / N
NO_CHIRPS = [name for name in HELD_OUT if "chirp" not in name]
GROUPS = {
    "The paper's 4": FUNCTIONS,
    "17 tuning": TUNING,
    "7 held out": NO_CHIRPS,
    "3 held-out chirps": [name for name in HELD_OUT if "chirp" in name],
}
GENERATOR = np.random.default_rng(2024)


def _from_zero(name):
    values = donoho_johnstone(name, N, variant="original")
    return (values - values.min()) / np.ptp(values) + 1e-5


VARIANCES = {
    "Swell": (1 + 4 * np.sin(np.pi * TIME) ** 2) ** 2,
    "Step": np.where(TIME < 0.5, 1.0, 9.0),
    "Decay": np.exp(-6 * TIME),
    "Bursts": 1 + 35.0 * ((abs(TIME - 0.3) < 0.04) | (abs(TIME - 0.72) < 0.025)),
    "Doppler-shaped": _from_zero("doppler"),
    "Bumps-shaped": _from_zero("bumps"),
    "Constant": np.ones(N),
}


def bands(replications):
    rows = []
    for method, (group, names), band in product(("adaptive", "esr"), GROUPS.items(), (0.95, 0.8)):
        truths = np.array([[bank_signal(name, N)] * replications for name in names])
        cells, worst = [], 1
        for snr in (0.2, 1, 3):
            result = denoise(add_noise(truths, snr, seed=int(10 * snr)), method=method, band=band)
            covered = ((result.lower <= truths) & (truths <= result.upper)).mean(axis=(1, 2))
            width = np.mean(result.upper - result.lower) * snr / 7
            cells.append(f"{covered.mean():.1%}, {width:.2f}")
            worst = min(worst, covered.min())
        rows.append([method, group, f"{band:.0%}", *cells, f"{worst:.0%}"])
    print_table(["Method", "Signals", "Band", "SNR 0.2", "SNR 1", "SNR 3", "Worst signal"], rows)


def _errors_under(variance, name, snr, replications):
    truth, variance = bank_signal(name, N), variance / variance.mean() * (7 / snr) ** 2
    errors = []
    for y in truth + np.sqrt(variance) * GENERATOR.normal(size=(replications, N)):
        fits = [y, denoise(y).signal, denoise(y, sigma="varying").signal]
        fits += [peers.smash_told_variances(y, variance, wavelet) for wavelet in ("haar", "sym8")]
        errors.append(np.mean((np.array(fits) - truth) ** 2, axis=1))
    noisy, default, varying, *smash = np.mean(errors, axis=0)
    return np.array([default, varying, min(smash)]) / noisy


def varying(replications):
    for group, names in {"The paper's 4": FUNCTIONS, "7 held out": NO_CHIRPS}.items():
        rows = []
        for shape, variance in VARIANCES.items():
            cases = product(names, (1, 3))
            means = gmean([_errors_under(variance, *case, replications) for case in cases])
            rows.append([shape, *means, means[1] / means[2]])
        print_table([group, "Default", "Varying", "SMASH", "Varying over SMASH"], rows)


def _joint_gain(clean, noise):
    """The mean over channels and SNRs, in dB. `noise` has SD 1."""
    gains = []
    for snr in (0.5, 1, 3):
        y = clean + noise / snr
        apart, joint = ((denoise(y, joint=each).signal - clean) ** 2 for each in (False, True))
        gains.append(10 * np.log10(apart.mean(axis=1) / joint.mean(axis=1)))
    return f"{np.mean(gains):.2f}"


def joint(path, replications):
    recording = read_recording(path)
    eeg = np.array([recording.channels[index].samples[:20_000] for index in recording.signals])

    def white(clean):
        return clean.std(axis=1, keepdims=True) * GENERATOR.normal(size=clean.shape)

    def spread(count):
        return eeg[np.arange(count) * len(eeg) // count]

    rows = []
    for count in (count for count in (4, 8, 19, 32, 64) if count <= len(eeg)):
        draws = range(replications if count <= 8 else 1)
        drawn = [GENERATOR.choice(eeg, count, replace=False) for _ in draws]
        gains = [float(_joint_gain(clean, white(clean))) for clean in drawn]
        at_random = f"{np.mean(gains):.2f}" + f" ({min(gains)} to {max(gains)})" * (count <= 8)
        rows.append([count, _joint_gain(spread(count), white(spread(count))), at_random])
    print_table(["Channels", "Evenly spread", "Drawn at random"], rows)

    clean = spread(19)
    noise = clean.std() * GENERATOR.normal(size=clean.shape)
    unrelated = np.array([np.roll(y, index * y.size // 19) for index, y in enumerate(clean)])
    cases = {
        "Unequal noise": (clean, noise * np.geomspace(0.3, 3, 19)[:, None]),
        "Average reference": (clean - clean.mean(axis=0), noise - noise.mean(axis=0)),
        "Noise correlated 0.5": (clean, np.linalg.cholesky((np.eye(19) + 1) / 2) @ noise),
        "Unrelated channels": (unrelated, noise),
    }
    print_table(["19 channels", "Gain"], [[k, _joint_gain(*case)] for k, case in cases.items()])


def _noises():
    white = GENERATOR.normal(size=N)
    signs = GENERATOR.choice([-1, 0, 1], N, p=[0.005, 0.99, 0.005])
    pink = np.fft.irfft(np.fft.rfft(white) / np.sqrt(np.arange(N // 2 + 1) + 1))
    return {
        **{name: (np.sqrt(v) * white, "changes") for name, v in VARIANCES.items()},
        "AR(0.7)": (lfilter([1], [1, -0.7], white), "coloured"),
        "Pink": (pink, "coloured"),
        "t₃": (GENERATOR.standard_t(3, N), "outliers"),
        "1% outliers": (white + 10 * signs, "outliers"),
    }


def warnings(replications):
    found = {}
    for name, snr, _ in product(HELD_OUT, (1, 3, 10), range(replications)):
        truth = bank_signal(name, N)
        for kind, (noise, word) in _noises().items():
            noise *= 7 / snr / noise.std()
            result = denoise(truth + noise)
            is_worse = np.mean((result.signal - truth) ** 2) > 1.1 * np.mean(noise**2)
            said = "".join(result.warnings)
            found.setdefault(kind, []).append([bool(said), word in said, is_worse and not said])
    rows = [[kind, *(f"{x:.0%}" for x in np.mean(each, axis=0))] for kind, each in found.items()]
    print_table(["Noise", "Warned", "Of this cause", "Silently worse"], rows)

    cells = product(FUNCTIONS, (512, 1024, 2048), (0.2, 1, 3), range(10 * replications))
    alarms = [
        bool(denoise(add_noise(donoho_johnstone(name, n), snr, seed=seed)).warnings)
        for seed, (name, n, snr, _) in enumerate(cells)
    ]
    print(f"The paper's cells: {sum(alarms)} warnings in {len(alarms)} runs")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table", choices=["bands", "varying", "joint", "warnings"])
    parser.add_argument("file", nargs="?")
    parser.add_argument("--replications", type=int, default=5)
    arguments = parser.parse_args()
    if arguments.table == "joint":
        joint(arguments.file or parser.error("joint needs a recording"), arguments.replications)
    else:
        {"bands": bands, "varying": varying, "warnings": warnings}[arguments.table](
            arguments.replications
        )
