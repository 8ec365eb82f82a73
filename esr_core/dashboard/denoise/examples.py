"""Example recordings, as the bytes of files, so that they take the same path as an upload."""

import io
from collections.abc import Callable
from functools import cache

import numpy as np
import pywt
from numpy.typing import ArrayLike

from esr_core.cleaning import Cleaning
from esr_core.dashboard.uploads import Upload
from esr_core.recordings import Annotation, read_recording, recording_from_arrays, write_recording
from esr_core.support.checks import FloatArray
from esr_core.workbench.settings import Settings
from esr_core.workbench.treatment import Treatment

_RATE = 256
_SECONDS = 60
_NOISE_SD = 3.0
_RANGE = 409.6
# The 10–20 sites seen from above: to the right and to the front, with the ears at ±1.
_SITES = {
    "Fp1": (-0.31, 0.95),
    "Fp2": (0.31, 0.95),
    "F7": (-0.81, 0.59),
    "F3": (-0.4, 0.52),
    "Fz": (0, 0.5),
    "F4": (0.4, 0.52),
    "F8": (0.81, 0.59),
    "T7": (-1, 0),
    "C3": (-0.5, 0),
    "Cz": (0, 0),
    "C4": (0.5, 0),
    "T8": (1, 0),
    "P7": (-0.81, -0.59),
    "P3": (-0.4, -0.52),
    "Pz": (0, -0.5),
    "P4": (0.4, -0.52),
    "P8": (0.81, -0.59),
    "O1": (-0.31, -0.95),
    "O2": (0.31, -0.95),
}
_BACKGROUND_SOURCES = 40
_EYES_CLOSED = ((11.0, 9.0), (36.0, 14.0))
_SPIKES = (8.6, 24.8, 44.3)
_BLINKS = (1.2, 3.1, 7.4, 22.4, 27.0, 31.5, 53.2, 57.6)
# When, for how long and where.
_CLENCHES = ((4.6, 1.3, "F7"), (28.6, 1.6, "F8"), (54.5, 1.0, "T7"))
_POP = (33.4, "C4")
_LOOSE = "P4"
_MAINS = 50


@cache
def synthetic_eeg() -> bytes:
    """An EDF+ file of made-up EEG, with artefacts to remove and brain events that should stay."""
    notes = [Annotation(at, length, "Eyes closed") for at, length in _EYES_CLOSED]
    notes += [Annotation(at, None, "Spike") for at in _SPIKES]
    rows = brain_waves() + _artefacts()
    # A new file's range is that of its samples. This one gets an amplifier's, and then its samples.
    sweeps = recording_from_arrays(
        np.resize([-_RANGE, _RANGE], rows.shape),
        rate=_RATE,
        labels=list(_SITES),
        unit="uV",
        annotations=sorted(notes, key=lambda note: note.onset),
    )
    blank, file = io.BytesIO(), io.BytesIO()
    write_recording(sweeps, blank, format="edf")
    write_recording(read_recording(blank), file, enumerate(rows))
    return file.getvalue()


def brain_waves() -> FloatArray:
    """What a perfect cleaning would leave, in µV: alpha and spikes over a 1/f background."""
    rng, t = np.random.default_rng(2025), np.arange(_RATE * _SECONDS) / _RATE
    fields = np.hstack([_field(at, 0.55) for at in rng.uniform(-1, 1, (_BACKGROUND_SOURCES, 2))])
    sources = [_coloured(rng, _background_gain) for _ in range(_BACKGROUND_SOURCES)]
    background = 12 * fields / np.linalg.norm(fields, axis=1, keepdims=True) @ sources
    closed = sum(_plateau(t, at, length, 0.3) for at, length in _EYES_CLOSED)
    waxing = 0.8 + 0.25 * np.sin(2 * np.pi * 0.43 * t) + 0.15 * np.sin(2 * np.pi * 0.71 * t)
    alpha = (0.1 + closed) * waxing * np.sin(2 * np.pi * 10 * t + 2 * np.sin(2 * np.pi * 0.2 * t))
    spikes = sum(0.5 * _bump(t, at + 0.16, 0.07) - _bump(t, at, 0.015) for at in _SPIKES)
    return background + 32 * _field((0, -0.9), 0.6) * alpha + 95 * _field((-0.8, 0.2), 0.5) * spikes


