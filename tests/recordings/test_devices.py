import os
from datetime import UTC, datetime

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from esr_core.errors import EsrError
from esr_core.recordings import Annotation, OptionNeeded, read_recording
from tests.recordings.exports_of_devices import COUNTS, DEVICES, UNIX, N, Y, text
from tests.recordings.files import samples_of, says, written
from tests.recordings.test_limits import mutated, use


@pytest.mark.parametrize("name", DEVICES)
def test_only_a_devices_signals_are_read_and_changed(name):
    raw, rate, signals = DEVICES[name]
    recording = read_recording(raw)
    channels = [recording.channels[index] for index in recording.signals]
    assert [f"{c.label}|{c.unit}|{c.kind}" for c in channels] == signals
    assert (channels[0].rate, len(recording.segments)) == (rate, 3 if name == "labchart" else 1)
    samples = (COUNTS if name == "neuroelectrics" else Y)[: len(signals)]
    assert_array_equal(samples_of(recording), samples)

    output = written(recording, zip(recording.signals, samples + 7000.125, strict=True))[0]
    again = read_recording(output)
    assert_array_equal(samples_of(again), samples + 7000.125)
    cells = (file.replace(b"\t", b",").replace(b"\n", b",").split(b",") for file in (raw, output))
    assert sum(old != new for old, new in zip(*cells, strict=True)) == samples.size


def as_read(raw):
    recording = read_recording(raw)
    return [(c.label, c.unit, c.kind, c.rate, len(c)) for c in recording.channels]


@pytest.mark.parametrize("name", DEVICES)
def test_a_device_is_known_with_other_line_ends(name):
    raw = DEVICES[name][0].replace(b"\r\n", b"\n")
    assert as_read(raw.replace(b"\n", b"\r")) == as_read(raw)
    assert as_read(raw.replace(b"\n", b"\r\n")) == as_read(raw)


@pytest.mark.parametrize("name", DEVICES)
def test_a_device_is_known_with_a_separator_after_each_row(name):
    raw = DEVICES[name][0].replace(b"\r\n", b"\n")
    mark = b"\t" if b"\t" in raw[-200:] else b","
    lines = [line + mark * (mark in line and line[:1] != b"#") for line in raw.split(b"\n")]
    assert as_read(b"\n".join(lines)) == as_read(raw)


@pytest.mark.parametrize(
    "name",
    [
        "rigol",
        "tektronix",
        "empatica",
        "brainflow ganglion",
        "openbci card",
        "unicorn",
        "unicorn recorder",
        "neuroelectrics",
    ],
)
@pytest.mark.parametrize("top", [b"sep=,\n", b"Bench 4\n\n"])
def test_a_device_is_known_under_a_title(name, top):
    assert as_read(top + DEVICES[name][0]) == as_read(DEVICES[name][0])


def test_empaticas_pulse_wave_is_no_eeg():
    raw = text(f"{UNIX}.0\n64.0\n", lambda n: Y[:1, n])
    assert as_read(raw) == [("Channel 1", "", "ppg", 64, N)]


def test_starts_comments_and_origins():
    labchart, empatica, rigol = (
        read_recording(DEVICES[x][0]) for x in ("labchart", "empatica", "rigol")
    )
    assert labchart.start == datetime(2024, 3, 1, 12)
    assert labchart.annotations == (Annotation(2.5, None, "#* drug"),)
    assert empatica.start == datetime(2023, 11, 14, 22, 13, 20, tzinfo=UTC)
    assert rigol.axis.values[[0, 50]].tolist() == [-1e-3, 0]


def test_a_hexadecimal_card_is_named():
    raw = text("", lambda n: [f"{n % 256:02X}", *(f"{0xFEA000 + n + k:06X}" for k in range(8))])
    with pytest.raises(EsrError, match="OpenBCI SD card recording in hexadecimal"):
        read_recording(raw)


@pytest.mark.parametrize("width", [7, 10, 13, 15, 17])
def test_a_table_of_a_devices_width_is_not_taken_for_it(width):
    recording = read_recording(text("", lambda n: [*Y[: width - 1, n], UNIX + n / 100]))
    assert_array_equal(samples_of(recording), Y[: width - 1])


def two(n):
    return Y[:2, n]


def parted(between, row=two):
    return lambda n: [between * (n == 300) + str(row(n)[0]), *row(n)[1:]]


NOT_SAMPLES = {
    "counts": text(f"a,b\n{N},{N}\n", two),
    "zeros": text("a,b\n0,0\n", lambda n: Y[:2, n] + 2**16),
    "a lone setting": text("100000,100000\n", two),
    "gains": text("n,a,b\nGain,1.5,2.5\nOffset,0.1,0.2\n", lambda n: [n, *two(n)]),
    "names and values": text("Title,x\nFirst,1.5\nStep,0.25\nMost,7.5\nLeast,-3.5\nSum,2.5\n", two),
    "settings over units": text("Points,600\nStep,0.25\nmV,V\n", two),
    "a long footer": text("a,b\n", two, "".join(f"Key {n},{n}.5,3\n" for n in range(60))),
    "beside": text("a,b,,,\n", lambda n: [*two(n), "", {1: "Mean,3.2", 2: "SD,1.1"}.get(n, ",")]),
    "slower cells": text("", lambda n: Y[: 4 if n % 8 == 3 else 2, n]),
}


