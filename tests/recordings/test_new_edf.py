"""What an EDF or BDF output must not lose."""

import io
import sys
import tempfile
from dataclasses import replace
from datetime import datetime, time, timedelta, timezone

import edfio
import mne
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from esr_core.errors import EsrError
from esr_core.recordings import Annotation, read_recording, recording_from_arrays
from tests.recordings.files import DIGITAL, SAMPLES, edf, says, timekeeping, written

CODES = np.repeat([0, 1, 0, 2, 0, 255, 0, 4097, 0, 0], 4)
WIDE = {"digital_low": -8388608, "digital_high": 8388607}


def events_of(raw, kind):
    read = mne.io.read_raw_bdf if kind == "bdf" else mne.io.read_raw_edf
    return mne.find_events(read(io.BytesIO(raw), preload=True, verbose="error"), verbose="error")


@pytest.mark.parametrize("ends", [(-8388608, 8388607), (-262144, 262143)])
def test_trigger_codes_survive_from_bdf_to_edf(ends):
    status = CODES + np.repeat([0x1C0000, -0x640000], 20)
    first = WIDE | dict(zip(("low", "high"), ends, strict=True))
    source = edf([status, DIGITAL[0]], bdf=True, labels=["Status", "Cz"], first=first)
    raw, report = written(read_recording(source), format="edf")
    assert events_of(raw, "edf")[:, 2].tolist() == [1, 2, 255, 4097]
    assert_array_equal(events_of(raw, "edf"), events_of(source, "bdf"))
    assert_array_equal(edfio.read_edf(raw).signals[0].digital, CODES)
    assert says(report.notes, "Status keep their low 16 bits")


def test_codes_that_were_spread_over_the_range_and_sensors_keep_their_values():
    spread = edfio.BdfSignal(CODES.astype(float), 8, label="Trigger", physical_range=(0, 5000))
    sensor = edfio.BdfSignal(SAMPLES[0, :40], 8, label="TRIG light")
    source = io.BytesIO()
    edfio.Bdf([spread, sensor]).write(source)
    codes, light = edfio.read_edf(written(read_recording(source), format="edf")[0]).signals
    assert_array_equal(codes.data, CODES)
    np.testing.assert_allclose(light.data, SAMPLES[0, :40], atol=0.01)


@pytest.mark.parametrize("microsecond", [250_000, 794_232])
def test_the_start_keeps_its_fraction_and_its_wall_clock(monkeypatch, microsecond):
    start = datetime(2024, 1, 1, 0, 30, 5, microsecond, timezone(timedelta(hours=2)))
    notes = [Annotation(0, None, "first"), Annotation(1.5, 0.25, "blink")]
    recording = replace(recording_from_arrays(SAMPLES, rate=100, annotations=notes), start=start)
    raw = written(recording, format="edf")[0]
    other = edfio.read_edf(raw)
    assert (other.startdate, other.starttime) == (start.date(), time(0, 30, 5, microsecond))
    assert [note.onset for note in other.annotations] == pytest.approx([0, 1.5], abs=1e-4)
    assert other.annotations[0].onset >= 0
    assert read_recording(raw).start == start.replace(tzinfo=None)
    monkeypatch.setitem(sys.modules, "pyedflib", None)
    assert written(recording, format="edf")[0] == raw


@pytest.mark.parametrize(
    ("old", "expected"),
    [
        ("", "HP:0.5Hz"),
        ("LP:70Hz", "LP:70Hz HP:0.5Hz"),
        ("LP:70Hz " * 10, "LP:70Hz " * 9 + "HP:0.5Hz"),
    ],
)
def test_prefiltering_is_added_to_and_nothing_else_changes(old, expected):
    notes = timekeeping(range(5))
    recording = read_recording(edf(notes=notes, first={"prefilter": old}))
    raw = written(recording, prefilter={0: "HP:0.5Hz"})[0]
    assert raw == edf(notes=notes, first={"prefilter": expected})
    other = edfio.read_bdf(written(recording, prefilter={0: "HP:0.5Hz"}, format="bdf")[0])
    assert [signal.prefiltering for signal in other.signals] == [expected, ""]


def test_limits_are_the_declared_range():
    first = {"low": 16000, "high": 0, "digital_low": 0, "digital_high": 31200}
    assert read_recording(edf(first=first)).channels[0].limits == pytest.approx((0, 16000))


def test_a_temporary_folder_without_room_is_named(tmp_path, monkeypatch):
    pyedflib = pytest.importorskip("pyedflib")
    recording = recording_from_arrays(SAMPLES, rate=100)
    # Its writes are buffered, so it may report success for bytes that never arrive.
    monkeypatch.setattr(pyedflib, "blockwrite_digital_samples", lambda *arguments: 0)
    with pytest.raises(EsrError, match="temporary folder cannot be written: the disk is full"):
        written(recording, format="edf")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    with pytest.raises(EsrError, match="temporary folder cannot be written"):
        written(recording, format="edf")
