"""Wall time of `denoise` on 2^21 samples over scikit-image's, run in turn."""

import time

import numpy as np
import pywt
from skimage.restoration import cycle_spin, denoise_wavelet

from esr_core import add_noise, denoise, donoho_johnstone


def compare(contenders, rounds):
    """Print each one's median time, and its median ratio to the first within a round."""
    seconds = np.empty((rounds + 1, len(contenders)))
    for row in seconds:
        for column, run in enumerate(contenders.values()):
            start = time.perf_counter()
            run()
            row[column] = time.perf_counter() - start
    warm = seconds[1:]
    for label, times in zip(contenders, warm.T, strict=True):
        print(f"{label:44}{1000 * np.median(times):7.0f} ms{np.median(times / warm[:, 0]):7.2f}")
    print()


if __name__ == "__main__":
    y = add_noise(donoho_johnstone("doppler", 2**21), 1)
    compare(
        {
            'denoise_wavelet(y, wavelet="db10")': lambda: denoise_wavelet(y, wavelet="db10"),
            'denoise(y, method="esr")': lambda: denoise(y, method="esr"),
            "PyWavelets' round trip, db10": lambda: pywt.waverec(pywt.wavedec(y, "db10"), "db10"),
        },
        rounds=21,
    )
    compare(
        {
            "cycle_spin, 16 shifts, sym8, one worker": lambda: cycle_spin(
                y, denoise_wavelet, max_shifts=15, func_kw={"wavelet": "sym8"}, workers=1
            ),
            "denoise(y)": lambda: denoise(y),
        },
        rounds=5,
    )
    compare(
        {
            "denoise(y)": lambda: denoise(y),
            "denoise(y, band=0.95)": lambda: denoise(y, band=0.95),
            'denoise(y, sigma="varying")': lambda: denoise(y, sigma="varying"),
        },
        rounds=3,
    )
    rows = add_noise(np.tile(donoho_johnstone("doppler", 20_000), (64, 1)), 1)
    compare(
        {
            "64 × 20,000 samples, one by one": lambda: denoise(rows),
            "The same with joint=True": lambda: denoise(rows, joint=True),
        },
        rounds=5,
    )
