"""The discrete wavelet transform, with levels numbered as in the paper."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pywt

from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray, one_of
from esr_core.support.threads import in_pieces
from esr_core.wavelets import long_steps

MODES = {"symmetric": "symmetric", "periodic": "periodization"}
_ROUNDING = 1e-9
BOUNDARIES = tuple(MODES)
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
    mode = MODES[one_of(boundary, "boundary", MODES)]
    shift = phase(wavelet, boundary)
    # PyWavelets refuses read-only arrays.
    smooth = np.roll(signal, shift, axis=-1) if shift else np.require(signal, requirements="W")
    if abs(sum(filters.dec_hi)) > _ROUNDING:
        # `dmey` lets part of a constant into the details, so a large offset would hide the noise.
        smooth = smooth - smooth.mean(axis=-1, keepdims=True)
    details = []
    for _ in range((signal.shape[-1] - 1).bit_length()):
        if _is_long(smooth, mode):
            smooth, detail = long_steps.split(smooth, wavelet)
        else:
            smooth, detail = pywt.dwt(smooth, filters, mode)
        details.append(detail)
    return Decomposition(signal, smooth, tuple(reversed(details)), wavelet, boundary)


def reconstruct(data: Decomposition, replaced: Mapping[int, FloatArray]) -> FloatArray:
    """The signal whose levels j hold `replaced[j]`, with everything else as in `data`.

    Only the change is transformed back. So what is left alone is exact, even with `dmey`, whose
    filters are only approximately orthogonal.
    """
    filters, mode = pywt.Wavelet(data.wavelet), MODES[data.boundary]
    change = np.zeros_like(data.smooth)
    for j, detail in enumerate(data.details):
        # An odd length comes back one sample too long.
        change = change[..., : detail.shape[-1]]
        after = replaced.get(j, detail)
        if _is_long(change, mode):
            change = long_steps.merge(change, detail, after, data.wavelet)
        else:
            change = pywt.idwt(change, after - detail, filters, mode)
    change = change[..., : data.signal.shape[-1]]
    if shift := phase(data.wavelet, data.boundary):
        change = np.roll(change, -shift, axis=-1)

    def add_signal(part: slice) -> None:
        change[..., part] += data.signal[..., part]

    in_pieces(add_signal, change.shape[-1])
    return change


def _is_long(y: FloatArray, mode: str) -> bool:
    return mode == "symmetric" and y.ndim == 1 and y.size >= long_steps.SHORTEST


def phase(wavelet: str, boundary: str) -> int:
    """The roll that gives PyWavelets' periodic transform the phase of R's wavethresh."""
    return pywt.Wavelet(wavelet).dec_len // 2 - 1 if boundary == "periodic" else 0
