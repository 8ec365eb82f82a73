"""One step of the symmetric wavelet transform of a long signal, as matrix products.

These are about three times as fast as PyWavelets' filter loops. PyWavelets still gives the
matrices, as its transform of the identity, and does the ends of the signal.
"""

from functools import cache

import numpy as np
import pywt
from numpy.lib.stride_tricks import sliding_window_view

from esr_core.support.checks import FloatArray
from esr_core.support.threads import in_pieces

SHORTEST = 2**15
# One row of a product stands for this many coefficients of each kind.
_ROW = 16
# Products this small run on one thread of BLAS, so the rounding is the same for any thread count.
_ROWS = 64
_TILE = _ROW * _ROWS


def split(y: FloatArray, wavelet: str) -> tuple[FloatArray, FloatArray]:
    """`pywt.dwt(y, wavelet, "symmetric")`."""
    overlap = _overlap(wavelet)
    tiles = y.size // 2 // _TILE - 2
    stop = _TILE * (1 + tiles)
    head = pywt.dwt(y[: 2 * _TILE], wavelet)
    tail = pywt.dwt(y[2 * (stop - overlap) :], wavelet)
    smooth, detail = (np.empty(stop + tail[0].size - overlap) for _ in range(2))
    for half, first, last in zip((smooth, detail), head, tail, strict=True):
        half[:_TILE], half[stop:] = first[:_TILE], last[overlap:]
    windows = _windows(y[2 * (_TILE - overlap) :], tiles, 2 * _ROW, 2 * overlap)

    def fill(part: slice) -> None:
        rows = windows[part].copy()
        for half, matrix in zip((smooth, detail), _split_matrices(wavelet), strict=True):
            np.matmul(rows, matrix, out=half[_TILE:stop].reshape(tiles, _ROWS, -1)[part])

    in_pieces(fill, tiles, item_size=2 * _TILE)
    return smooth, detail


def merge(smooth: FloatArray, before: FloatArray, after: FloatArray, wavelet: str) -> FloatArray:
    """`pywt.idwt(smooth, after - before, wavelet, "symmetric")`."""
    overlap = _overlap(wavelet)
    tiles = smooth.size // _TILE - 1
    stop = _TILE * tiles
    merged = np.empty(2 * (smooth.size - overlap))
    merged[2 * stop :] = pywt.idwt(smooth[stop:], after[stop:] - before[stop:], wavelet)

    def fill(part: slice) -> None:
        count = part.stop - part.start
        reach = slice(_TILE * part.start, _TILE * part.stop + overlap)
        halves = smooth[reach], after[reach] - before[reach]
        rows = np.concatenate([_windows(half, count, _ROW, overlap) for half in halves], axis=-1)
        np.matmul(
            rows, _merge_matrix(wavelet), out=merged[: 2 * stop].reshape(tiles, _ROWS, -1)[part]
        )

    in_pieces(fill, tiles, item_size=2 * _TILE)
    return merged


def _windows(y: FloatArray, tiles: int, step: int, overlap: int) -> FloatArray:
    rows = sliding_window_view(y, step + overlap)[::step]
    return rows[: tiles * _ROWS].reshape(tiles, _ROWS, -1)


@cache
def _overlap(wavelet: str) -> int:
    return pywt.Wavelet(wavelet).dec_len // 2 - 1


@cache
def _split_matrices(wavelet: str) -> list[FloatArray]:
    overlap = _overlap(wavelet)
    halves = pywt.dwt(np.eye(2 * (_ROW + overlap)), wavelet)
    return [half[:, overlap : overlap + _ROW].copy() for half in halves]


@cache
def _merge_matrix(wavelet: str) -> FloatArray:
    smooth, detail = np.hsplit(np.eye(2 * (_ROW + _overlap(wavelet))), 2)
    return pywt.idwt(smooth, detail, wavelet)
