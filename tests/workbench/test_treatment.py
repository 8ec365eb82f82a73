import gc
import weakref
from dataclasses import replace

import edfio
import numpy as np
import pytest

from esr_core import Cleaning, EsrError, Settings, Undo, clean_eeg, denoise, denoise_file
from esr_core.recordings import Recording, Segment, read_recording, recording_from_arrays
from esr_core.workbench import eeg, joint, spool
from esr_core.workbench.grouping import is_eeg
from esr_core.workbench.measuring import Pass, assess
from esr_core.workbench.treatment import Treatment
from tests.workbench.files import (
    BLINKS,
    ELECTRODES,
    blinking_eeg,
    edf_samples,
    noisy_sine,
    write_eeg,
)

CAREFUL = Settings(cleaning=Cleaning())
QUICK = Settings(cleaning=Cleaning(noise=False))


def recording_of(rows, labels=ELECTRODES, rate=128, unit="uV"):
    return recording_from_arrays(rows, rate=rate, labels=labels, unit=unit)


def whole(treatment):
    done = {index: cleaned.samples for index, cleaned, _ in Pass(treatment).channels()}
    return np.array([done[index] for index in treatment.chosen])


def test_a_cleaned_edf_has_the_librarys_samples_and_changes_little_else(tmp_path):
    others = [
        edfio.EdfSignal(noisy_sine(20), 256, label="ECG"),
        edfio.EdfSignal(noisy_sine(10), 128, label="Resp"),
    ]
    source, output = write_eeg(tmp_path / "a.edf", others=others), tmp_path / "b.edf"
    report = denoise_file(source, output, CAREFUL)
    before, after = edfio.read_edf(source), edfio.read_edf(output)
    expected = clean_eeg([each.data for each in before.signals[:8]], 128, labels=ELECTRODES)
    np.testing.assert_allclose([s.data for s in after.signals[:8]], expected.signal, atol=0.008)
    assert report.findings.events == expected.events
    assert report.verdict.headline == "Removed 3 blinks and drift."
    assert report.left_alone == {"ECG": "an ECG channel", "Resp": "not EEG"}
    assert after.signals[0].prefiltering == "HP:0.5Hz esr:careful,denoised"
    for old, new in zip(before.signals[:8], after.signals[:8], strict=True):
        new.digital[:], new.prefiltering = old.digital, ""
    assert after.to_bytes() == source.read_bytes()


def test_windows_have_the_samples_and_events_of_the_whole(monkeypatch):
    monkeypatch.setattr(spool, "_MOST_BYTES_IN_MEMORY", 0)
    rows = blinking_eeg(170, blinks=(10, 70, 120, 160))[:4]
    rows[1, 3000:3100] = np.nan
    segments = (Segment(0, 0, 140 * 128), Segment(500, 140 * 128, 170 * 128))
    channels = recording_of(rows, ELECTRODES[:4]).channels
    recording = Recording(tuple(replace(each, segments=segments) for each in channels), "CSV")
    treatment = Treatment(recording, replace(QUICK, first_samples=168 * 128))
    samples = whole(treatment)
    np.testing.assert_array_equal(np.isnan(samples), np.isnan(rows))
    np.testing.assert_array_equal(samples[:, 168 * 128 :], rows[:, 168 * 128 :])
    for start, stop in [(0, 50), (8900, 9000), (17900, 18000), (21000, 21700), (21600, 21700)]:
        np.testing.assert_array_equal(
            treatment.window(1, start, stop).samples, samples[1, start:stop]
        )
    *_, (share, findings) = treatment.scan()
    assert (share, findings) == (1, assess(treatment).findings)
    assert any(event.onset < 520 < event.end for event in treatment.found(515, 525).events)


def test_units_may_differ_and_a_choice_of_channels_changes_no_sample():
    rows = blinking_eeg()
    expected = whole(Treatment(recording_of(rows), QUICK))
    channels = list(recording_of(rows).channels)
    channels[1] = recording_of(rows * 1e-3, unit="mV").channels[1]
    treatment = Treatment(Recording(tuple(channels), "CSV"), replace(QUICK, channels=["fp2"]))
    np.testing.assert_allclose(whole(treatment) * 1e3, expected[1:2], atol=1e-6)
    assert {event.channels for event in treatment.found().events} == {("Fp2",)}


def test_each_rate_is_cleaned_apart_and_an_eog_is_left_alone():
    slow, fast = blinking_eeg(), blinking_eeg(rate=256)
    channels = recording_of(slow[:5], [*ELECTRODES[:4], "LOC"]).channels
    channels += recording_of(fast[4:], ELECTRODES[4:], 256).channels
    treatment = Treatment(Recording(channels, "CSV"), QUICK)
    assert treatment.left_alone == {4: "an EOG channel"}
    assert treatment.montage_of(0).eeg == (0, 1, 2, 3)
    expected = clean_eeg(fast[4:], 256, labels=ELECTRODES[4:], noise=False).signal
    np.testing.assert_array_equal(treatment.window(8).samples, expected[3])


