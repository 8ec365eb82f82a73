"""The noise level of a recording, found where the signal is not.

Signal can only add power, so the noise is the lowest level that holds steadily. It is sought
along frequency, which steps round hum and rhythms; along time, which steps round spikes and edges;
and in a spectrogram, which steps round chirps. In a low-pass-filtered recording only the pass band
is searched.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from esr_core.support.checks import FloatArray
from esr_core.wavelets.noise import NORMAL_QUARTILE
from esr_core.wavelets.spectrogram import HIGH_PASS, taper

# A long recording is judged on so many stretches of this length, spread evenly over it.
_STRETCHES, _STRETCH = 16, 4096
_LONGEST_WINDOW = 1024
_LONGEST_SPECTROGRAM_WINDOW = 256
_FEWEST_FOR_A_SPECTRUM = 128
_FEWEST_WINDOWS_FOR_A_MEDIAN = 40
_FEWEST_PASS_BINS = 12
_FEWEST_DETAILS = 24
# A filter's edge is a fall in power of this much within an octave.
_EDGE_FALL = 100.0
# Band-limited signal in white noise looks the same, so a fall to a flat floor must be greater.
_EDGE_FALL_TO_A_FLOOR = 1000.0
# The mean of a χ² with one degree of freedom, cut at _TRIM.
_TRIM, _MEAN_BELOW_TRIM = 6.5, 0.9203


def white_noise_sd(y: FloatArray) -> float:
    """The SD of the white noise in `y`, as it was before any low-pass filter."""
    # Too low a σ turns noise into signal and costs more than too high, so lean high when unsure.
    return float(np.sqrt(_noise_variance(y)) * (1 + min(25 / y.size, 0.1)))


def _noise_variance(y: FloatArray) -> float:
    stretches = stretches_of(y)
    in_time = _floor_in_time(stretches)
    if y.size < _FEWEST_FOR_A_SPECTRUM:
        return in_time
    spectrum, error = _spectrum(stretches)
    in_frequency = _floor_in_frequency(spectrum, error)
    is_flat = _rank(spectrum, 0.25) < 1.3 * in_frequency
    # Rounding comes after any filter, so its floor says nothing.
    on_a_floor = is_flat and in_frequency > 3 * _rounding_variance(stretches)
    passed = _pass_band(spectrum, error, _EDGE_FALL_TO_A_FLOOR if on_a_floor else _EDGE_FALL)
    if passed:
        level = _floor_in_frequency(spectrum[:passed], error)
        if _looks_like_noise(stretches, passed / spectrum.size, level):
            return level
    # The spectrogram's floor is the roughest, so it must win by more than its own error.
    margin = 1.05 + 3 / np.sqrt(stretches.size)
    return min(in_time, in_frequency, margin * _floor_in_spectrogram(stretches))


def octave_noise_sds(y: FloatArray) -> list[float]:
    """The noise SD of each octave, finest first, as far down as the spectrum resolves.

    It is the median over the octave's frequencies, so a narrow rhythm does not count as noise.
    """
    if y.size < _FEWEST_FOR_A_SPECTRUM:
        return [white_noise_sd(y)]
    spectrum, _ = _spectrum(stretches_of(y))
    sds: list[float] = []
    while spectrum.size >= 2 * _FEWEST_PASS_BINS or not sds:
        spectrum, octave = np.array_split(spectrum, 2)
        sds.append(float(np.sqrt(np.median(octave))))
    return sds


def stretches_of(y: FloatArray, count: int = _STRETCHES, length: int = _STRETCH) -> FloatArray:
    """Centred rows: the whole of a short signal, or stretches spread evenly over a long one."""
    if y.size <= count * length:
        stretches = y[None]
    else:
        starts = np.linspace(0, y.size - length, count).astype(np.intp)
        stretches = sliding_window_view(y, length)[starts]
    return stretches - stretches.mean(axis=-1, keepdims=True)


def _spectrum(stretches: FloatArray) -> tuple[FloatArray, float]:
    """Typical power at each frequency, 1 for white noise of SD 1, and its relative error."""
    width = min(1 << (stretches.shape[-1] // 4).bit_length() - 1, _LONGEST_WINDOW)
    power = _periodograms(_windows(stretches, width, step=width // 4))
    independent = len(power) / 2
    if len(power) < _FEWEST_WINDOWS_FOR_A_MEDIAN:
        return power.mean(axis=0), independent**-0.5
    return np.median(power, axis=0) / (np.log(2) + 1 / len(power)), 1.3 * independent**-0.5


def _windows(stretches: NDArray[Any], width: int, *, step: int) -> NDArray[Any]:
    return sliding_window_view(stretches, width, axis=-1)[:, ::step].reshape(-1, width)


def _periodograms(windows: FloatArray) -> FloatArray:
    tapered = (windows - windows.mean(axis=-1, keepdims=True)) * taper(windows.shape[-1])
    return np.abs(scipy.fft.rfft(tapered)[:, 1:-1]) ** 2


def _floor_in_spectrogram(stretches: FloatArray) -> float:
    # A sweep over the whole band is narrowest in windows of about 2√n samples.
    width = min(2 << stretches.shape[-1].bit_length() // 2, _LONGEST_SPECTROGRAM_WINDOW)
    is_clipped = _windows(_at_rail(stretches), width, step=width // 2).any(axis=-1)
    if is_clipped.mean() > 0.5:
        return np.inf
    power = _periodograms(_windows(stretches, width, step=width // 2)[~is_clipped])[:, 1:].ravel()
    return _quiet_level(
        power,
        _around(power, (2, 3, 4)),
        tolerance=1.5,
        average=lambda quiet: np.median(quiet) / np.log(2),
    )


def _floor_in_frequency(spectrum: FloatArray, error: float) -> float:
    # The lowest frequencies hold the signal, or have been filtered out.
    spectrum = spectrum[spectrum.size // 8 :]
    reach = max(4, spectrum.size // 14)
    # The taper ties each bin to the next, so the neighbours start two away.
    around = _around(spectrum, range(2, 2 + reach))
    # The median of a χ² lies below its mean by about a third of its squared relative error.
    return _quiet_level(
        spectrum,
        around,
        tolerance=1 + 0.7 * error / np.sqrt(reach),
        average=lambda quiet: np.median(quiet) / (1 - error**2 / 3),
    )


def _floor_in_time(stretches: FloatArray) -> float:
    if stretches.shape[-1] < _FEWEST_DETAILS:
        return float(np.median(np.abs(np.diff(stretches))) / NORMAL_QUARTILE) ** 2 / 2
    power = np.concatenate([_unclipped_details(stretch) for stretch in stretches]) ** 2
    if power.size < _FEWEST_DETAILS // 2:
        return 0.0
    # Wavelets an even number of samples apart are orthogonal, so their noise is independent.
    return _quiet_level(power, _around(power, (2, 4, 6, 8)), tolerance=2.0, average=_trimmed_mean)


def _at_rail(y: FloatArray) -> NDArray[np.bool_]:
    """Where the highest or the lowest value is repeated, along the last axis."""
    at_rail = (y == y.max(axis=-1, keepdims=True)) | (y == y.min(axis=-1, keepdims=True))
    at_rail[..., 1:] &= y[..., 1:] == y[..., :-1]
    return at_rail


def _unclipped_details(y: FloatArray) -> FloatArray:
    is_clipped = np.correlate(_at_rail(y), np.ones(HIGH_PASS.size)) > 0
    return np.correlate(y, HIGH_PASS)[~is_clipped]


def _trimmed_mean(squares: FloatArray) -> float:
    """The variance of normal values from their squares, leaving out those past 2.5 SDs or so."""
    variance = np.median(squares) / NORMAL_QUARTILE**2
    for _ in range(3):
        variance = squares[squares <= _TRIM * variance].mean() / _MEAN_BELOW_TRIM
    return float(variance)


def _around(power: FloatArray, distances: range | tuple[int, ...]) -> FloatArray:
    """The mean of each value's neighbours at these distances, on both sides."""
    kernel = np.zeros(2 * max(distances) + 1)
    kernel[[max(distances) + side * each for each in distances for side in (-1, 1)]] = 1
    inside = slice(max(distances), max(distances) + power.size)
    return np.convolve(power, kernel)[inside] / np.convolve(np.ones(power.size), kernel)[inside]


