"""The noise level of a recording, found where the signal is not.

Signal can only add power, so the noise is the lowest level that holds steadily. It is sought
along frequency, which steps round hum and rhythms; along time, which steps round spikes and edges;
and in a spectrogram, which steps round chirps. In a low-pass-filtered recording only the pass band
is searched.
"""

import numpy as np
import pywt
import scipy
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from esr_core.support.checks import FloatArray
from esr_core.wavelets.noise import NORMAL_QUARTILE
from esr_core.wavelets.pass_band import pass_band
from esr_core.wavelets.quiet import LOWEST_THIRD, around, median, quiet_level, rank, trimmed_mean
from esr_core.wavelets.spectrogram import HIGH_PASS, periodograms, quick_median, taper, windows

# A long recording is judged on so many stretches of this length, spread evenly over it.
_STRETCHES, _STRETCH = 16, 4096
_LONGEST_WINDOW = 1024
_LONGEST_SPECTROGRAM_WINDOW = 256
FEWEST_FOR_A_SPECTRUM = 128
_FEWEST_WINDOWS_FOR_A_MEDIAN = 40
_FEWEST_DETAILS = 24
# A filter's edge is a fall in power of this much within an octave.
_EDGE_FALL = 100.0
# Band-limited signal in white noise looks the same, so a fall to a flat floor must be greater.
_EDGE_FALL_TO_A_FLOOR = 1000.0
_FAR_LOWER = 0.4
_SHORT_HIGH_PASSES = [np.array(pywt.Wavelet(name).dec_hi) for name in ("haar", "db2", "db3")]


def white_noise_sd(y: FloatArray, *, before_filter: bool = True) -> float:
    """The SD of the white noise in `y`, by default as it was before any low-pass filter."""
    # Too low a σ turns noise into signal and costs more than too high, so lean high when unsure.
    return float(np.sqrt(_noise_variance(y, before_filter)) * (1 + min(25 / y.size, 0.1)))


def filtered_level(stretches: FloatArray) -> float | None:
    """The variance that the noise had before a low-pass filter, or None if there was none."""
    if stretches.size < FEWEST_FOR_A_SPECTRUM:
        return None
    spectrum, error = typical_spectrum(stretches)
    return _level_in_pass_band(stretches, spectrum, error, _floor_in_frequency(spectrum, error))


def _noise_variance(y: FloatArray, before_filter: bool) -> float:
    stretches = stretches_of(y)
    in_time = _floor_in_time(stretches)
    if y.size < FEWEST_FOR_A_SPECTRUM:
        # In so few samples, edges can reach most details. A far lower cluster is then the noise.
        lowest = _lowest_cluster(y)
        return lowest if lowest < _FAR_LOWER * in_time else in_time
    spectrum, error = typical_spectrum(stretches)
    in_frequency = _floor_in_frequency(spectrum, error)
    level = _level_in_pass_band(stretches, spectrum, error, in_frequency) if before_filter else None
    if level is not None:
        return level
    # The spectrogram's floor is the roughest, so it must win by more than its own error.
    margin = 1.05 + 3 / np.sqrt(stretches.size)
    return min(in_time, in_frequency, margin * _floor_in_spectrogram(stretches))


def _lowest_cluster(y: FloatArray) -> float:
    powers = [np.correlate(y, high_pass) ** 2 for high_pass in _SHORT_HIGH_PASSES]
    return min(trimmed_mean(power, rank(power, 1 / 3) / LOWEST_THIRD) for power in powers)


def _level_in_pass_band(
    stretches: FloatArray, spectrum: FloatArray, error: float, floor: float
) -> float | None:
    # Rounding comes after any filter, so its floor says nothing.
    on_a_floor = rank(spectrum, 0.25) < 1.3 * floor and floor > 3 * _rounding_variance(stretches)
    passed = pass_band(spectrum, error, _EDGE_FALL_TO_A_FLOOR if on_a_floor else _EDGE_FALL)
    if not passed:
        return None
    level = _floor_in_frequency(spectrum[:passed], error)
    return level if _looks_like_noise(stretches, passed / spectrum.size, level) else None


def stretches_of(y: FloatArray, count: int = _STRETCHES, length: int = _STRETCH) -> FloatArray:
    """Centred rows: the whole of a short signal, or stretches spread evenly over a long one."""
    if y.size <= count * length:
        stretches = y[None]
    else:
        starts = np.linspace(0, y.size - length, count).astype(np.intp)
        stretches = sliding_window_view(y, length)[starts]
    return stretches - stretches.mean(axis=-1, keepdims=True)


