import csv
import io
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from esr_core.errors import EsrError
from esr_core.recordings import Annotation, OptionNeeded, read_recording
from esr_core.recordings.tables import grid
from tests.recordings.files import SAMPLES, labels_of, samples_of, saved, says, table, written

PLAIN = table()
BARE = table("", time=None)
UNTIMED = table("Fp1,Fp2,O1", time=None)
FRAME = pd.DataFrame(SAMPLES.T, columns=["Fp1", "Fp2", "O1"])


def with_line(text, number, line, *, replace=False):
    lines = text.split("\n")
    lines[number : number + replace] = [line]
    return "\n".join(lines)


def quoted(text, separator=","):
    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_ALL).writerows(
        csv.reader(io.StringIO(text), delimiter=separator)
    )
    return file.getvalue()


DIALECTS = {
    "plain": PLAIN,
    "tabs": table(separator="\t"),
    "bars": table(separator="|"),
    "comma and space": table(separator=", "),
    "spaces": table(separator="   "),
    "tabs and spaces": table(separator=" \t").replace("\t-", "-"),
    "semicolons and commas": table(separator=";", mark=","),
    "tabs and commas": table(separator="\t", mark=","),
    "spaces and commas": table(separator=" ", mark=","),
    "quoted": quoted(PLAIN),
    "quoted commas": quoted(table(separator=";", mark=","), ";"),
    "windows": PLAIN.replace("\n", "\r\n"),
    "old mac": PLAIN.replace("\n", "\r"),
    "mixed ends": PLAIN.replace("0\n", "0\r\n").replace("1\n", "1\r"),
    "no last end": PLAIN[:-1],
    "trailing separator": PLAIN.replace("\n", ",\n"),
    "leading separator": "," + PLAIN.replace("\n", "\n,")[:-1],
    "title": "Resting state, eyes closed\n\nSubject,12\nSession,3\n" + PLAIN,
    "excel hint": "sep=;\n" + table(separator=";"),
    "comments": "# one, two\n% three\n" + with_line(PLAIN, 50, '# a "pause'),
    "commented header": "# " + PLAIN,
    "blank rows": with_line(with_line(PLAIN, 9, ""), 30, ",,,") + "\n,,,\n",
    "units": with_line(PLAIN, 1, "s,uV,uV,uV"),
    "no units": with_line(PLAIN, 1, "-,-,-,-"),
    "units in labels": table("Time (s),Fp1 (uV),Fp2 [uV],O1 (uV)", separator=" "),
    "repeated header": with_line(PLAIN, 80, "time,Fp1,Fp2,O1"),
    "remark": with_line(PLAIN, 3, "paused here"),
    "footer": PLAIN + "\nMean,1.5,2.5,3.5\nEnd of export\n",
    "totals": PLAIN + ",1.5,2.5,3.5\n",
    "cut off": PLAIN + "0.800,1.",
    "unicode minus": PLAIN.replace("-", "−"),
    "padded with nul": PLAIN + "\0" * 30,
    "notes": with_line(PLAIN.replace("\n", ",\n"), 0, "time,Fp1,Fp2,O1,note", replace=True).replace(
        "0,\n", '0,"a, ""b""\nc"\n', 1
    ),
}


@pytest.mark.parametrize("text", DIALECTS.values(), ids=DIALECTS)
@pytest.mark.parametrize("block_bytes", [grid.BLOCK_BYTES, 1500])
def test_every_dialect_reads_alike_and_is_written_back_alike(monkeypatch, text, block_bytes):
    monkeypatch.setattr(grid, "BLOCK_BYTES", block_bytes)
    recording = read_recording(text.encode())
    assert labels_of(recording) == ["Fp1", "Fp2", "O1"]
    assert (recording.channels[0].rate, len(recording.segments)) == (250, 1)
    assert_array_equal(samples_of(recording), SAMPLES)
    assert written(recording, enumerate(SAMPLES))[0] == text.encode()

    raw = written(recording, [(2, SAMPLES[2] / 7), (0, SAMPLES[0] / 7)])[0]
    assert_array_equal(samples_of(read_recording(raw)), SAMPLES / [[7], [1], [7]])
    number = re.compile(r"[-−]?\d+([.,]\d+)?" if "0,004" in text else r"[-−]?\d+(\.\d+)?")
    assert number.sub("N", raw.decode()) == number.sub("N", text)