def _artefacts() -> FloatArray:
    """Blinks, clenched jaws, a pop, a loose electrode, drift, hum and white noise."""
    rng, t = np.random.default_rng(2026), np.arange(_RATE * _SECONDS) / _RATE
    labels, count = list(_SITES), len(_SITES)
    rows = rng.normal(0, _NOISE_SD, (count, t.size))
    for at in _BLINKS:
        blink = _bump(t, at, 0.07) + 0.35 * _bump(t, at + 0.12, 0.1)
        rows += rng.uniform(150, 210) * _field((0, 1.25), 0.55) * blink
    for at, length, site in _CLENCHES:
        fibres = np.array([_coloured(rng, _muscle_gain) for _ in labels])
        rows += 32 * _field(_SITES[site], 0.3) * fibres * _plateau(t, at, length, 0.08)
    at, site = _POP
    rows[labels.index(site)] += 220 * (t >= at) * np.exp(-np.abs(t - at) / 0.25)
    rows[labels.index(_LOOSE)] += 70 * _coloured(rng, lambda hertz: 1 / np.sqrt(1 + hertz))
    rows += [14 * _coloured(rng, lambda hertz: np.exp(-((hertz / 0.1) ** 2))) for _ in labels]
    return rows + rng.uniform(2, 5, (count, 1)) * np.sin(2 * np.pi * _MAINS * t)


@cache
def real_ecg() -> bytes:
    """A CSV file of the ECG that PyWavelets ships, which states neither a rate nor a unit."""
    rows = (f"{index},{value}\n" for index, value in enumerate(pywt.data.ecg()))
    return "".join(["index,ECG\n", *rows]).encode()


def _bump(t: FloatArray, at: float, width: float) -> FloatArray:
    return np.exp(-0.5 * ((t - at) / width) ** 2)


def _plateau(t: FloatArray, at: float, length: float, rise: float) -> FloatArray:
    return (np.tanh((t - at) / rise) - np.tanh((t - at - length) / rise)) / 2


def _field(centre: ArrayLike, width: float) -> FloatArray:
    """A column of each site's share of a source."""
    distances = np.linalg.norm(np.array(list(_SITES.values())) - centre, axis=1, keepdims=True)
    return _bump(distances, 0, width)


def _background_gain(hertz: FloatArray) -> FloatArray:
    return hertz / np.sqrt((1 + hertz**2) ** 2 * (1 + (hertz / 25) ** 4))


def _muscle_gain(hertz: FloatArray) -> FloatArray:
    return (hertz / 30) ** 2 / (1 + (hertz / 30) ** 2) / (1 + (hertz / 90) ** 2)


def _coloured(rng: np.random.Generator, gain: Callable[[FloatArray], FloatArray]) -> FloatArray:
    size = _RATE * _SECONDS
    hertz = np.asarray(np.fft.rfftfreq(size, 1 / _RATE), np.float64)
    y = np.fft.irfft(np.fft.rfft(rng.normal(size=size)) * gain(hertz))
    return y / y.std()


# By the name in a link: the title, the file's name, its maker, and where it comes from.
EXAMPLES = {
    "eeg": ("Synthetic EEG", "synthetic_eeg.edf", synthetic_eeg, "Synthetic: made by the code"),
    "ecg": ("Real ECG", "pywavelets_ecg.csv", real_ecg, "Real: it comes with PyWavelets"),
}


@cache
def cleaned_example() -> Treatment:
    """Every visitor opens on this, so it is cleaned once for all."""
    return Treatment(read_recording(synthetic_eeg()), Settings(cleaning=Cleaning()))


def example_upload(example: str) -> Upload:
    _, name, make, _ = EXAMPLES[example]
    return Upload(name, {name: make()}, example=example)
