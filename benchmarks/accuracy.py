"""Accuracy of the adaptive method, as tables in Markdown.

python -m benchmarks.accuracy paper        against the best published AMSE in the 36 cells
python -m benchmarks.accuracy signals      against SMASH and EbayesThresh on other signals
python -m benchmarks.accuracy steps        what each step buys
python -m benchmarks.accuracy eeg FILE     against an informed Wiener filter on a recording
"""

import argparse
import csv
from dataclasses import replace
from importlib.resources import files
from itertools import product

import numpy as np
from scipy.signal import welch
from scipy.stats import gmean
from skimage.restoration import cycle_spin, denoise_wavelet

from benchmarks import peers
from benchmarks.signal_bank import HELD_OUT, SHAPES, TUNING, bank_signal
from esr_core import add_noise, denoise, donoho_johnstone, read_recording
from esr_core.adaptive.estimator import ALL_STEPS
from esr_core.adaptive.smoothing import smooth
from esr_core.wavelets.noise_floor import white_noise_sd

SNRS = (0.5, 1, 3, 7)
METHODS = {
    "adaptive": lambda y: denoise(y).signal,
    "adaptive, periodic": lambda y: denoise(y, boundary="periodic").signal,
    "ESR": lambda y: denoise(y, method="esr", boundary="periodic").signal,
    "scikit-image": lambda y: denoise_wavelet(y, wavelet="sym8"),
    "scikit-image, 16 shifts": lambda y: cycle_spin(
        y, denoise_wavelet, max_shifts=15, func_kw={"wavelet": "sym8"}, workers=1
    ),
}


def amse(method, truth, snr, replications):
    noisy = add_noise(np.tile(truth, (replications, 1)), snr, seed=int(truth.size + 10 * snr))
    return np.mean([(method(y) - truth) ** 2 for y in noisy])


def print_table(header, rows):
    for cells in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(f"{c:.3f}" if isinstance(c, float) else str(c) for c in cells), "|")
    print()


def best_published():
    best = {}
    with (files("esr_core.study") / "published" / "amse.csv").open() as table:
        for row in csv.DictReader(line for line in table if not line.startswith("#")):
            cell = row["function"], int(row["n"]), float(row["snr"])
            best[cell] = min(best.get(cell, np.inf), float(row["amse"]))
    return best


def paper_ratios(method, replications):
    return {
        (name, n, snr): amse(method, donoho_johnstone(name, n), snr, replications) / best
        for (name, n, snr), best in best_published().items()
    }


def paper(replications):
    rows = []
    for label, method in METHODS.items():
        ratios = paper_ratios(method, replications)
        by_snr = [gmean([r for cell, r in ratios.items() if cell[2] == s]) for s in (0.2, 1, 3)]
        rows.append(
            [label, gmean([*ratios.values()]), sum(r < 1 for r in ratios.values()), *by_snr]
        )
        if label == "adaptive":
            print("Lost:", {cell: round(float(r), 3) for cell, r in ratios.items() if r >= 1}, "\n")
    print_table(["Method", "Ratio", "Cells won", "SNR 0.2", "SNR 1", "SNR 3"], rows)


def best_peer(truth, snr, replications):
    return min(
        amse(lambda y, p=peer, w=wavelet: p(y, 7 / snr, w), truth, snr, replications)
        for peer, wavelet in product((peers.smash, peers.ebayesthresh), ("haar", "sym8"))
    )


def signals(replications):
    ratios = {}
    for name in SHAPES:
        truth = bank_signal(name, 1024)
        ratios[name] = np.array(
            [
                [amse(method, truth, snr, replications) for method in METHODS.values()]
                / best_peer(truth, snr, replications)
                for snr in SNRS
            ]
        )
    print_table(["Signal", *SNRS], [[name, *ratios[name][:, 0]] for name in SHAPES])
    groups = {"Tuning signals": TUNING, "Held-out signals": HELD_OUT}
    groups["Held out, without chirps"] = [name for name in HELD_OUT if "chirp" not in name]
    means = [[k, *gmean(np.vstack([ratios[name] for name in v]))] for k, v in groups.items()]
    print_table(["", *METHODS], means)


def steps(replications):
    frames = ALL_STEPS.frames
    variants = {
        "all steps": ALL_STEPS,
        "no second pass": replace(ALL_STEPS, second_pass=False),
        "equal weights": replace(ALL_STEPS, local_weights=False),
        "no prior on coarse levels": replace(ALL_STEPS, coarse_prior=False),
    }
    for left_out in frames:
        kept = tuple(frame for frame in frames if frame != left_out)
        variants[f"no {left_out}"] = replace(ALL_STEPS, frames=kept)
    scores = {}
    for label, variant in variants.items():

        def method(y, variant=variant):
            return smooth(y, [white_noise_sd(y)], "symmetric", range(y.size), variant).signal

        cells = paper_ratios(method, replications)
        others = [amse(method, bank_signal(k, 1024), s, replications) for k in SHAPES for s in SNRS]
        low = [ratio for cell, ratio in cells.items() if cell[2] == 0.2]
        scores[label] = np.array([gmean([*cells.values()]), gmean(low), gmean(others)])
    rows = [[label, *(score / scores["all steps"])] for label, score in scores.items()]
    print_table(["AMSE over the full method's", "36 cells", "SNR 0.2", "Other signals"], rows)


def informed_wiener(y, clean, sigma):
    frequencies, density = welch(clean - clean.mean(), nperseg=512, detrend=False)
    power = np.interp(np.fft.rfftfreq(y.size), frequencies, density / 2)
    return y.mean() + np.fft.irfft(np.fft.rfft(y - y.mean()) * power / (power + sigma**2), y.size)


def eeg(path):
    channels = read_recording(path).channels
    rows = []
    for snr in (0.5, 1, 3):
        gains = []
        for seed, channel in enumerate(channels):
            clean = channel.samples
            y = add_noise(clean, snr, seed=seed)
            fits = [METHODS[name](y) for name in ("adaptive", "ESR", "scikit-image, 16 shifts")]
            fits.append(informed_wiener(y, clean, clean.std() / snr))
            errors = np.mean((np.array(fits) - clean) ** 2, axis=1)
            gains.append(10 * np.log10(np.mean((y - clean) ** 2) / errors))
        ours, wiener = np.array(gains).T[[0, -1]]
        rows.append([snr, *np.mean(gains, axis=0), ours.min(), sum(ours >= wiener)])
    header = ["SNR", "adaptive", "ESR", "scikit-image, 16 shifts", "Wiener"]
    print_table([*header, "adaptive's least gain", "channels won from Wiener"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table", choices=["paper", "signals", "steps", "eeg"])
    parser.add_argument("file", nargs="?")
    parser.add_argument("--replications", type=int, default=20)
    arguments = parser.parse_args()
    if arguments.table == "eeg":
        eeg(arguments.file or parser.error("eeg needs a recording"))
    else:
        {"paper": paper, "signals": signals, "steps": steps}[arguments.table](
            arguments.replications
        )