def _quiet_level(
    power: FloatArray,
    around: FloatArray,
    *,
    tolerance: float,
    average: Callable[[FloatArray], float],
) -> float:
    """The average power where the neighbours are within `tolerance` times that average.

    Choosing places by their neighbours, not by their own power, does not bias the average.
    """
    level, count = average(power), 0
    fewest = _rank(around, 0.08)
    for _ in range(20):
        quiet = power[around <= max(tolerance * level, fewest)]
        if abs(quiet.size - count) <= count // 100:
            break
        level, count = average(quiet), quiet.size
    return float(level)


def _pass_band(spectrum: FloatArray, error: float, fall: float) -> int:
    """How many bins lie below the edge of a low-pass filter, or 0 if there is none."""
    top = int(0.94 * spectrum.size)
    edges, levels = [], []
    for edge in np.unique(np.geomspace(_FEWEST_PASS_BINS, top, 80).astype(int)):
        # A lower quartile, because a rhythm alone is no pass band.
        level = min(_rank(spectrum[:edge], 0.25), _rank(spectrum[edge * 7 // 8 : edge], 0.5))
        stop = min(2 * edge, top)
        if level > fall * _rank(spectrum[stop : stop * 9 // 8], 0.5):
            edges.append(int(edge))
            levels.append(level)
    if not edges:
        return 0

    def corner(slope: float) -> int:
        """Where the spectrum starts to fall faster than 1/f^slope."""
        return edges[np.argmax(np.array(levels) * np.array(edges, dtype=float) ** slope)]

    edge = corner(2.5)
    plateau = spectrum[: int(0.7 * edge)]
    last = plateau[plateau.size * 3 // 4 :]
    # The second bound tells a plateau from a rhythm that stands just before a slope.
    ceiling = min(
        (1.3 + 2 * error / np.sqrt(last.size)) * np.median(last), 5 * levels[edges.index(edge)]
    )
    if np.median(plateau) < ceiling:
        return plateau.size
    # With no plateau, signal fills the pass band. Going into the edge errs toward keeping it.
    return min(int(1.1 * corner(6)), top)


def _rank(values: FloatArray, share: float) -> float:
    index = int(share * values.size)
    return float(np.partition(values, index)[index])


def _looks_like_noise(stretches: FloatArray, share: float, level: float) -> bool:
    """Whether `level` holds at all times and all frequencies in the lowest `share` of the spectrum.

    A chirp or a heartbeat leaves gaps in time, and a set of rhythms leaves gaps in frequency.
    """
    passed = slice(0, int(share * stretches.shape[-1]))
    resampled = scipy.fft.idct(scipy.fft.dct(stretches, norm="ortho")[:, passed], norm="ortho")
    window = taper(stretches.shape[-1]) * np.sqrt(stretches.shape[-1])
    resolved = scipy.fft.dct(stretches * window, norm="ortho")[:, passed] ** 2
    # The lowest third of a χ² with one degree of freedom lies below 0.19.
    in_frequency = _rank(resolved.ravel(), 1 / 3) / 0.19
    return min(_floor_in_time(resampled), in_frequency) > level / 4


def _rounding_variance(stretches: FloatArray) -> float:
    steps = np.diff(np.unique(stretches[0, :_STRETCH]))
    steps = steps[steps > 1e-9 * steps.sum()]
    return float(steps.min() ** 2 / 12) if steps.size else 0.0