def test_an_undo_brings_back_one_blink():
    treatment = Treatment(recording_of(blinking_eeg()), QUICK)
    peaks = [round(128 * time) for time in BLINKS]
    assert (np.abs(treatment.window(0).samples[peaks]) < 60).all()
    undone = Settings(cleaning=Cleaning(noise=False, undo=[Undo(kind="blink", at=BLINKS[1])]))
    reused = treatment.with_settings(undone)
    assert (reused.window(0).samples[peaks] > 120).tolist() == [False, True, False]
    np.testing.assert_array_equal(whole(reused), whole(Treatment(treatment.recording, undone)))
    assert (len(reused.found().undone), len(treatment.found().undone)) == (1, 0)


@pytest.mark.parametrize(("bad", "cause"), [("T8", "No channel is named"), ("ECG", "only EEG")])
def test_a_mark_that_can_do_nothing_is_refused(bad, cause):
    recording = recording_of(blinking_eeg(), [*ELECTRODES[:7], "ECG"])
    with pytest.raises(EsrError, match=cause):
        Treatment(recording, Settings(cleaning=Cleaning(bad=[bad])))


@pytest.mark.parametrize(
    ("level", "limits", "kept"),
    [
        (4200, (0, 16000), 4200),
        (4200, None, None),
        (-900, (-1500, 0), -900),
        (600, (-900, 3000), 0),
    ],
)
def test_removing_an_offset_pushes_no_sample_out_of_range(
    tmp_path, monkeypatch, level, limits, kept
):
    if limits:
        # As in a recording that is too long to clean first.
        monkeypatch.setattr(eeg, "_CELLS_CLEANED_AT_ONCE", 0)
    source = write_eeg(tmp_path / "a.edf", blinking_eeg() + level, limits=limits)
    report = denoise_file(source, tmp_path / "b.edf", QUICK)
    denoise_file(source, tmp_path / "b.npy", QUICK)
    after, free = edf_samples(tmp_path / "b.edf"), np.load(tmp_path / "b.npy")
    assert np.abs(free.mean(axis=1)).max() < 5
    assert np.ptp(after - free, axis=1).max() < 0.25
    assert any("constant level" in note for note in report.notes) == (kept != 0)
    assert kept is None or np.abs((after - free).mean(axis=1) - kept).max() < 10
    view = Treatment(read_recording(source), QUICK).window(0, 500, 600).samples
    np.testing.assert_allclose(view, after[0, 500:600], atol=0.125, rtol=0)


@pytest.mark.parametrize(
    ("labels", "rate", "cause"),
    [(["Cz"], None, "needs the sampling rate"), (["Resp"], 256, "No channel is labelled as EEG")],
)
def test_what_cannot_be_cleaned_is_denoised_with_a_message(labels, rate, cause):
    treatment = Treatment(recording_of(noisy_sine(), labels, rate), CAREFUL)
    np.testing.assert_array_equal(whole(treatment)[0], denoise(noisy_sine()).signal)
    verdict = assess(treatment).verdict
    assert verdict.headline.startswith("Removed noise")
    assert cause in verdict.details[0]
    assert not is_eeg(treatment.recording)


def test_a_short_record_loses_its_drift_and_says_what_it_keeps():
    report = assess(Treatment(recording_of(blinking_eeg(4)), QUICK))
    assert report.verdict.headline == "Removed drift."
    assert "Artefacts were not sought" in report.verdict.details[0]


def test_unlabelled_channels_are_eeg_only_if_they_look_like_it():
    assert is_eeg(recording_of(blinking_eeg(), None))
    assert not is_eeg(recording_of(np.random.default_rng(0).normal(size=(8, 2560)), None))
    assert not is_eeg(recording_of(blinking_eeg(), None, unit="Pa"))


@pytest.mark.parametrize("settings", [replace(CAREFUL, method="esr"), Settings(joint=True)])
def test_a_dropped_treatment_frees_its_blocks_at_once(settings):
    treatment = Treatment(recording_of(blinking_eeg(4)), settings)
    treatment.window(0, 0, 10)
    group = weakref.ref(treatment.groups[0])
    gc.disable()
    try:
        del treatment
        assert group() is None
    finally:
        gc.enable()


def test_joint_blocks_are_as_good_as_the_whole_and_windows_are_exact(monkeypatch):
    truth = blinking_eeg(64)[:4]
    rows = truth + np.random.default_rng(1).normal(0, 10, truth.shape)
    recording, expected = recording_of(rows, ELECTRODES[:4]), denoise(rows, joint=True).signal
    np.testing.assert_array_equal(whole(Treatment(recording, Settings(joint=True))), expected)
    monkeypatch.setattr(joint, "_BLOCK_CELLS", 0)
    monkeypatch.setattr(joint, "_SHORTEST_BLOCK", 4096)
    treatment = Treatment(recording, Settings(joint=True))
    samples = whole(treatment)
    assert np.std(samples - truth) < 1.03 * np.std(expected - truth)
    np.testing.assert_array_equal(treatment.window(2, 4000, 4200).samples, samples[2, 4000:4200])
