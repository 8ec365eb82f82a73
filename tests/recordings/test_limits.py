"""Files that lie, files that are too large, and files that are damaged at random."""

import io
import os
import struct
import subprocess
import sys
import tracemalloc
import zlib

import numpy as np
import pytest

from esr_core.errors import EsrError
from esr_core.recordings import FORMATS, limits, read_recording
from tests.recordings import files
from tests.recordings.files import SAMPLES, edf, mat, npy, parts_of, workbook, written, zipped

SHEET = "xl/worksheets/sheet1.xml"
BOOK = parts_of(workbook(Data=files.sheet_rows()[:20]))
MAT = mat({"x": SAMPLES})
MAT_SHAPE = struct.pack("<ii", 3, 200)
# Set it to a few thousand for a long search.
ROUNDS = int(os.environ.get("ESR_MUTATIONS", "60"))


def compressed_mat(claimed):
    packed = zlib.compress(struct.pack("<II", 14, claimed) + bytes(2**24), 1)
    return MAT[:128] + struct.pack("<II", 15, len(packed)) + packed


def book_with(old, new):
    assert old in BOOK[SHEET]
    return zipped({**BOOK, SHEET: BOOK[SHEET].replace(old, new)})


LIARS = {
    "edf signals": (lambda: edf(signal_count=2000), "claims 2000 signals"),
    "edf channels": (lambda: edf(signal_count=9999), "limit is 2,048"),
    "edf samples": (lambda: edf(first={"count": 99_999_999}), "no whole data record"),
    "edf negative": (lambda: edf(first={"count": -8}), "not a count"),
    "edf header": (lambda: edf()[:100], "cut off"),
    "npy shape": (lambda: npy(SAMPLES).replace(b"200), }      ", b"200000000), }"), "claims"),
    "npy channels": (lambda: npy(np.zeros((2100, 2101), np.int8)), "Too many channels"),
    "mat shape": (lambda: MAT.replace(MAT_SHAPE, struct.pack("<ii", 3, 2**30)), "claims"),
    "mat bomb": (lambda: compressed_mat(2**31), "unpacked MAT"),
    "mat hidden bomb": (lambda: compressed_mat(1000), "does not end"),
    "mat 4 shape": (
        lambda: mat({"x": SAMPLES}, format="4").replace(MAT_SHAPE, struct.pack("<ii", 3, 2**28)),
        "damaged",
    ),
    "xlsx bomb": (lambda: zipped({**BOOK, SHEET: bytes(2**24)}), "unpacked workbook"),
    "xlsx entities": (lambda: book_with(b"<worksheet", b"<!DOCTYPE a []><worksheet"), "entities"),
    "zip": (lambda: zipped({"a.csv": "1"}), "ZIP archive"),
    "csv columns": (lambda: (b"a," * 3000 + b"\n") + (b"1.5," * 3000 + b"\n") * 3, "Too many col"),
    "csv sparse": (lambda: b"a," * 2000 + b"\n" + b"1.5,2\n" * 200_000, "Too many cells"),
    "pickle": (lambda: b"\x80\x04\x95", "pickle"),
    "picture": (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0", "binary data"),
    "empty": (lambda: b"", "empty"),
}


@pytest.mark.parametrize(("make", "cause"), LIARS.values(), ids=LIARS)
def test_refused_without_a_large_allocation(make, cause):
    raw = make()
    with pytest.raises(EsrError, match=cause):
        read_recording(raw)
    tracemalloc.start()
    try:
        with pytest.raises(EsrError):
            read_recording(raw)
        assert tracemalloc.get_traced_memory()[1] < 8e6
    finally:
        tracemalloc.stop()


def test_claimed_records_cost_nothing():
    assert len(read_recording(edf(claimed=99_999_999)).channels[0]) == 40


def test_a_far_row_in_a_sheet_is_refused():
    with pytest.raises(EsrError, match="rows in the sheet"):
        read_recording(book_with(b'<row r="20"', b'<row r="2000000000"'))


def test_rows_past_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 100)
    with pytest.raises(EsrError, match="Too many rows: 201, where the limit is 100"):
        read_recording(files.table().encode())


