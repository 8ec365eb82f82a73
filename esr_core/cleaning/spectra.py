"""Power spectra, and how much of each EEG band survives denoising."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import BoolArray

MAINS = (50, 60)
BANDS = {
    "delta": (0.5, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (8.0, 13.0),
    "beta": (13.0, 30.0),
    "gamma": (30.0, 80.0),
}
# A rhythm stands so many times above the noise floor. Even an ideal (Wiener) filter then takes up
# to a quarter of its power, so only a greater loss counts as eating it.
_RHYTHM_RATIO = 4
LEAST_KEPT = 0.7
_FRAME_SECONDS = 2
_SHORTEST_FRAME = 128
_MOST_SAMPLES = 2**18
_MAINS_MARGIN_HZ = 2.5
_FLOOR_BAND = (30.0, 45.0)


@dataclass(frozen=True, eq=False)
class Spectrum:
    """One-sided power density, averaged over `frames` frames."""

    frequencies: FloatArray
    density: FloatArray
    frames: int

    @property
    def chance_ratio(self) -> float:
        """How far above its mean noise alone can lift a bin: 5.5 SDs, by Wilson and Hilferty."""
        return (1 + 5.5 / (3 * self.frames**0.5)) ** 3


@dataclass(frozen=True)
class BandShare:
    """`kept` is the share of the band's power that is left.

    `rhythm_kept` is that of the power that stands clear of the noise, or None if none does.
    """

    name: str
    low: float
    high: float
    kept: float
    rhythm_kept: float | None

    @property
    def eaten(self) -> bool:
        return self.rhythm_kept is not None and self.rhythm_kept < LEAST_KEPT


def spectrum(y: FloatArray, rate: float, breaks: Sequence[int] = ()) -> Spectrum | None:
    """Welch's estimate from half-overlapping, detrended Hann frames of two seconds.

    Frames stay clear of NaN and of `breaks`, the samples that start a new segment. A long signal
    gives an even spread of its frames. None means that no stretch is long enough.
    """
    nans = np.flatnonzero(np.isnan(y))
    edges = np.unique(np.concatenate([[0, y.size], breaks, nans, nans + 1]).astype(np.intp))
    lengths = np.diff(edges)
    size = min(max(round(_FRAME_SECONDS * rate), _SHORTEST_FRAME), lengths.max(initial=0))
    if size < 16:
        return None
    long = np.flatnonzero(lengths >= size)
    starts = np.concatenate(
        [np.arange(edges[i], edges[i + 1] - size + 1, size - size // 2) for i in long]
    )
    starts = starts[:: starts.size // max(8, _MOST_SAMPLES // size) + 1]
    frames = np.lib.stride_tricks.sliding_window_view(y, size)[starts]
    window = np.hanning(size + 1)[:-1]
    # The trend is fitted under the window. Otherwise strong hum would tilt it, and leak into delta.
    frames -= frames[:, :1].copy()
    for shape in (np.ones(size), np.arange(size) - size / 2):
        weights = window * shape / (window * shape**2).sum()
        frames -= (frames * weights).sum(axis=1, keepdims=True) * shape
    density = (np.abs(np.fft.rfft(frames * window)) ** 2).mean(axis=0) / (rate * (window**2).sum())
    density[1 : (size + 1) // 2] *= 2
    return Spectrum(np.arange(density.size) * rate / size, density, len(starts))


def band_shares(before: Spectrum, after: Spectrum) -> tuple[BandShare, ...]:
    """The bands that the spectra resolve. Power near 50 and 60 Hz is hum, and counts for none."""
    frequencies = before.frequencies
    usable = np.abs(frequencies[:, None] - MAINS).min(axis=1) > _MAINS_MARGIN_HZ
    floor = _noise_floor(before)
    shares = []
    for name, (low, high) in BANDS.items():
        band = usable & (frequencies >= low) & (frequencies < high)
        if band.sum() < 2 or not before.density[band].any():
            continue
        rhythm = band & (before.density > max(_RHYTHM_RATIO, before.chance_ratio) * floor)
        rhythm_kept = _share(before, after, rhythm, floor) if rhythm.any() else None
        top = min(high, float(frequencies[-1]))
        shares.append(BandShare(name, low, top, _share(before, after, band, 0), rhythm_kept))
    return tuple(shares)


def rhythm_warnings(bands: Sequence[BandShare]) -> tuple[str, ...]:
    eaten = [band.name for band in bands if band.eaten]
    if not eaten:
        return ()
    names = " and ".join(filter(None, [", ".join(eaten[:-1]), eaten[-1]]))
    return (
        f"A rhythm is being eaten: {names} activity above the noise loses over "
        f"{1 - LEAST_KEPT:.0%} of its power. Try a lower strength.",
    )


def _share(before: Spectrum, after: Spectrum, bins: BoolArray, floor: float) -> float:
    return float(after.density[bins].sum() / (before.density[bins] - floor).sum())


def _noise_floor(power: Spectrum) -> float:
    """The density at 30–45 Hz: above most of the EEG, below hum and most low-pass filters."""
    low, high = np.multiply(_FLOOR_BAND, min(1, power.frequencies[-1] / _FLOOR_BAND[1]))
    inside = (power.frequencies >= low) & (power.frequencies <= high)
    return float(np.median(power.density[inside] if inside.any() else power.density))