def typical_spectrum(stretches: FloatArray) -> tuple[FloatArray, float]:
    """Typical power at each frequency, 1 for white noise of SD 1, and its relative error."""
    width = min(1 << (stretches.shape[-1] // 4).bit_length() - 1, _LONGEST_WINDOW)
    power = periodograms(windows(stretches, width, step=width // 4))
    independent = len(power) / 2
    if len(power) < _FEWEST_WINDOWS_FOR_A_MEDIAN:
        return power.mean(axis=0), independent**-0.5
    return quick_median(power.T) / (np.log(2) + 1 / len(power)), 1.3 * independent**-0.5


def _floor_in_spectrogram(stretches: FloatArray) -> float:
    # A sweep over the whole band is narrowest in windows of about 2√n samples.
    width = min(2 << stretches.shape[-1].bit_length() // 2, _LONGEST_SPECTROGRAM_WINDOW)
    is_clipped = windows(_at_rail(stretches), width, step=width // 2).any(axis=-1)
    if is_clipped.mean() > 0.5:
        return np.inf
    power = periodograms(windows(stretches, width, step=width // 2)[~is_clipped])[:, 1:].ravel()
    return quiet_level(
        power,
        around(power, (2, 3, 4)),
        tolerance=1.5,
        average=lambda quiet: median(quiet) / np.log(2),
    )


def _floor_in_frequency(spectrum: FloatArray, error: float) -> float:
    # The lowest frequencies hold the signal, or have been filtered out.
    spectrum = spectrum[spectrum.size // 8 :]
    reach = max(4, spectrum.size // 14)
    # The taper ties each bin to the next, so the neighbours start two away.
    neighbours = around(spectrum, range(2, 2 + reach))
    # The median of a χ² lies below its mean by about a third of its squared relative error.
    return quiet_level(
        spectrum,
        neighbours,
        tolerance=1 + 0.7 * error / np.sqrt(reach),
        average=lambda quiet: median(quiet) / (1 - error**2 / 3),
    )


def _floor_in_time(stretches: FloatArray) -> float:
    if stretches.shape[-1] < _FEWEST_DETAILS:
        return float(np.median(np.abs(np.diff(stretches))) / NORMAL_QUARTILE) ** 2 / 2
    power = np.concatenate([_unclipped_details(stretch) for stretch in stretches]) ** 2
    if power.size < _FEWEST_DETAILS // 2:
        return 0.0
    # Wavelets an even number of samples apart are orthogonal, so their noise is independent.
    return quiet_level(power, around(power, (2, 4, 6, 8)), tolerance=2.0, average=trimmed_mean)


def _at_rail(y: FloatArray) -> NDArray[np.bool_]:
    """Where the highest or the lowest value is repeated, along the last axis."""
    at_rail = (y == y.max(axis=-1, keepdims=True)) | (y == y.min(axis=-1, keepdims=True))
    at_rail[..., 1:] &= y[..., 1:] == y[..., :-1]
    return at_rail


def _unclipped_details(y: FloatArray) -> FloatArray:
    is_clipped = np.correlate(_at_rail(y), np.ones(HIGH_PASS.size)) > 0
    return np.correlate(y, HIGH_PASS)[~is_clipped]


def _looks_like_noise(stretches: FloatArray, share: float, level: float) -> bool:
    """Whether `level` holds at all times and all frequencies in the lowest `share` of the spectrum.

    A chirp or a heartbeat leaves gaps in time, and a set of rhythms leaves gaps in frequency.
    """
    passed = slice(0, int(share * stretches.shape[-1]))
    resampled = scipy.fft.idct(scipy.fft.dct(stretches, norm="ortho")[:, passed], norm="ortho")
    window = taper(stretches.shape[-1]) * np.sqrt(stretches.shape[-1])
    resolved = scipy.fft.dct(stretches * window, norm="ortho")[:, passed] ** 2
    in_frequency = rank(resolved.ravel(), 1 / 3) / LOWEST_THIRD
    return min(_floor_in_time(resampled), in_frequency) > level / 4


def _rounding_variance(stretches: FloatArray) -> float:
    steps = np.diff(np.unique(stretches[0, :_STRETCH]))
    steps = steps[steps > 1e-9 * steps.sum()]
    return float(steps.min() ** 2 / 12) if steps.size else 0.0
