"""XDF, FIF, GDF, WFDB, NPZ and PhysioNet's MAT files, against the libraries that read them."""

import io
import struct
import sys

import mne
import numpy as np
import pytest
import pyxdf
import wfdb
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import loadmat

from esr_core.errors import EsrError
from esr_core.recordings import OptionNeeded, find_recordings, read_recording, write_recording
from tests.recordings import sets
from tests.recordings.files import SAMPLES, labels_of, mat, npy, samples_of, saved, says, written
from tests.recordings.sets import COUNTS, LABELS, eeg_stream, in_folder, on_disk

MARKERS = ("Keys", "Markers", 0, [100.1, 100.5], ["go", "stop"])


def notes_of(recording):
    return [(pytest.approx(note.onset, abs=1e-6), note.text) for note in recording.annotations]


@pytest.mark.parametrize("stored", [SAMPLES.astype("<f4"), COUNTS])
def test_xdf_changes_only_in_its_samples(stored):
    motion = eeg_stream(SAMPLES[:2].astype("<f4"), "Head", "Mocap")
    recording = read_recording(sets.xdf(MARKERS, eeg_stream(stored), motion))
    assert (labels_of(recording), recording.channels[0].unit) == (LABELS, "µV")
    assert (recording.channels[0].rate, len(recording.segments)) == (250, 1)
    assert notes_of(recording) == [(0.1, "go"), (0.5, "stop")]
    assert says(recording.warnings, "Amp was read, and not Head")
    assert_array_equal(samples_of(recording), stored)
    raw = written(recording, [(1, stored[0])])[0]
    assert raw == sets.xdf(MARKERS, eeg_stream(stored[[0, 0, 2]]), motion)
    assert_array_equal(pyxdf.load_xdf(io.BytesIO(raw))[0][1]["time_series"].T, stored[[0, 0, 2]])


def test_xdf_with_two_amplifiers_and_a_cut_off_end():
    raw = sets.xdf(eeg_stream(), eeg_stream(COUNTS, "Second"))[:-5]
    with pytest.raises(OptionNeeded) as caught:
        read_recording(raw)
    assert caught.value.choices == ("Amp", "Second")
    recording = read_recording(raw, variable="Second")
    assert_array_equal(samples_of(recording), COUNTS[:, :192])
    assert says(recording.warnings, "cut off")


@pytest.mark.parametrize(("fmt", "skip"), [("single", False), ("short", False), ("int", True)])
def test_fif_changes_only_in_its_samples(fmt, skip):
    raw = sets.fif(fmt, skip=skip)
    kept = np.r_[:100, 150:200] if skip else np.arange(200)
    recording = read_recording(raw)
    assert (recording.signals, recording.channels[3].kind) == ((0, 1, 2), "trigger")
    assert (recording.channels[0].unit, recording.channels[0].rate) == ("µV", 250)
    assert recording.start.isoformat() == "2020-03-04T10:11:14+00:00"
    assert notes_of(recording) == [(0.4, "BAD_ACQ_SKIP") if skip else (0.1, "blink")]
    assert recording.gaps == (((0.4, 0.6),) if skip else ())
    assert_allclose(samples_of(recording), SAMPLES[:, kept], atol=0.011)
    output = written(recording, [(1, SAMPLES[0, kept])])[0]
    before, after = (
        mne.io.read_raw_fif(io.BytesIO(each), preload=True, verbose="error").get_data()[:, kept]
        for each in (raw, output)
    )
    assert_allclose(after[1] * 1e6, SAMPLES[0, kept], atol=0.006)
    assert_array_equal(after[[0, 2, 3]], before[[0, 2, 3]])
    assert written(read_recording(output), [(1, recording.channels[1].samples)])[0] == raw


def test_a_split_fif_never_leads_to_the_file_that_it_names(tmp_path):
    def tag(kind, type, content):
        return struct.pack(">iiii", kind, type, len(content), 0) + content

    raw, number = sets.fif(), struct.Struct(">i").pack
    (tmp_path / "next_raw.fif").write_bytes(raw)
    name = tag(115, 3, number(2)) + tag(118, 10, bytes(tmp_path / "next_raw.fif"))
    split = raw[:-16] + tag(104, 3, number(118)) + name + tag(105, 3, number(118)) + raw[-16:]
    assert mne.io.read_raw_fif(io.BytesIO(split), preload=True, verbose="error").n_times == 400
    recording = read_recording(split)
    assert len(recording.channels[0]) == 200
    assert says(recording.warnings, "split")


@pytest.mark.parametrize("version", ["1.25", "2.20"])
def test_gdf_changes_only_in_its_samples(tmp_path, version):
    recording = read_recording(sets.gdf(version))
    assert (labels_of(recording), recording.channels[0].rate) == (LABELS, 250)
    assert notes_of(recording) == [(0.1, "768"), (0.5, "769")]
    assert_allclose(samples_of(recording), COUNTS / 10, atol=1e-9)
    write_recording(recording, tmp_path / "b.gdf", [(1, COUNTS[0] / 10)])
    assert in_folder(tmp_path) == {"b.gdf": sets.gdf(version, COUNTS[[0, 0, 2]])}
    again = mne.io.read_raw(tmp_path / "b.gdf", verbose="error").get_data()
    assert_allclose(again * 1e6, COUNTS[[0, 0, 2]] / 10, atol=1e-6)