@pytest.mark.parametrize(
    ("codec", "label"),
    [
        ("utf-8-sig", "Électrode"),
        ("utf-16", "Électrode"),
        ("utf-16-le", "电极"),
        ("utf-16-be", "Électrode"),
        ("utf-32", "Électrode"),
        ("cp1252", "Électrode"),
        ("cp1251", "Электрод на лбу слева"),
    ],
)
def test_encodings_survive(codec, label):
    text = table(f"time,{label} (µV),Fp2,O1")
    recording = read_recording(text.encode(codec))
    assert (recording.channels[0].label, recording.channels[0].unit) == (label, "µV")
    samples = SAMPLES[1].copy()
    samples[0] = 0.125
    expected = text.replace(f",{SAMPLES[1, 0]:.2f},", ",0.125,", 1)
    assert written(recording, [(1, samples)])[0] == expected.encode(codec)


def test_encoding_can_be_named():
    raw = table("time,čelo,Fp2,O1").encode("cp1250")
    assert says(read_recording(raw).warnings, "option encoding")
    assert labels_of(read_recording(raw, encoding="cp1250"))[0] == "čelo"


@pytest.mark.parametrize(
    "text",
    [
        BARE,
        table(""),
        table("", time=str),
        "My recording\n" + BARE,
        "Rate,250\n" + BARE,
        FRAME.to_csv(),
        FRAME.to_csv(index_label=False),
        FRAME.to_string(),
        FRAME.T.to_csv(),
        FRAME.T.to_csv(header=False),
        pd.DataFrame(SAMPLES.T).to_csv(),
        pd.DataFrame(SAMPLES.T).to_csv(index=False),
        table("time,1,2,3"),
        saved(lambda file: np.savetxt(file, SAMPLES.T, header="a b c")).decode(),
        saved(lambda file: np.savetxt(file, SAMPLES, delimiter=",")).decode(),
    ],
    ids=range(15),
)
def test_headers_indices_and_orientations(text):
    recording = read_recording(text.encode())
    assert len(recording.channels) == 3
    assert_array_equal(samples_of(recording), SAMPLES)
    raw = written(recording, [(1, SAMPLES[1] / 7)])[0]
    assert_array_equal(samples_of(read_recording(raw)), SAMPLES / [[1], [7], [1]])


@pytest.mark.parametrize("header", ["", "Fp1\n", "EEG, left\n\nFp1\n"])
@pytest.mark.parametrize(("mark", "between"), [(".", "\n"), (",", "\r\n")])
def test_one_column(header, mark, between):
    cells = [f"{value:g}".replace(".", mark) for value in SAMPLES[0]]
    assert_array_equal(
        samples_of(read_recording((header + between.join(cells)).encode())), SAMPLES[:1]
    )


@pytest.mark.parametrize("between", [",", " ", ";"])
def test_one_row(between):
    raw = between.join(map(str, SAMPLES[0])).encode()
    assert_array_equal(samples_of(read_recording(raw)), SAMPLES[:1])


@pytest.mark.parametrize("cell", ["", "NaN", "NA", "n/a", "#N/A", "null", "inf", "-"])
@pytest.mark.parametrize("row", [0, 50, 199])
def test_missing_cells_stay_missing_and_stay_as_written(cell, row):
    line = f"{cell},{SAMPLES[1, row]},{SAMPLES[2, row]}"
    recording = read_recording(with_line(UNTIMED, row + 1, line, replace=True).encode())
    expected = SAMPLES.copy()
    expected[0, row] = np.nan
    assert_array_equal(samples_of(recording), expected)
    assert says(recording.warnings, "1 in Fp1")
    assert written(recording, [(0, expected[0] / 7)])[0].decode().split("\n")[row + 1] == line


