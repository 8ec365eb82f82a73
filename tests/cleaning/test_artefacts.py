from functools import partial

import numpy as np
import pytest
from scipy import signal

from tests.cleaning import eeg
from tests.cleaning.eeg import BLINKS, RATE, TEN_TWENTY, kept, left, of_kind, only_artefacts

T, REST = eeg.times(), eeg.rest()
DIRT = eeg.blinks(TEN_TWENTY, T) + eeg.muscle(TEN_TWENTY, T) + eeg.pop(TEN_TWENTY, T)
DIRT = eeg.driftless(DIRT)
HEADSET = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
CHAINS = ["Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz"]


def holds(event, time):
    return event.onset <= time <= event.end


@pytest.mark.parametrize("mode", ["careful", "strong"])
def test_each_artefact_goes_and_is_one_event(mode):
    result = only_artefacts(REST + DIRT, TEN_TWENTY, artefacts=mode)
    assert left(result.signal, REST, DIRT) < 0.2
    assert result.summary == "Removed 6 blinks, 1 muscle burst and 1 electrode pop"
    for event, peak in zip(of_kind(result, "blink"), BLINKS, strict=True):
        assert holds(event, peak) and event.duration < 2 and event.channels[0].startswith("Fp")
    (burst,), (pop,) = of_kind(result, "muscle"), of_kind(result, "electrode")
    assert holds(burst, 16) and burst.channels[0] == "T7"
    assert holds(pop, 31.1) and pop.channels == ("P4",)


def test_the_events_hold_what_was_changed():
    result = only_artefacts(REST + DIRT, TEN_TWENTY)
    power = ((result.signal - REST - DIRT) ** 2).sum(axis=0)
    inside = np.any([(event.onset <= T) & (event.end > T) for event in result.events], axis=0)
    assert inside.mean() < 0.3 and power[inside].sum() > 0.95 * power.sum()


@pytest.mark.parametrize("count", [1, 4, 19])
def test_clean_eeg_comes_back_bit_for_bit(count):
    result = only_artefacts(REST[:count], TEN_TWENTY[:count])
    np.testing.assert_array_equal(result.signal, REST[:count])
    assert result.summary == "Found no artefact to remove"


def test_careful_keeps_spikes_among_artefacts():
    spikes = eeg.spikes(TEN_TWENTY, T)
    assert kept(only_artefacts(REST + DIRT + spikes, TEN_TWENTY).signal, REST, spikes) > 0.95


def test_strong_takes_what_is_far_out_on_one_channel_though_the_whole_head_seems_calm():
    spikes = eeg.spikes(TEN_TWENTY, T)
    result = only_artefacts(REST + spikes, TEN_TWENTY, artefacts="strong")
    assert result.summary == "Removed 4 other outliers"
    assert kept(result.signal, REST, spikes) < 0.4


def test_careful_keeps_spikes_at_the_brow():
    wave = sum(eeg.bump(T, at, 0.012) for at in BLINKS)
    spikes = 150 * np.outer(eeg.under(TEN_TWENTY, "Fp1", 0.4), wave)
    assert kept(only_artefacts(REST + spikes, TEN_TWENTY).signal, REST, spikes) > 0.95


@pytest.mark.parametrize("mode", ["careful", "strong"])
@pytest.mark.parametrize("rows", [[10], [1, 8, 10, 18], range(0, 19, 2), range(19)], ids=len)
def test_a_seizure_stays(mode, rows):
    rows, seizure = list(rows), eeg.seizure(TEN_TWENTY, T)
    result = only_artefacts((REST + seizure)[rows], [TEN_TWENTY[i] for i in rows], artefacts=mode)
    assert kept(result.signal, REST[rows], seizure[rows]) > 0.98


def test_a_bipolar_montage():
    pairs = [pair for chain in CHAINS for pair in zip(chain.split(), chain.split()[1:])]  # noqa: B905
    rows = np.eye(19)
    montage = np.array([rows[TEN_TWENTY.index(a)] - rows[TEN_TWENTY.index(b)] for a, b in pairs])
    spikes, labels = eeg.spikes(TEN_TWENTY, T), [f"EEG {a.upper()}-{b.upper()}" for a, b in pairs]
    result = only_artefacts(montage @ (REST + DIRT + spikes), labels)
    assert len(of_kind(result, "blink")) == 6
    assert set(of_kind(result, "electrode")[0].channels) == {"EEG C4-P4", "EEG P4-O2"}
    assert left(result.signal, montage @ (REST + spikes), montage @ DIRT) < 0.25
    assert kept(result.signal, montage @ REST, montage @ spikes) > 0.95


def test_an_average_reference_stays_one():
    data = REST + DIRT - (REST + DIRT).mean(axis=0)
    result = only_artefacts(data, TEN_TWENTY)
    assert left(result.signal, REST - REST.mean(axis=0), DIRT) < 0.2
    assert np.abs(result.signal.mean(axis=0)).max() < 1e-4 * DIRT.max()


def test_a_headset_without_fp_whose_eyes_are_never_still():
    rest, often = eeg.rest(HEADSET), np.arange(1, 39, 1.4) + np.sin(np.arange(28)) / 4
    sideways = sum(eeg.field(HEADSET, [x, 0.8, -0.1], [1, 0, 0]) for x in (-0.35, 0.35))
    glances = sum((-1) ** n * eeg.bump(T, at, 0.3) for n, at in enumerate(range(3, 39, 5)))
    dirt = eeg.driftless(2 * eeg.blinks(HEADSET, T, often) + 60 * np.outer(sideways, glances))
    result = only_artefacts(rest + dirt, HEADSET)
    assert len(of_kind(result, "blink")) == 28
    assert left(result.signal, rest, dirt) < 0.25


@pytest.mark.parametrize("labels", [None, [f"Channel {n}" for n in range(19)]])
def test_blinks_are_found_without_names(labels):
    blinks = eeg.blinks(TEN_TWENTY, T)
    result = only_artefacts(REST + blinks, labels)
    assert result.summary == "Removed 6 blinks"
    assert left(result.signal, REST, blinks) < 0.25


@pytest.mark.parametrize(("count", "rate"), [(1, 100), (2, 173.61), (4, 5000), (256, 125)])
def test_any_number_of_channels_at_any_rate(count, rate):
    labels = ["Fp1", "Fp2", *(name for name in eeg.positions() if name[:2] != "Fp")][:count]
    t, rest = eeg.times(rate, 15), eeg.rest(labels, rate, 15)
    blinks = eeg.blinks(labels, t, (2, 5.5, 9, 13))
    result = only_artefacts(rest + blinks, labels, rate)
    assert len(of_kind(result, "blink")) == 4
    assert left(result.signal, rest, blinks) < 0.45


def test_blinks_that_a_headset_has_filtered_into_two_swings():
    filtered = partial(signal.sosfilt, signal.butter(1, 4, "highpass", fs=RATE, output="sos"))
    rest, blinks = filtered(REST[0]), filtered(3 * eeg.blinks(["Fp1"], T)[0])
    assert -blinks.min() > 0.7 * blinks.max()
    result = only_artefacts(rest + blinks, None)
    assert result.summary == "Removed 6 blinks" and left(result.signal, rest, blinks) < 0.25