@pytest.mark.parametrize(
    ("fmt", "invalid"), [("16", -(2**15)), ("212", -2048), ("80", -128), ("24", -(2**23))]
)
def test_wfdb_changes_only_in_its_samples_and_their_sums(tmp_path, fmt, invalid):
    stored = COUNTS[:, :199].astype(int) // 10
    stored[0, 7] = invalid
    path = on_disk(tmp_path / "in", sets.wfdb_record(fmt, stored))
    recording = read_recording(path)
    assert (labels_of(recording), recording.channels[0].unit) == (LABELS, "mV")
    assert notes_of(recording) == [(0.1, "N"), (0.5, "V")]
    assert_allclose(samples_of(recording), wfdb.rdrecord(path.with_suffix("")).p_signal.T)
    write_recording(recording, tmp_path / "b.hea", [(1, recording.channels[0].samples)])
    after = wfdb.rdrecord(tmp_path / "b", physical=False)
    assert_array_equal(after.d_signal.T, stored[[0, 0, 2]])
    assert_array_equal(np.mod(after.checksum, 2**16), after.calc_checksum())
    assert after.init_value == stored[[0, 0, 2], 0].tolist()
    assert in_folder(tmp_path)["b.atr"] == path.with_suffix(".atr").read_bytes()
    with pytest.raises(EsrError, match="only letters"):
        write_recording(recording, tmp_path / "b c.hea")


@pytest.mark.parametrize("version", ["4", "5"])
def test_physionets_mat_keeps_its_type_size_and_invalid_samples(tmp_path, version):
    stored = COUNTS.copy()
    stored[0, 7] = -32768
    raw = mat({"val": stored}, format=version)
    lines = [f"a.mat 16+{len(raw) - 1200} 100/µV 16 0 0 0 0 {label}" for label in LABELS]
    header = "\n".join(["a 3 250 200", *lines]).encode()
    recording = read_recording(raw)
    new = recording.channels[0].samples / 2 + 0.1
    assert np.isnan(new).nonzero()[0].tolist() == [7]
    output = written(recording, [(0, new)])[0]
    stored[0] = np.nan_to_num(np.rint(new), nan=-32768)
    assert output[116:] == mat({"val": stored}, format=version)[116:]
    path = on_disk(tmp_path / "in", {"a.hea": header, "a.mat": output})
    assert_array_equal(wfdb.rdrecord(path.with_suffix(""), physical=False).d_signal.T, stored)

    record = read_recording(path)
    assert record.channels[0].unit == "uV"
    write_recording(record, tmp_path / "a.hea", [(1, COUNTS[2] / 100)])
    assert in_folder(tmp_path)["a.hea"] == header
    assert_array_equal(loadmat(tmp_path / "a.mat")["val"], stored[[0, 2, 2]])


def test_missing_value_codes_in_an_array_stay():
    stored = np.r_[SAMPLES[0], -9999]
    recording = read_recording(npy(stored))
    assert says(recording.warnings, "-9999")
    raw = written(recording, [(0, recording.channels[0].samples / 2)])[0]
    assert_array_equal(np.load(io.BytesIO(raw)), np.r_[SAMPLES[0] / 2, -9999])


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz_keeps_its_other_arrays_and_loads_no_pickle(save):
    arrays = {"eeg": SAMPLES, "fs": 128, "ch_names": LABELS, "about": np.array([{"a": 1}])}
    recording = read_recording(saved(lambda file: save(file, **arrays)))
    assert (recording.format, labels_of(recording)) == ("NPZ", LABELS)
    assert recording.channels[0].rate == 128
    after = np.load(io.BytesIO(written(recording, [(0, SAMPLES[1])])[0]), allow_pickle=True)
    np.testing.assert_equal(dict(after), arrays | {"eeg": SAMPLES[[1, 1, 2]]})


def test_without_the_extra_the_message_says_what_to_install(monkeypatch):
    record = {"a.hea": b"a 1 250\na.mat 16+24\n", "a.mat": mat({"val": COUNTS[0]}, format="4")}
    files = [sets.fif(), sets.gdf(), record["a.hea"]]
    for library in ("mne", "wfdb"):
        monkeypatch.setitem(sys.modules, library, None)
    for raw, name in zip(files, ["FIF", "GDF", "WFDB"], strict=True):
        with pytest.raises(EsrError, match=rf"{name} needs .*esr-core\[formats\]"):
            read_recording(raw)
    (found,), passed_over = find_recordings(record)
    assert found.name == "a.mat"
    assert "esr-core[formats]" in passed_over["a.hea"]