def test_an_upload_is_not_copied():
    raw = edf()
    upload = io.BytesIO(raw + raw[768:] * 50_000)
    tracemalloc.start()
    try:
        assert len(read_recording(upload).channels[0].read(0, 100)) == 100
        assert tracemalloc.get_traced_memory()[1] < len(upload.getvalue()) / 2
    finally:
        tracemalloc.stop()


def test_paths_that_are_no_files(tmp_path):
    for path in (tmp_path, tmp_path / "absent.edf"):
        with pytest.raises(EsrError, match="cannot be read"):
            read_recording(path)


def test_importing_loads_no_heavy_library():
    heavy = "{'pandas', 'pyarrow', 'scipy.io', 'openpyxl', 'pyedflib'}"
    script = f"import sys, esr_core.recordings; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


NOTES = files.timekeeping([0, 1, 2, 9, 10], b"+1\x152\x14blink\x14\0")
STRUCT = {"EEG": {"data": SAMPLES[:, :33], "srate": 250, "labels": np.array(["a", "b", "c"], "O")}}
CLOCKED = files.table(
    "time,a,b,c", time=lambda n: f"2024-01-01 10:00:{n / 10:04.1f}", separator=";"
)
WHOLE = {
    "edf": edf(notes=NOTES, kind="EDF+D"),
    "bdf": edf(bdf=True),
    "csv": ("# fs = 250\n" + files.table()[:400]).encode(),
    "clock": CLOCKED[:500].encode(),
    "spaces": files.table("", time=None, separator=" ", mark=",")[:200].encode(),
    "utf-16": files.table()[:200].encode("utf-16"),
    "xlsx": zipped(BOOK),
    "sheet": BOOK[SHEET],
    "npy": npy(SAMPLES[:, :20]),
    "mat": mat(STRUCT),
    "mat 7": mat(STRUCT, do_compression=True),
    "mat 4": mat({"x": SAMPLES[0, :20], "fs": 100}, format="4"),
    "wav": files.wav(SAMPLES.T[:20].astype(np.int16)),
}
INSERTS = [
    b"",
    b"\0",
    b"\xff" * 4,
    b"-1",
    b"9" * 8,
    b"1e308",
    b"nan",
    b'"',
    b"\n",
    b"\r",
    b",",
    b" ",
]


def mutated(raw, rng):
    changed = bytearray(raw)
    for _ in range(rng.integers(1, 5)):
        at = int(len(changed) * rng.random() ** 1.5)
        new = INSERTS[rng.integers(len(INSERTS))] if rng.random() < 0.6 else rng.bytes(1)
        changed[at : at + (len(new) if rng.random() < 0.7 else rng.integers(4))] = new
    return bytes(changed[: rng.integers(len(changed))] if rng.random() < 0.25 else changed)


def use(raw, kind):
    recording = read_recording(raw)
    samples = [channel.samples for channel in recording.channels]
    assert [len(y) for y in samples] == [len(channel) for channel in recording.channels]
    assert not any(np.isinf(y).any() for y in samples)
    written(recording, [(index, samples[index] / 2) for index in recording.signals], format=kind)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", WHOLE)
def test_damage_gives_a_recording_or_the_packages_own_error(name):
    use(zipped(BOOK) if name == "sheet" else WHOLE[name], None)
    for seed in range(ROUNDS):
        raw = mutated(WHOLE[name], np.random.default_rng(seed))
        kind = FORMATS[seed // 3 % len(FORMATS)] if seed % 3 == 0 else None
        try:
            use(zipped({**BOOK, SHEET: raw}) if name == "sheet" else raw, kind)
        except EsrError as error:
            assert str(error)
        except Exception as error:
            raise AssertionError(f"seed {seed}: {raw[:600]!r}") from error