@pytest.mark.parametrize("name", NOT_SAMPLES)
def test_settings_are_not_samples(name):
    recording = read_recording(NOT_SAMPLES[name])
    assert_array_equal(samples_of(recording), Y[:2] + 2**16 * (name == "zeros"))
    assert not {"Step", "0.25", "Sum"} & set(recording.names)


@pytest.mark.parametrize(
    ("top", "between", "row"),
    [
        (
            "Sweep,1\nGain,2.5\ntime,a,b\n",
            "\nSweep,2\nGain,3.5\ntime,a,b\n",
            lambda n: [n % 300 / 100, *two(n)],
        ),
        ("Sweep 1\n", "Sweep 2\n", lambda n: [n % 300 / 100, *two(n)]),
        ("Rate: 100 Hz\na,b\n", "Rate: 100 Hz\na,b\n", two),
    ],
)
def test_headers_between_blocks_part_segments(top, between, row):
    recording = read_recording(text(top, parted(between, row)))
    assert_array_equal(samples_of(recording), Y[:2])
    assert [(part.onset, part.start) for part in recording.segments] == [(0, 0), (3, 300)]


@pytest.mark.parametrize("between", ["a,c\n", "c,d\n", "Rate: 200 Hz\na,b\n"])
def test_unlike_blocks_are_refused_with_no_advice_to_join_them(between):
    with pytest.raises(EsrError, match="Line 303 starts a block") as caught:
        read_recording(text("Rate: 100 Hz\na,b\n", parted(between)))
    assert not isinstance(caught.value, OptionNeeded)


def test_numbers_in_another_notation_are_refused_with_no_advice_to_drop_them():
    with pytest.raises(EsrError, match="Save them as plain numbers"):
        read_recording(text("n,a\n", lambda n: [n, Y[0, n] if Y[0, n] > 0 else f"({-Y[0, n]})"]))


@pytest.mark.parametrize("name", ["Total", ""])
def test_a_total_under_dates_is_no_sample(name):
    assert_array_equal(samples_of(read_recording(DATED["dates"] + f"{name},5.5\n".encode())), Y[:1])


def test_a_failing_sensor_is_no_block_of_settings():
    raw = text("a,b\n", lambda n: ["ERR" if 300 <= n < 330 else Y[0, n], Y[1, n]])
    with pytest.raises(OptionNeeded, match="bad_cells"):
        read_recording(raw)
    assert_array_equal(read_recording(raw, bad_cells="missing").channels[1].samples, Y[1])


def test_codes_for_missing_values_stay_as_written():
    recording = read_recording(text("co2\n", lambda n: [Y[0, n] + 400 if n % 99 else "-99.990"]))
    samples = recording.channels[0].samples
    assert np.flatnonzero(np.isnan(samples)).tolist() == list(range(0, N, 99))
    assert says(recording.warnings, "-99.99 in column 'co2'")
    assert written(recording, [(0, samples + 1)])[0].count(b"\n-99.990\n") == 7


DATED = {
    "dates": text(
        "day,a\n", lambda n: [f"{n % 28 + 1}/{n // 28 % 12 + 1}/{2000 + n // 336}", Y[0, n]]
    ),
    "date and time": text("", lambda n: ["2024-03-01", f"{n // 60}:{n % 60:02}", Y[0, n]]),
    "date parts": text("year,month,a\n", lambda n: [1900 + n // 12, n % 12 + 1, Y[0, n]]),
}
WHOLE = {name: raw for name, (raw, _, _) in DEVICES.items()} | NOT_SAMPLES | DATED
# Set it to a few hundred for a long search.
ROUNDS = int(os.environ.get("ESR_MUTATIONS", "5"))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", WHOLE)
def test_damage_gives_a_recording_or_the_packages_own_error(name):
    lines = WHOLE[name].splitlines(keepends=True)
    for seed in range(ROUNDS):
        rng = np.random.default_rng([seed, len(lines[0])])
        # Most of what can go wrong is in the lines above the samples.
        raw = mutated(b"".join(lines[:12]), rng) + b"".join(lines[12 : rng.choice([12, 40, 220])])
        try:
            use(raw, "csv" if seed % 3 == 0 else None)
        except EsrError as error:
            assert str(error)
        except Exception as error:
            raise AssertionError(f"seed {seed}: {raw[:600]!r}") from error


def test_a_devices_first_row_is_not_dropped_in_silence():
    whole_numbers = DEVICES["opensignals"][0].replace(b".", b"").replace(b"-", b"")
    content = whole_numbers.replace(b"EndOfHeader\n", b"EndOfHeader\nabout ")
    assert "Line 4 ('about 0" in read_recording(content).warnings[0]
