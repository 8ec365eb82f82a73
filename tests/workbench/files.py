"""Recordings for the tests, written and read back by edfio."""

import edfio
import numpy as np

RATE = 256
LABELS = ("Fp1", "O1", "Status")


def noisy_sine(seconds=8, *, hertz=10, seed=0, amplitude=30, noise=8):
    t = np.arange(round(seconds * RATE)) / RATE
    return amplitude * np.sin(2 * np.pi * hertz * t) + np.random.default_rng(seed).normal(
        0, noise, t.size
    )


def write_edf(path, *, labels=LABELS, seconds=8, seed=0, note="Eyes closed"):
    signals = [
        edfio.EdfSignal(
            noisy_sine(seconds, seed=100 * seed + number),
            RATE,
            label=label,
            physical_dimension="uV",
            physical_range=(-200, 200),
        )
        for number, label in enumerate(labels)
    ]
    edf = edfio.Edf(
        signals,
        patient=edfio.Patient(name="Secret"),
        annotations=[edfio.EdfAnnotation(1, 2, note)],
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    edf.write(path)
    return path


def edf_samples(path):
    return np.array([signal.data for signal in edfio.read_edf(path).signals])


# Half a step of the files that `write_edf` makes, and a little for rounding.
HALF_STEP = 0.501 * 400 / 65535