@pytest.mark.parametrize("row", [0, 1, 50])
@pytest.mark.parametrize("rest", ["", ",1,2", ",1.5,2.5"])
def test_text_among_numbers_is_never_taken_for_a_header_or_dropped(row, rest):
    lines = ["a,b,c" if rest else "a", *(f"{value}{rest}" for value in SAMPLES[0])]
    lines[row + 1] = f"about 3.5{rest}"
    raw = "\n".join(lines).encode()
    with pytest.raises(OptionNeeded, match=f"Line {row + 2} has 'about 3.5' in column 'a'"):
        read_recording(raw)
    samples = read_recording(raw, bad_cells="missing").channels[0].samples
    assert_array_equal(samples, np.where(np.arange(200) == row, np.nan, SAMPLES[0]))


def test_blank_rows_without_a_time_column_are_reported():
    raw = with_line(with_line(UNTIMED, 9, ""), 30, ",,").encode()
    recording = read_recording(raw)
    assert says(recording.warnings, "Line 10: blank, and skipped")
    assert says(recording.warnings, "Line 31: blank, and read as missing")
    assert len(recording.channels[0]) == 201
    assert len(read_recording(raw, blank_rows="missing").channels[0]) == 202
    assert_array_equal(samples_of(read_recording(raw, blank_rows="skip")), SAMPLES)


@pytest.mark.parametrize(
    ("text", "option", "value", "first"),
    [
        ("12,5\n13,7\n11,2\n", "separator", "none", [12.5]),
        ("12,5\n13,7\n11,2\n", "separator", "comma", [12, 5]),
        ("a\tb\n1,234\t7\n987\t3\n2,345\t5\n", "decimal", "point", [1234, 7]),
        ("a\tb\n1,234\t7\n987\t3\n2,345\t5\n", "decimal", "comma", [1.234, 7]),
        ("a;b\n1.234;7\n987;3\n2.345;5\n", "decimal", "comma", [1234, 7]),
        ("a,b\n1,5,2,5\n7,5,4,5\n3,1,4,2\n", "header", "no", [1, 5, 2, 5]),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(text, option, value, first):
    with pytest.raises(OptionNeeded, match=f"option {option}") as caught:
        read_recording(text.encode())
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.option, value in error.choices) == (option, True)
    assert samples_of(read_recording(text.encode(), **{option: value}))[:, 0].tolist() == first


@pytest.mark.parametrize("cell", ['"1,234.5"', "1.234,5", "1 234,5", "1'234.5", "1.2345D+03"])
def test_thousands_and_exponents(cell):
    raw = f"a;b\n{cell};7\n{cell};3\n{cell};5\n".encode()
    assert read_recording(raw).channels[0].samples.tolist() == [1234.5] * 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_line(PLAIN, 50, "0.196,1,5,2,3"), "Line 51 has 5 cells"),
        (with_line(table(separator=" "), 50, "0.196 1.5 2.5"), "Line 51: fewer than 4 cells"),
        ("time,Fp1,Fp2\n", "no table of numbers"),
        ("Some words.\nMore words.\n", "no table of numbers"),
        ('{"samples": [1, 2, 3]}', "JSON"),
        (" \n\n", "empty"),
    ],
    ids=range(6),
)
def test_errors_name_the_cause(text, cause):
    with pytest.raises(EsrError, match=cause):
        read_recording(text.encode())


@pytest.mark.parametrize(
    "options", [{"rate": 0}, {"rate": np.nan}, {"decimal": "x"}, {"encoding": "x"}, {"colour": "x"}]
)
def test_bad_options(options):
    with pytest.raises(EsrError, match=next(iter(options))):
        read_recording(PLAIN.encode(), **options)


