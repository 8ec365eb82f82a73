"""Example recordings, as the bytes of files, so that they take the same path as an upload."""

import io
from functools import cache

import numpy as np
import pywt

from esr_core.recordings import Annotation, recording_from_arrays, write_recording
from esr_core.support.checks import FloatArray

_RATE = 256
_SECONDS = 60
_NOISE_SD = 8.0
# Microvolts of blink, alpha and spike at each site.
_SITES = {
    "Fp1": (110, 0, 10),
    "C3": (20, 10, 45),
    "T7": (10, 7, 90),
    "O1": (0, 32, 10),
    "Fp2": (105, 0, 0),
    "C4": (20, 10, 10),
    "T8": (10, 7, 0),
    "O2": (0, 30, 0),
}
_BLINKS = (1.2, 3.1, 22.4, 27.0, 31.5, 53.2, 57.6)
_EYES_CLOSED = ((5.0, 15.0), (36.0, 14.0))
_SPIKES = (4.1, 24.8, 44.3)


@cache
def synthetic_eeg() -> bytes:
    """An EDF+ file of made-up EEG: blinks, alpha and spikes over a 1/f background, plus noise."""
    rng = np.random.default_rng(2025)
    t = np.arange(_RATE * _SECONDS) / _RATE
    blinks = sum(_bump(t, at, 0.09) - 0.2 * _bump(t, at + 0.25, 0.15) for at in _BLINKS)
    closed = sum(np.tanh(3 * (t - at)) - np.tanh(3 * (t - at - n)) for at, n in _EYES_CLOSED) / 2
    waxing = 0.8 + 0.25 * np.sin(2 * np.pi * 0.43 * t) + 0.15 * np.sin(2 * np.pi * 0.71 * t)
    alpha = (0.1 + closed) * waxing * np.sin(2 * np.pi * 10 * t + 2 * np.sin(2 * np.pi * 0.2 * t))
    spikes = sum(0.5 * _bump(t, at + 0.16, 0.07) - _bump(t, at, 0.013) for at in _SPIKES)
    rows = np.array(list(_SITES.values())) @ np.array([blinks, alpha, spikes])
    rows += [10 * _background(rng, t.size) + rng.normal(0, _NOISE_SD, t.size) for _ in _SITES]
    notes = [Annotation(at, length, "Eyes closed") for at, length in _EYES_CLOSED]
    notes += [Annotation(at, None, "Spike") for at in _SPIKES]
    recording = recording_from_arrays(
        rows,
        rate=_RATE,
        labels=list(_SITES),
        unit="uV",
        annotations=sorted(notes, key=lambda note: note.onset),
    )
    file = io.BytesIO()
    write_recording(recording, file, format="edf")
    return file.getvalue()


@cache
def real_ecg() -> bytes:
    """A CSV file of the ECG that PyWavelets ships, which states neither a rate nor a unit."""
    rows = (f"{index},{value}\n" for index, value in enumerate(pywt.data.ecg()))
    return "".join(["index,ECG\n", *rows]).encode()


def _bump(t: FloatArray, at: float, width: float) -> FloatArray:
    return np.exp(-0.5 * ((t - at) / width) ** 2)


def _background(rng: np.random.Generator, size: int) -> FloatArray:
    frequencies = np.fft.rfftfreq(size, 1 / _RATE)
    gain = 1 / np.sqrt((1 + frequencies**2) * (1 + (frequencies / 14) ** 4))
    y = np.fft.irfft(np.fft.rfft(rng.normal(size=size)) * gain, size)
    return y / y.std()
