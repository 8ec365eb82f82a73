"""Whether signals are EEG, going by their labels, or else by their spectrum and their beat."""

from collections.abc import Sequence

import numpy as np
import scipy

from esr_core.cleaning.sites import Montage, is_not_eeg
from esr_core.support.checks import FloatArray

LOWEST_RATE = 64
SHORTEST_SECONDS = 8
_SECONDS_JUDGED = 60
_CHANNELS_JUDGED = 8
# Heartbeats: their envelope repeats after this many seconds, with at least this correlation.
_BEAT_SECONDS, _BEAT_CORRELATION = (0.35, 1.6), 0.45


def looks_like_eeg(rows: FloatArray, rate: float | None, labels: Sequence[str]) -> bool:
    """Whether to clean these signals unasked. It wants more evidence than `why_not_eeg`."""
    if rate is None or why_not_eeg(rows, rate, labels):
        return False
    if _named_eeg(labels):
        return True
    if rows.shape[1] < SHORTEST_SECONDS * rate:
        return False
    usual = [np.median(_bands(y, rate), axis=0) for y in _some(rows, rate)]
    return _most([middle > 2 * fast and slow > 1.2 * fast for slow, middle, fast in usual])


def why_not_eeg(rows: FloatArray, rate: float, labels: Sequence[str]) -> str | None:
    if rate < LOWEST_RATE:
        return f"a rate of {rate:g} Hz is too low for EEG"
    if all(map(is_not_eeg, labels)):
        return "the labels say EOG, ECG or EMG"
    if _named_eeg(labels) or rows.shape[1] < SHORTEST_SECONDS * rate:
        return None
    some = _some(rows, rate)
    bands = [_bands(y, rate) for y in some]
    if _most([_beats(y, rate) for y in some]):
        return "it beats like a heart"
    if _most([np.median(each[:, 1]) < 2e-4 * np.median(each[:, 0]) for each in bands]):
        return "it is too smooth for EEG"
    if _most([each[:, :2].mean(axis=0).max() < 1.5 * np.median(each[:, 2]) for each in bands]):
        return "its spectrum does not fall as the EEG's does"
    return None


def _named_eeg(labels: Sequence[str]) -> bool:
    placed = Montage.of(labels).known
    named = ["eeg" in label.casefold() for label in labels] | placed
    # Scopes and loggers call their inputs C1, C2 or A1, A2.
    letters = {label.strip(". ")[:-1].casefold() for label in labels}
    numbered = len(letters) == 1 and letters <= {"a", "c", "i", "m", "n", "p", "t"}
    is_pair = {label.strip(". ").casefold() for label in labels} <= {"c3", "c4", "cz", "pz"}
    return _most(named.tolist()) and (is_pair or not numbered)


def _most(answers: Sequence[object]) -> bool:
    return 2 * sum(map(bool, answers)) > len(answers)


def _some(rows: FloatArray, rate: float) -> list[FloatArray]:
    some = rows[:: len(rows) // _CHANNELS_JUDGED + 1, : round(_SECONDS_JUDGED * rate)]
    known = (y[np.isfinite(y)] for y in some)
    return [y for y in known if y.size >= 4 * rate and np.ptp(y) > 0]


def _bands(y: FloatArray, rate: float) -> FloatArray:
    """For each two seconds, the power density of slow, middle and fast waves."""
    size = round(2 * rate)
    frames = y[: y.size // size * size].reshape(-1, size)
    # Differences take out drift, and their gain is divided out again.
    spectrum = scipy.fft.rfft(np.diff(frames, prepend=frames[:, :1]) * np.hanning(size))[:, 1:]
    hertz = np.arange(1, spectrum.shape[1] + 1) * rate / size
    density = np.abs(spectrum / np.sin(np.pi * hertz / rate)) ** 2
    edges = [(1, 3), (6, 13), (28, 45)]
    return np.column_stack([density[:, (hertz >= a) & (hertz <= b)].mean(1) for a, b in edges])


def _beats(y: FloatArray, rate: float) -> bool:
    """Whether sharp peaks come at a heart's pace in nearly every four seconds."""
    spectrum = scipy.fft.rfft(np.diff(y))
    hertz = scipy.fft.rfftfreq(y.size - 1, 1 / rate)
    sharp = scipy.fft.irfft(spectrum * np.exp(-((hertz / 25) ** 4)), y.size - 1)
    envelope = scipy.ndimage.gaussian_filter1d(sharp**2, 0.04 * rate)
    size = min(round(4 * rate), envelope.size)
    frames = envelope[: envelope.size // size * size].reshape(-1, size)
    peaked = frames.max(axis=1) > 5 * np.median(frames, axis=1)
    power = np.abs(scipy.fft.rfft(frames - frames.mean(axis=1, keepdims=True), 2 * size)) ** 2
    echoes = scipy.fft.irfft(power)
    first, last = (round(seconds * rate) for seconds in _BEAT_SECONDS)
    repeats = echoes[:, first:last].max(axis=1) > _BEAT_CORRELATION * echoes[:, 0]
    return bool(np.mean(peaked & repeats) > 0.6)
