"""Recordings for the tests, written and read back by edfio."""

import edfio
import numpy as np

RATE = 256
LABELS = ("Fp1", "O1", "Status")


def noisy_sine(seconds=8, *, hertz=10, seed=0, amplitude=30, noise=8):
    t = np.arange(round(seconds * RATE)) / RATE
    return amplitude * np.sin(2 * np.pi * hertz * t) + np.random.default_rng(seed).normal(
        0, noise, t.size
    )


def write_edf(path, *, labels=LABELS, seconds=8, seed=0, note="Eyes closed"):
    signals = [
        edfio.EdfSignal(
            noisy_sine(seconds, seed=100 * seed + number),
            RATE,
            label=label,
            physical_dimension="uV",
            physical_range=(-200, 200),
        )
        for number, label in enumerate(labels)
    ]
    edf = edfio.Edf(
        signals,
        patient=edfio.Patient(name="Secret"),
        annotations=[edfio.EdfAnnotation(1, 2, note)],
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    edf.write(path)
    return path


ELECTRODES = ("Fp1", "Fp2", "F3", "F4", "C3", "C4", "O1", "O2")
BLINKS = (3.0, 8.5, 14.0)


def blinking_eeg(seconds=20, *, rate=128, seed=0, blinks=BLINKS):
    """Rows for `ELECTRODES`, in µV: shared background, noise, and blinks that fade to the back."""
    rng, t = np.random.default_rng(seed), np.arange(seconds * rate) / rate
    gain = 1 / np.hypot(2, np.fft.rfftfreq(t.size, 1 / rate))
    sources = np.fft.irfft(np.fft.rfft(rng.normal(size=(4, t.size))) * gain)
    depth = np.repeat(np.arange(4), 2)
    mixing = np.exp(-np.abs(depth[:, None] - np.arange(4)) / 1.5)
    wave = sum((np.exp(-(((t - at) / 0.1) ** 2)) for at in blinks), np.zeros(t.size))
    noise = rng.normal(0, 2, (8, t.size))
    return 50 * mixing @ sources + np.outer(200 * 0.35**depth, wave) + noise


def write_eeg(path, rows=None, *, labels=ELECTRODES, limits=(-500, 500), others=()):
    rows = blinking_eeg() if rows is None else rows
    signals = [
        edfio.EdfSignal(y, 128, label=label, physical_dimension="uV", physical_range=limits)
        for label, y in zip(labels, rows, strict=True)
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    edfio.Edf([*signals, *others], annotations=[edfio.EdfAnnotation(1, 2, "Rest")]).write(path)
    return path


def write_brainvision(path, rows):
    """A header, markers, and multiplexed 16-bit samples at 128 Hz in steps of 0.1 µV."""
    path.parent.mkdir(parents=True, exist_ok=True)
    common = f"[Common Infos]\nCodepage=UTF-8\nDataFile={path.stem}.eeg\n"
    channels = "".join(f"Ch{n + 1}={ELECTRODES[n]},,0.1,uV\n" for n in range(len(rows)))
    path.write_text(
        f"Brain Vision Data Exchange Header File Version 1.0\n{common}"
        f"MarkerFile={path.stem}.vmrk\nDataFormat=BINARY\nDataOrientation=MULTIPLEXED\n"
        f"NumberOfChannels={len(rows)}\nSamplingInterval=7812.5\n"
        f"[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\n{channels}"
    )
    path.with_suffix(".vmrk").write_text(
        f"Brain Vision Data Exchange Marker File, Version 1.0\n{common}"
        "[Marker Infos]\nMk1=Stimulus,S  1,129,1,0\n"
    )
    path.with_suffix(".eeg").write_bytes(np.rint(10 * rows.T).astype("<i2").tobytes())
    return path


def edf_samples(path):
    return np.array([signal.data for signal in edfio.read_edf(path).signals])


# Half a step of the files that `write_edf` makes, and a little for rounding.
HALF_STEP = 0.501 * 400 / 65535
