"""Time and peak memory of `esr denoise` on 32 channels at 512 Hz, from EDF to EDF.

Run from the repository's root: python -m benchmarks.file_speed [--hours 1 10] [--notch 50]
"""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from pyedflib import EdfWriter, highlevel

CHANNELS = 32
RATE = 512
TARGET_SECONDS, TARGET_MB = 60, 1000
LONG_TARGET_RATIO, LONG_TARGET_MB = 12, 2000


def write_eeg(path: Path, hours: float) -> Path:
    """Drifting background, an alpha rhythm and white noise, written a minute at a time."""
    rng = np.random.default_rng(0)
    labels = [f"EEG {number + 1}" for number in range(CHANNELS)]
    headers = highlevel.make_signal_headers(
        labels, sample_frequency=RATE, physical_min=-1000, physical_max=1000
    )
    t = np.arange(60 * RATE) / RATE
    gain = 1 / np.hypot(1, np.fft.rfftfreq(t.size, 1 / RATE))
    background = 200 * np.fft.irfft(np.fft.rfft(rng.normal(size=(CHANNELS, t.size))) * gain)
    signal = background + 20 * np.sin(2 * np.pi * 10 * t) * np.sin(2 * np.pi * t / 20) ** 2
    with EdfWriter(str(path), CHANNELS) as writer:
        writer.setSignalHeaders(headers)
        for _ in range(round(60 * hours)):
            minute = signal + rng.normal(0, 8, signal.shape)
            for second in np.split(minute, 60, axis=1):
                writer.blockWritePhysicalSamples(second.ravel())
    return path


def run(words: list[str]) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak resident megabytes of one command, start-up included."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "esr_core", "denoise", "--quiet", *words]
    _, status, usage = os.wait4(os.posix_spawn(sys.executable, command, os.environ), 0)
    if status:
        raise SystemExit("esr denoise failed.")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to esr denoise.")
    parser.add_argument("--hours", type=float, nargs="+", default=[1, 10])
    arguments, flags = parser.parse_known_args()
    print("| Hours | File (MB) | Wall (s) | CPU (s) | Times the first | Peak RSS (MB) |")
    print("|---|---|---|---|---|---|")
    walls = []
    for hours in arguments.hours:
        with tempfile.TemporaryDirectory() as folder:
            source = write_eeg(Path(folder, "in.edf"), hours)
            wall, cpu, peak = run([str(source), "-o", str(Path(folder, "out.edf")), *flags])
            walls.append(wall)
            cells = f"{wall:.1f} | {cpu:.1f} | {wall / walls[0]:.1f} | {peak:.0f}"
            print(f"| {hours:g} | {source.stat().st_size / 1e6:.0f} | {cells} |", flush=True)
    print(
        f"\nTargets: 1 hour within {TARGET_SECONDS} s and {TARGET_MB} MB; "
        f"10 hours within {LONG_TARGET_RATIO} times that and {LONG_TARGET_MB} MB."
    )


if __name__ == "__main__":
    main()
