"""The discrete wavelet transform, with levels numbered as in the paper."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pywt

from esr_core.arrays import FloatArray, one_of
from esr_core.errors import EsrError
from esr_core.threads import threaded_map

_MODES = {"symmetric": "symmetric", "periodic": "periodization"}
_ROUNDING = 1e-9
# A level this long is worth two threads, one for each filter.
_LONG = 2**16
BOUNDARIES = tuple(_MODES)
WAVELETS = tuple(name for name in pywt.wavelist(kind="discrete") if pywt.Wavelet(name).orthogonal)


@dataclass(frozen=True)
class Decomposition:
    """Signals along the last axis, and their coefficients on every level.

    `details[j]` is level j, from the coarsest, 0, to the finest, J − 1, where J = ⌈log₂ n⌉. With a
    periodic boundary and n = 2^J it holds 2^j coefficients.
    """

    signal: FloatArray
    smooth: FloatArray
    details: tuple[FloatArray, ...]
    wavelet: str
    boundary: str

    @property
    def finest(self) -> FloatArray:
        return self.details[-1]


def check_wavelet(name: object) -> str:
    if not isinstance(name, str) or name not in WAVELETS:
        raise EsrError(
            f"{name!r} is not an orthogonal wavelet of PyWavelets. "
            "Choose from: haar, db1 to db38, sym2 to sym20, coif1 to coif17, dmey."
        )
    return name


def decompose(signal: FloatArray, *, wavelet: str, boundary: str) -> Decomposition:
    """Transform along the last axis, down to level 0."""
    filters = pywt.Wavelet(check_wavelet(wavelet))
    mode = _MODES[one_of(boundary, "boundary", _MODES)]
    shift = _phase(filters, boundary)
    # PyWavelets refuses read-only arrays.
    smooth = np.roll(signal, shift, axis=-1) if shift else np.require(signal, requirements="W")
    if abs(sum(filters.dec_hi)) > _ROUNDING:
        # `dmey` lets part of a constant into the details, where a large offset would hide the noise.
        smooth = smooth - smooth.mean(axis=-1, keepdims=True)
    details = []
    for _ in range((signal.shape[-1] - 1).bit_length()):
        smooth, detail = _split(smooth, filters, mode)
        details.append(detail)
    return Decomposition(signal, smooth, tuple(reversed(details)), wavelet, boundary)


def reconstruct(data: Decomposition, replaced: Mapping[int, FloatArray]) -> FloatArray:
    """The signal whose levels j hold `replaced[j]`, with everything else as in `data`.

    Only the change is transformed back. So what is left alone is exact, even with `dmey`, whose
    filters are only approximately orthogonal.
    """
    filters = pywt.Wavelet(data.wavelet)
    change = np.zeros_like(data.smooth)
    for j, detail in enumerate(data.details):
        # An odd length comes back one sample too long.
        change = change[..., : detail.shape[-1]]
        change = _merge(change, detail, replaced.get(j, detail), filters, _MODES[data.boundary])
    change = change[..., : data.signal.shape[-1]]
    if shift := _phase(filters, data.boundary):
        change = np.roll(change, -shift, axis=-1)
    change += data.signal
    return change


def _split(y: FloatArray, filters: pywt.Wavelet, mode: str) -> Iterable[FloatArray]:
    if y.ndim > 1 or y.size < _LONG:
        return pywt.dwt(y, filters, mode)
    y = np.ascontiguousarray(y)
    return threaded_map(lambda part: pywt.downcoef(part, y, filters, mode), "ad")


def _merge(
    smooth: FloatArray, before: FloatArray, after: FloatArray, filters: pywt.Wavelet, mode: str
) -> FloatArray:
    """One inverse step, of `smooth` and the change in the details."""
    if mode != "symmetric" or smooth.ndim > 1 or smooth.size < _LONG:
        return pywt.idwt(smooth, after - before, filters, mode)

    def half(part: str) -> FloatArray:
        coefficients = smooth if part == "a" else after - before
        return pywt.upcoef(part, coefficients, filters, take=2 * smooth.size - filters.rec_len + 2)

    merged, detail = threaded_map(half, "ad")
    merged += detail
    return merged


def _phase(filters: pywt.Wavelet, boundary: str) -> int:
    """The roll that gives PyWavelets' periodic transform the phase of R's wavethresh."""
    return filters.dec_len // 2 - 1 if boundary == "periodic" else 0
