"""A table's own x axis, its start, and its events."""

import io
from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from esr_core.recordings import limits, read_recording
from tests.recordings.exports_of_devices import N, Y, text
from tests.recordings.files import mat, samples_of, says, written

ROWS = np.arange(N)


def read(header, cells):
    return read_recording(text(header, lambda n: [cells[n], Y[0, n]], separator="\t"))


def exported(recording):
    return pd.read_csv(io.BytesIO(written(recording, format="csv")[0]))


@pytest.mark.parametrize(
    ("label", "x", "heading", "rate"),
    [
        ("time (s)", 100 + ROWS / 10, "time (s)", 10),
        ("t (ms)", ROWS * 4 - 200, "t (ms)", 250),
        ("x", 400 + ROWS / 2, "x", None),
        ("", 400 + ROWS, "x", None),
        ("", 4000 - ROWS * 1.5, "x", None),
        ("Wavelength [nm]", 800 - ROWS, "Wavelength (nm)", None),
        ("Year", 1400 + ROWS, "Year", None),
    ],
    ids=range(7),
)
def test_numbers_are_kept_and_exported(label, x, heading, rate):
    recording = read(label and f"{label}\ty\n", x)
    assert_array_equal(recording.axis.values, x)
    assert_array_equal(samples_of(recording), Y[:1])
    assert (recording.channels[0].rate, recording.axis.is_even) == (rate, True)
    assert not says(recording.warnings, "rate")
    frame = exported(recording)
    assert (frame.columns[0], frame.shape) == (heading, (N, 2))
    assert_allclose(frame[heading], x, rtol=1e-15)


@pytest.mark.parametrize(("label", "x"), [("time", ROWS / 250), ("n", ROWS), ("index", ROWS + 1)])
def test_seconds_from_zero_and_counts_of_rows_are_no_axis(label, x):
    assert read(f"{label}\ty\n", x).axis is None


@pytest.mark.parametrize(
    ("step", "spelling"),
    [
        ("D", "%Y-%m-%d"),
        ("D", "%d.%m.%Y"),
        ("D", "%m/%d/%y"),
        ("D", "%Y%m%d"),
        ("-1D", "%b %d, %Y"),
        ("D", "%d-%b-%Y"),
        ("MS", "%Y-%m"),
        ("MS", "%d/%m/%Y"),
        ("MS", "%m/%d/%Y"),
        ("MS", "%Y\t%m"),
        ("h", "%Y-%m-%d %H:%M"),
        ("h", "%m/%d/%Y %I:%M %p"),
        ("h", "%d/%m/%Y\t%H:%M"),
        ("250ms", "%Y-%m-%dT%H:%M:%S.%f"),
    ],
)
def test_dates_are_kept_and_exported(step, spelling):
    dates = pd.date_range("1999-01-01", periods=N, freq=step)
    header = "year\tmonth" if spelling == "%Y\t%m" else "date" + "\ttime" * ("\t" in spelling)
    recording = read(f"{header}\ty\n", dates.strftime(spelling))
    assert_array_equal(recording.axis.values, dates)
    assert_array_equal(samples_of(recording), Y[:1])
    assert (recording.axis.is_even, recording.warnings) == (True, ())
    assert_array_equal(pd.to_datetime(exported(recording).iloc[:, 0]), dates)


@pytest.mark.parametrize(
    "x", [np.geomspace(1, 1e4, N), pd.bdate_range("2020-01-01", periods=N).strftime("%F")]
)
def test_uneven_spacing_gets_a_note(x):
    recording = read("at\ty\n", x)
    assert not recording.axis.is_even
    assert says(recording.warnings, "unevenly spaced")
    assert len(recording.segments) == 1


def test_a_vector_of_times_is_an_axis_too():
    assert_array_equal(
        read_recording(mat({"y": Y[0], "t": ROWS / 100 - 2})).axis.values, ROWS / 100 - 2
    )


def test_dates_that_read_both_ways_get_a_note():
    raw = "date,y\n" + "".join(f"01/{n + 1:02}/2020,{Y[0, n]}\n" for n in range(12))
    assert says(read_recording(raw.encode()).warnings, "either way round")


def test_the_start_keeps_its_zone_and_its_fraction_of_a_second():
    start = datetime(2024, 3, 1, 0, 30, 0, 250_000, timezone(-timedelta(hours=3.5)))
    recording = read("when\ty\n", [(start + timedelta(seconds=n)).isoformat() for n in range(N)])
    assert recording.start.isoformat() == "2024-03-01T00:30:00.250000-03:30"
    assert exported(recording)["when"][0] == "2024-03-01T00:30:00.250-03:30"


def test_a_short_header_over_dates_is_not_shifted():
    raw = text("Date,Average\n", lambda n: [f"{1950 + n // 12}-{n % 12 + 1:02}", *Y[:2, n]])
    recording = read_recording(raw)
    assert_array_equal(recording.channels[recording.index("Average")].samples, Y[0])
    assert says(recording.warnings, "only 2 labels for 3 columns")


def test_many_events_are_kept_or_reported(monkeypatch):
    rows = (f"{n / 100},{n % 7 / 3},{'ab'[n % 2] * (n % 3 > 0)}" for n in range(18_000))
    raw = "\n".join(["time,y,note", *rows]).encode()
    assert len(read_recording(raw).annotations) == 12_000
    monkeypatch.setattr(limits, "ANNOTATIONS", 11_000)
    assert says(read_recording(raw).warnings, "12,000 events")


def test_quotes_in_cells_are_neither_gained_nor_lost():
    words = ['12" screen', 'screen 12"', '"on" air', 'say "hi"']
    frame = pd.DataFrame({"time": ROWS / 100, words[0]: Y[0], "note": words + [""] * (N - 4)})
    recording = read_recording(frame.to_csv(index=False).encode())
    assert recording.names == (words[0],)
    assert [note.text for note in recording.annotations] == words
