"""Made-up EEG with a known truth. Its maps come from dipoles in MNE's model of a head."""

from functools import cache

import mne
import numpy as np
from scipy import signal

from esr_core import clean_eeg

TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()  # noqa: SIM905
RATE, SECONDS = 200, 40
BLINKS = (2.3, 7.1, 12.6, 21.4, 26.9, 36.2)
ONLY_ARTEFACTS = {"highpass": None, "notch": None, "noise": False}


@cache
def positions():
    name = next(n for n in mne.channels.get_builtin_montages() if n == "spherical_1005")
    places = mne.channels.make_standard_montage(name).get_positions()["ch_pos"]
    return {label: place / np.linalg.norm(place) for label, place in places.items()}


def field(labels, source, direction=None):
    """A dipole's potential, with a peak of 1. By default it points outwards."""
    source = np.asarray(source, float)
    apart = np.array([positions()[label] for label in labels]) - source
    potential = apart @ (source if direction is None else direction)
    potential /= np.linalg.norm(apart, axis=1) ** 3
    return potential / np.abs(potential).max()


def under(labels, site, depth=0.5):
    return field(labels, depth * positions()[site])


def times(rate=RATE, seconds=SECONDS):
    return np.arange(round(rate * seconds)) / rate


def bump(t, at, width):
    return np.exp(-(((t - at) / width) ** 2) / 2)


def rest(labels=TEN_TWENTY, rate=RATE, seconds=SECONDS, seed=0):
    """Sixty dipoles of pink noise, with an SD of 10, and a little noise from the amplifier."""
    rng, size = np.random.default_rng(seed), round(rate * seconds)
    places = rng.normal(size=(60, 3))
    places[:, 2] = np.abs(places[:, 2])
    places *= 0.55 / np.linalg.norm(places, axis=1, keepdims=True)
    maps = np.array([field(labels, place, rng.normal(size=3)) for place in places]).T
    hertz = np.fft.rfftfreq(size, 1 / rate)
    gain = (hertz > 0.5) / np.sqrt((1 + hertz) * (1 + (hertz / 18) ** 4))
    eeg = maps @ np.fft.irfft(np.fft.rfft(rng.normal(size=(60, size))) * gain, size)
    return 10 * eeg / eeg.std() + rng.normal(0, 0.7, eeg.shape)


def blinks(labels, t, at=BLINKS):
    everywhere = [*labels, "Fp1"]
    eyes = sum(field(everywhere, [x, 0.8, -0.25], [0, 0.3, 1]) for x in (-0.3, 0.3))
    waves = (
        (130 + 20 * (n % 4)) * (bump(t, peak, 0.06) - 0.15 * bump(t, peak + 0.25, 0.15))
        for n, peak in enumerate(at)
    )
    return np.outer(eyes[:-1] / eyes[-1], sum(waves))


def muscle(labels, t, at=16.0, site="T7"):
    rate, rng = 1 / t[1], np.random.default_rng(1)
    fast = signal.butter(4, 25, "highpass", fs=rate, output="sos")
    wave = signal.sosfiltfilt(fast, rng.normal(0, 60, t.size)) * (np.abs(t - at) < 0.8)
    return np.outer(under(labels, site, 0.75), wave)


def pop(labels, t, at=31.0, site="P4"):
    wave = 250 * np.exp(-np.abs(t - at) / 0.25) * (t >= at)
    return np.outer([label == site for label in labels], wave)


def spikes(labels, t, at=(4.5, 10.0, 19.0, 33.5), site="T8"):
    wave = sum(0.4 * bump(t, peak + 0.15, 0.06) - bump(t, peak, 0.013) for peak in at)
    return np.outer(under(labels, site, 0.4), 120 * wave)


def seizure(labels, t, start=14.0, site="C4"):
    phase = (3 * t) % 1
    wave = 0.5 * np.sin(2 * np.pi * phase) - bump(phase, 0.9, 0.04)
    return np.outer(under(labels, site, 0.4), 150 * wave * (t > start) * (t < start + 10))


def driftless(y, rate=RATE):
    """What is slower than this belongs to the high-pass step."""
    return signal.sosfiltfilt(signal.butter(4, 0.5, "highpass", fs=rate, output="sos"), y)


def only_artefacts(data, labels, rate=RATE, **options):
    return clean_eeg(data, rate, labels=labels, **ONLY_ARTEFACTS | options)


def left(cleaned, truth, artefact):
    """The error, as a share of the artefact's size."""
    return np.linalg.norm(cleaned - truth) / np.linalg.norm(artefact)


def kept(cleaned, without, event):
    return np.vdot(cleaned - without, event) / np.vdot(event, event)


def of_kind(result, kind):
    return [event for event in result.events if event.kind == kind]