def test_words_become_annotations_and_other_columns_are_left_alone():
    frame = FRAME.assign(time=np.arange(200) / 100, Marker=0, gain=24, code=np.arange(200) // 50)
    frame["note"] = np.where(np.arange(200) == 50, "eyes closed", "")
    recording = read_recording(frame.to_csv(index=False).encode())
    assert labels_of(recording) == ["Fp1", "Fp2", "O1", "Marker", "gain", "code"]
    assert recording.signals == (0, 1, 2)
    assert recording.annotations == (Annotation(0.5, None, "eyes closed"),)


def test_time_can_be_read_as_a_channel():
    recording = read_recording(PLAIN.encode(), time_column="none")
    assert recording.channels[0].left_alone == "a time channel"
    assert_allclose(recording.channels[0].samples, np.arange(200) / 250)


@pytest.mark.parametrize("has_header", [False, True])
def test_openbci(has_header):
    labels = [f"EXG Channel {number}" for number in range(8)]
    lines = ["%OpenBCI Raw EEG Data", "%Number of channels = 8", "%Sample Rate = 250.0 Hz"]
    if has_header:
        motion = [f"Accel Channel {number}" for number in range(3)]
        lines.append(
            ", ".join(["Sample Index", *labels, *motion, "Timestamp (Formatted)", "Timestamp"])
        )
    values = np.random.default_rng(0).normal(60_000, 50, (600, 11)).round(2)
    for number, row in enumerate(values):
        # Samples reach the computer in bursts.
        ms = number // 120 * 480
        stamps = [f"12:00:{ms / 1000:06.3f}", str(1557936000000 + ms)]
        lines.append(", ".join([str(number % 256), *map(str, row), *stamps]))
    recording = read_recording("\r\n".join(lines).encode())
    assert [recording.names[index] for index in recording.signals] == labels
    assert_array_equal(samples_of(recording), values.T[:8])
    assert (recording.channels[0].rate, recording.channels[0].unit) == (250, "uV")
    assert (len(recording.segments), recording.warnings) == (1, ())


def test_muse():
    values = np.random.default_rng(0).normal(0, 20, (3000, 5)).round(3)
    lines = [
        f"{149958.124 + n / 256.03:.3f},{','.join(map(str, row))},0" for n, row in enumerate(values)
    ]
    raw = "\n".join(["timestamps,TP9,AF7,AF8,TP10,Right AUX,Marker0", *lines]).encode()
    recording = read_recording(raw)
    assert [recording.names[index] for index in recording.signals] == ["TP9", "AF7", "AF8", "TP10"]
    assert (recording.channels[0].rate, recording.channels[0].unit) == (256, "uV")
    assert (len(recording.segments), recording.warnings) == (1, ())


def test_a_label_that_is_a_formula_is_disarmed():
    raw, report = written(read_recording(table("time,=1+1,-ref,O1").encode()))
    assert raw.decode() == table("time,'=1+1,-ref,O1")
    assert says(report.notes, "apostrophe")
    assert labels_of(read_recording(raw))[0] == "=1+1"


def test_an_event_on_a_row_of_its_own_is_not_a_sample():
    text = with_line(table("time,Fp1,Fp2,O1,Elements"), 51, "0.198,,,,blink")
    recording = read_recording(text.encode())
    assert_array_equal(samples_of(recording), SAMPLES)
    assert recording.annotations == (Annotation(0.2, None, "blink"),)


@pytest.mark.parametrize(
    "top",
    [
        "Interval=\t0.004 s\nChannelTitle=\tFp1\tFp2\tO1\nRange=\t10.0 V\t10.0 V\t10.0 V\n",
        "3 channels\nsec\tFp1\tFp2\tO1\n\t200\t200\t200\n",
    ],
)
def test_settings_above_the_samples_are_neither_labels_nor_samples(top):
    recording = read_recording((top + table("", separator="\t")).encode())
    assert (labels_of(recording), recording.channels[0].rate) == (["Fp1", "Fp2", "O1"], 250)
    assert_array_equal(samples_of(recording), SAMPLES)


def test_channels_that_take_turns_are_not_read_as_one():
    long = FRAME.rename_axis("time").stack().to_csv()
    with pytest.raises(EsrError, match="Pivot"):
        read_recording(long.encode())


def test_a_mistyped_first_time_does_not_drop_its_row():
    with pytest.raises(OptionNeeded, match="Line 2 has 'about 0"):
        read_recording(PLAIN.replace("\n0.000", "\nabout 0.000").encode())
