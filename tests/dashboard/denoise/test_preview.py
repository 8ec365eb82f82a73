from dataclasses import replace

import numpy as np
import pytest
import pywt

from esr_core import Cleaning, Settings, Undo, read_recording
from esr_core.dashboard.denoise import lanes
from esr_core.dashboard.denoise import preview as preview_module
from esr_core.dashboard.denoise.background import Job
from esr_core.dashboard.denoise.examples import brain_waves, cleaned_example, real_ecg
from esr_core.dashboard.denoise.first_view import first_view
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.preview import Preview
from esr_core.dashboard.denoise.rows import rows_of
from esr_core.dashboard.denoise.survey import sentence
from esr_core.recordings import recording_from_arrays
from esr_core.workbench.treatment import Treatment
from tests.workbench.files import ELECTRODES, RATE, blinking_eeg, noisy_sine


@pytest.fixture(scope="module")
def example():
    return cleaned_example()


@pytest.mark.parametrize("method", ["adaptive", "esr"])
def test_a_preview_is_the_download_wherever_it_looks(method, monkeypatch):
    monkeypatch.setattr(preview_module, "MOST_SAMPLES_KEPT", 100_000)
    rows = np.array([noisy_sine(600), noisy_sine(600, seed=1)])
    rows[0, 70_000:70_300] = np.nan
    settings = Settings(method=method, notch=50)
    treatment = Treatment(recording_from_arrays(rows, rate=RATE), settings)
    whole, preview = [treatment.window(index).samples for index in (0, 1)], Preview(treatment)
    for index, start in [(0, 0), (0, 2560), (1, 151_040), (0, 69_000)]:
        window = preview.window(index, start, start + 2560)
        np.testing.assert_array_equal(window.samples, whole[index][start : start + 2560])
    assert preview.with_settings(replace(settings, format="npy"))._stretches
    assert not preview.with_settings(replace(settings, strength=2))._stretches


def test_slow_lanes_arrive_over_several_turns(monkeypatch):
    monkeypatch.setattr(lanes, "_SECONDS_A_TURN", -1)
    rows = np.random.default_rng(0).normal(size=(3, 1000))
    preview = Preview(Treatment(recording_from_arrays(rows), Settings()))
    view, waiting = lanes.View(0, 1000, top=0, lanes=3, focus=1), []
    for _ in range(3):
        gathered, _ = lanes.gather_lanes(preview, view)
        waiting.append([index for index, lane in gathered.items() if lane.waiting])
    assert waiting == [[0, 2], [2], []]


def test_a_long_cleaned_view_comes_in_pieces_and_misses_no_extreme(example, monkeypatch):
    monkeypatch.setattr(lanes, "_SECONDS_A_TURN", -1)
    monkeypatch.setattr(lanes, "_PIECE", 4000)
    preview, view, shares = Preview(example), lanes.View(0, 60, top=0, lanes=2, focus=0), []
    for _ in range(4):
        gathered, _ = lanes.gather_lanes(preview, view)
        shares.append(lanes.share_done(gathered))
    assert shares == [0.25, 0.5, 0.75, 1]
    bins = np.split(example.window(1).samples, gathered[1].window.cuts[1:-1])
    drawn = np.sort(gathered[1].curves["denoised"].reshape(-1, 2))
    np.testing.assert_array_equal(drawn, [[each.min(), each.max()] for each in bins])


def test_rows_fit_the_cleaned_signal_whatever_offset_and_hum_hid_it():
    brain = brain_waves()[:4]
    rows = 50_000 + brain + noisy_sine(60, hertz=50, amplitude=2000, noise=0)
    recording = recording_from_arrays(rows, rate=RATE, labels=["Fp1", "Fp2", "F7", "F3"], unit="uV")
    opened, settings = Opened(recording, True), Settings(cleaning=Cleaning(), format="csv")
    view = lanes.View(10, 20, top=0, lanes=4, focus=0)
    row = rows_of(opened, settings, view, lanes.gather_lanes(opened.preview(settings), view)[0])[0]
    assert 3 * brain[0].std() < row["scale"] < 10 * brain[0].std()
    assert row["original"]["centre"] == pytest.approx(50_000, abs=1000)
    assert 3000 <= row["original"]["scale"] <= 6000
    assert 3000 <= row["removed"]["scale"] <= 8000


def test_the_viewer_does_not_open_on_a_page_that_is_still_wild():
    rows = blinking_eeg(40, blinks=(3, 5, 8, 24))
    rows[:, :1280] += 90 * np.sin(2 * np.pi * 9 * np.arange(1280) / 128) * np.hanning(1280) ** 0.2
    rows += 2000 * np.sin(2 * np.pi * 50 * np.arange(rows.shape[1]) / 128)
    recording = recording_from_arrays(rows, rate=128, labels=ELECTRODES, unit="uV")
    assert first_view(Treatment(recording, Settings(cleaning=Cleaning())))["begin"] == 20


def test_the_example_loses_its_artefacts_and_keeps_its_brain_events(example):
    np.testing.assert_array_equal(read_recording(real_ecg()).channels[0].samples, pywt.data.ecg())
    found, brain = example.found(), brain_waves()
    assert [event.kind for event in found.events].count("blink") == 8
    assert {"muscle", "electrode"} <= {event.kind for event in found.events}
    assert (found.bad_channels, found.hum) == (("P4",), 50)
    cleaned = np.array([example.window(index).samples for index in range(len(brain))])
    original = np.array([channel.samples for channel in example.recording.channels])
    assert np.var(cleaned - brain) < 0.1 * np.var(original - brain)
    t7, o1 = example.recording.index("T7"), example.recording.index("O1")
    spikes = [round(a.onset * RATE) for a in example.recording.annotations if a.text == "Spike"]
    np.testing.assert_allclose(cleaned[t7, spikes], brain[t7, spikes], rtol=0.2)
    closed = slice(38 * RATE, 48 * RATE)
    assert cleaned[o1, closed].std() == pytest.approx(brain[o1, closed].std(), rel=0.05)


@pytest.mark.parametrize(
    "undo", [Undo(kind="blink"), Undo(at=1.2), Undo(channel="P4"), Undo(channel="Fp1")]
)
def test_the_sentence_after_an_undo_needs_no_second_search(example, undo):
    undone = example.with_settings(Settings(cleaning=Cleaning(undo=[undo])))
    assert sentence(example.found(), (undo,)) == undone.found().sentence


def test_a_job_stops_once_it_is_dropped():
    def endless(tell):
        while True:
            tell(0.5, None)

    thread = Job(endless)._thread
    thread.join(60)
    assert not thread.is_alive()
