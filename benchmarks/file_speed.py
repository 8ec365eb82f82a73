"""Time and peak memory of `esr denoise` and `esr clean` on 32 channels at 512 Hz, EDF to EDF.

Run from the repository's root: python -m benchmarks.file_speed [--hours 1 10] [--commands clean]
"""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from pyedflib import EdfWriter, highlevel

# Each electrode, with its place from left to right and from the back of the head to the nose.
SITES = {
    label: ((column + 0.5) / len(row.split()) * 2 - 1, 1 - number / 4)
    for number, row in enumerate(
        [
            "Fp1 Fp2",
            "AF3 AF4",
            "F7 F3 Fz F4 F8",
            "FC5 FC1 FC2 FC6",
            "T7 C3 Cz C4 T8",
            "CP5 CP1 CP2 CP6",
            "P7 P3 Pz P4 P8",
            "PO3 PO4",
            "O1 Oz O2",
        ]
    )
    for column, label in enumerate(row.split())
}
CHANNELS = len(SITES)
RATE = 512
TARGET_SECONDS, TARGET_MB, CLEAN_TARGET_RATIO = 60, 1000, 3
LONG_TARGET_RATIO, LONG_TARGET_MB = 12, 2000


def write_eeg(path: Path, hours: float) -> Path:
    """Drifting background, alpha, noise, hum, blinks and muscle, written a minute at a time."""
    rng = np.random.default_rng(0)
    headers = highlevel.make_signal_headers(
        [f"EEG {label}" for label in SITES],
        sample_frequency=RATE,
        physical_min=-1000,
        physical_max=1000,
    )
    t = np.arange(60 * RATE) / RATE
    gain = 1 / np.hypot(1, np.fft.rfftfreq(t.size, 1 / RATE))
    sources = np.fft.irfft(np.fft.rfft(rng.normal(size=(CHANNELS, t.size))) * gain)
    spread = np.array([near(place, 0.6) for place in SITES.values()])
    signal = 200 * spread @ sources / np.linalg.norm(spread, axis=1, keepdims=True)
    alpha = 20 * np.sin(2 * np.pi * 10 * t) * np.sin(2 * np.pi * t / 20) ** 2
    signal += np.outer(near((0, -1), 1), alpha) + 5 * np.sin(2 * np.pi * 50 * t)
    with EdfWriter(str(path), CHANNELS) as writer:
        writer.setSignalHeaders(headers)
        for _ in range(round(60 * hours)):
            minute = signal + rng.normal(0, 8, signal.shape) + artefacts(t, rng)
            for second in np.split(minute, 60, axis=1):
                writer.blockWritePhysicalSamples(second.ravel())
    return path


def near(place: tuple[float, float], width: float) -> np.ndarray:
    distances = np.linalg.norm(np.array(list(SITES.values())) - place, axis=1)
    return np.exp(-((distances / width) ** 2))


def artefacts(t: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Twelve blinks and two muscle bursts."""
    blinks = sum(np.exp(-(((t - at) / 0.1) ** 2)) for at in rng.uniform(1, 59, 12))
    tense = sum(np.abs(t - at) < 0.5 for at in rng.uniform(1, 59, 2))
    muscle = np.diff(rng.normal(0, 40, t.size + 1)) * tense
    return np.outer(near((0, 1.3), 0.8), 250 * blinks) + np.outer(near((-1, 0), 0.5), muscle)


def run(words: list[str]) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak resident megabytes of one command, start-up included."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "esr_core", *words, "--quiet"]
    _, status, usage = os.wait4(os.posix_spawn(sys.executable, command, os.environ), 0)
    if status:
        raise SystemExit(f"esr {words[0]} failed.")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to the commands.")
    parser.add_argument("--hours", type=float, nargs="+", default=[1, 10])
    parser.add_argument("--commands", nargs="+", default=["denoise", "clean"])
    arguments, flags = parser.parse_known_args()
    print(
        "| Command | Hours | File (MB) | Wall (s) | CPU (s) | Times the first length "
        "| Times the first command | Peak RSS (MB) |\n" + "|---" * 8 + "|"
    )
    walls = {}
    for hours in arguments.hours:
        with tempfile.TemporaryDirectory() as folder:
            source, output = write_eeg(Path(folder, "in.edf"), hours), Path(folder, "out.edf")
            for command in arguments.commands:
                wall, cpu, peak = run([command, str(source), "-o", str(output), *flags])
                output.unlink()
                walls[command, hours] = wall
                firsts = walls[command, arguments.hours[0]], walls[arguments.commands[0], hours]
                times = " | ".join(f"{x:.1f}" for x in (wall, cpu, *(wall / f for f in firsts)))
                size = source.stat().st_size / 1e6
                print(
                    f"| esr {command} | {hours:g} | {size:.0f} | {times} | {peak:.0f} |", flush=True
                )
    print(
        f"\nTargets: esr denoise does 1 hour within {TARGET_SECONDS} s, and 10 hours within "
        f"{LONG_TARGET_RATIO} times that. esr clean takes at most {CLEAN_TARGET_RATIO} times as "
        f"long. Both need under {TARGET_MB} MB for 1 hour, and {LONG_TARGET_MB} MB for 10."
    )


if __name__ == "__main__":
    main()
