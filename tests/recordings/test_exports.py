"""New CSV, NPY, EDF and BDF files."""

import csv
import io
import sys

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from esr_core.errors import EsrError
from esr_core.recordings import Annotation, read_recording, recording_from_arrays, write_recording
from tests.recordings.files import (
    DIGITAL,
    PHYSICAL,
    SAMPLES,
    edf,
    labels_of,
    samples_of,
    says,
    timekeeping,
    written,
)

BROKEN = edf(
    [DIGITAL[0], DIGITAL[1, :10]],
    notes=timekeeping([0, 1, 2, 30, 31], b"+30.5\x14=blink\x14\0"),
    kind="EDF+D",
)


def test_csv_shows_gaps_mixed_rates_and_annotations():
    raw, report = written(read_recording(BROKEN), [(0, SAMPLES[0, :40])], format="csv")
    frame = pd.read_csv(io.BytesIO(raw))
    assert list(frame) == ["time (s)", "Fp1 (uV)", "Fp2 (uV)", "annotations"]
    assert_array_equal(frame["time (s)"], np.r_[0:24, 240:256] / 8)
    assert_array_equal(frame["Fp1 (uV)"], SAMPLES[0, :40])
    assert_allclose(frame["Fp2 (uV)"][::4], PHYSICAL[1, :10], atol=1e-10)
    assert frame["Fp2 (uV)"].count() == 10
    assert frame["annotations"].dropna().to_dict() == {28: "'=blink"}
    assert says(report.notes, "rates differ")


@pytest.mark.parametrize("rate", [None, 173.61])
def test_csv_reads_back_exactly_and_runs_no_formula(rate):
    labels = ["=1+1", '@a,"b" c', "-x;y"]
    raw = written(recording_from_arrays(SAMPLES / 7, rate=rate, labels=labels, unit="µV"))[0]
    headings = next(csv.reader(io.StringIO(raw.decode())))
    assert headings[1:] == [f"'{label} (µV)" for label in labels]
    again = read_recording(raw)
    assert (labels_of(again), again.channels[0].rate) == (labels, rate)
    assert_array_equal(samples_of(again), SAMPLES / 7)


def test_npy_is_channels_by_samples():
    raw, report = written(read_recording(BROKEN), [(1, np.arange(10))], format="npy")
    array = np.load(io.BytesIO(raw))
    assert_allclose(array[0], PHYSICAL[0], atol=1e-10)
    assert_array_equal(array[1, :5], [0, np.nan, np.nan, np.nan, 1])
    assert says(report.notes, "start at samples 0, 24")


@pytest.mark.parametrize("kind", ["edf", "bdf"])
@pytest.mark.parametrize("rate", [0.5, 128, 173.61, 2048])
def test_new_edf_opens_in_other_readers(tmp_path, kind, rate):
    notes = [Annotation(0.01 * number, None, f"é{number}") for number in range(5)]
    samples = SAMPLES + [[0], [60_000], [-1]]  # noqa: RUF005
    recording = recording_from_arrays(samples, rate=rate, unit="µV", annotations=notes)
    path = tmp_path / f"out.{kind}"
    write_recording(recording, path)
    assert written(recording, format=kind)[0] == path.read_bytes()
    half_step = np.ptp(SAMPLES, axis=1).max() / (2**17 if kind == "edf" else 2**25) * 1.001
    other = getattr(edfio, f"read_{kind}")(path)
    assert other.annotations[:5] == tuple((note.onset, None, note.text) for note in notes)
    raw = getattr(mne.io, f"read_raw_{kind}")(path, verbose="error")
    assert_allclose(raw.get_data()[:, :200] * 1e6, samples, atol=half_step, rtol=0)
    with pytest.importorskip("pyedflib").EdfReader(str(path)) as reference:
        assert reference.getSampleFrequency(0) == pytest.approx(rate, rel=1e-8)
        assert_allclose(reference.readSignal(1)[:200], samples[1], atol=half_step, rtol=0)


@pytest.mark.parametrize("kind", ["edf", "bdf"])
@pytest.mark.parametrize("rate", [0.5, 128, 173.61, 2048])
def test_new_edf_has_the_same_bytes_without_pyedflib(monkeypatch, kind, rate):
    pytest.importorskip("pyedflib")
    notes = [Annotation(n / 3 - 0.1, n % 3 * 0.5 or None, "é\tx\x14" * n * 2) for n in range(1, 9)]
    notes.append(Annotation(-1, 0, "early"))
    made = recording_from_arrays(SAMPLES, rate=rate, unit="µV", annotations=notes)
    recordings = [made, read_recording(BROKEN)]
    expected = [written(recording, format=kind) for recording in recordings]
    monkeypatch.setitem(sys.modules, "pyedflib", None)
    assert [written(recording, format=kind) for recording in recordings] == expected


def test_new_edf_marks_what_it_made_up():
    samples = np.array([SAMPLES[0], np.arange(200) // 50 * 255, np.full(200, 0.5)])
    samples[0, 64:96] = np.nan
    recording = recording_from_arrays(
        samples, rate=128, labels=["A label that is too long", "b", "c"]
    )
    raw, report = written(recording, format="edf")
    result = edfio.read_edf(raw)
    assert result.annotations == (
        (0.5, 0.25, "BAD missing samples"),
        (1.5625, 0.4375, "BAD padding"),
    )
    assert_allclose(
        result.signals[0].data[63:97], np.linspace(*SAMPLES[0, [63, 96]], 34), atol=0.01
    )
    assert_array_equal(result.signals[1].data, np.r_[samples[1], [765] * 56])
    assert_allclose(result.signals[2].data, 0.5)
    for words in ("repeated 56 times", "32 missing samples", "'A label that is'", "coarsest step"):
        assert says(report.notes, words)


@pytest.mark.parametrize(
    ("scale", "unit", "stored", "factor"),
    [
        (1e-7, "V", "uV", 1e6),
        (1e-6, "", "", 1),
        (1e-13, "T", "1e-12T", 1e12),
        (1e8, "", "1e9", 1e-9),
    ],
)
def test_new_edf_holds_any_size_of_value(scale, unit, stored, factor):
    recording = recording_from_arrays(SAMPLES[0] * scale, rate=100, unit=unit)
    signal = edfio.read_edf(written(recording, format="edf")[0]).signals[0]
    assert signal.physical_dimension == stored
    assert_allclose(signal.data / factor / scale, SAMPLES[0], atol=0.002)


def test_new_file_joins_segments_and_moves_annotations_with_them():
    result = edfio.read_bdf(written(read_recording(BROKEN), format="bdf")[0])
    assert [signal.sampling_frequency for signal in result.signals] == [8, 2]
    assert result.annotations == ((3, None, "EDGE gap of 27 s"), (3.5, None, "=blink"))
    assert result.patient.name == "X"


@pytest.mark.parametrize(("kind", "cause"), [("edf", "needs a sampling rate"), ("wav", "csv, npy")])
def test_what_cannot_be_written(kind, cause):
    with pytest.raises(EsrError, match=cause):
        written(recording_from_arrays(SAMPLES), format=kind)
