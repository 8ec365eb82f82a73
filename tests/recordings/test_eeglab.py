"""EEGLAB's and FieldTrip's structures, and MAT 7.3, with MNE and pymatreader as the reference."""

import io
import os
import signal
import struct

import h5py
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_equal
from pymatreader import read_mat

from esr_core.errors import EsrError
from esr_core.recordings import OptionNeeded, read_recording, write_recording
from esr_core.recordings.mat import apart
from tests.recordings.files import SAMPLES, labels_of, mat, samples_of, says, written
from tests.recordings.sets import (
    COUNTS,
    LABELS,
    cell,
    eeglab,
    eeglab_fields,
    in_folder,
    mat73,
    on_disk,
)

STORED = SAMPLES.astype("f4")


@pytest.mark.parametrize("inside", [False, True])
@pytest.mark.parametrize("options", [{}, {"flat": True, "compress": True}, {"hdf5": True}], ids=str)
def test_read_and_written_as_mne_reads_it(tmp_path, inside, options):
    path = on_disk(tmp_path / "in", eeglab(inside=inside, **options))
    recording = read_recording(path)
    raw = mne.io.read_raw_eeglab(path, preload=True, verbose="error")
    assert (recording.format, recording.suffix, recording.warnings) == ("EEGLAB", ".set", ())
    assert labels_of(recording) == raw.ch_names == LABELS
    assert [channel.kind for channel in recording.channels] == raw.get_channel_types()
    assert {(channel.unit, channel.rate) for channel in recording.channels} == {("µV", 250)}
    assert [(a.onset, a.text) for a in recording.annotations] == [(0.1, "go"), (0.5, "stop")]
    assert_allclose(samples_of(recording), raw.get_data() * 1e6, rtol=1e-6)

    write_recording(recording, tmp_path / "same" if inside else tmp_path / "a.set")
    assert sorted(in_folder(tmp_path).values()) == sorted(in_folder(path.parent).values())
    output = tmp_path / "longer näme.set"
    write_recording(recording, output, [(1, SAMPLES[0])])
    again = mne.io.read_raw_eeglab(output, preload=True, verbose="error")
    assert_allclose(again.get_data() * 1e6, STORED[[0, 0, 2]], rtol=1e-6)
    before, after = ((each := read_mat(p)).get("EEG", each) for p in (path, output))
    if not inside:
        assert after["data"] == after.pop("datfile") == "longer näme.fdt"
    for name in after.keys() - {"data"}:
        assert_equal(after[name], before[name])


@pytest.mark.parametrize("inside", [False, True])
def test_epochs_are_segments(tmp_path, inside):
    recording = read_recording(eeglab(inside=inside, epochs=2))
    assert [(s.start, s.stop) for s in recording.segments] == [(0, 100), (100, 200)]
    assert_array_equal(samples_of(recording), STORED)
    write_recording(recording, tmp_path / "b.set", [(0, SAMPLES[1])])
    epochs = mne.read_epochs_eeglab(tmp_path / "b.set", verbose="error").get_data()
    assert_allclose(np.hstack(epochs) * 1e6, STORED[[1, 1, 2]], rtol=1e-6)


def test_boundaries_part_the_recording_and_numbers_are_types():
    recording = read_recording(eeglab(events=[("boundary", 0.5), (7.0, 9.0), ("boundary", 80.5)]))
    assert [(s.start, s.stop) for s in recording.segments] == [(0, 80), (80, 200)]
    assert [note.text for note in recording.annotations] == ["boundary", "7", "boundary"]


def test_no_other_array_is_ever_taken_for_the_samples():
    files = eeglab()
    with pytest.raises(EsrError, match=r"a\.fdt, which belongs to this recording, is missing"):
        read_recording(files["a.set"])
    with pytest.raises(EsrError, match="holds 597 values"):
        read_recording(files | {"a.fdt": files["a.fdt"][:-12]})
    with pytest.raises(EsrError, match="no samples"):
        read_recording(mat({"EEG": eeglab_fields(np.zeros((0, 0)))}))


def test_several_datasets_need_a_choice():
    raw = mat({"rest": eeglab_fields(SAMPLES), "task": eeglab_fields(-SAMPLES)})
    with pytest.raises(OptionNeeded) as caught:
        read_recording(raw)
    assert caught.value.choices == ("rest.data", "task.data")
    assert_array_equal(samples_of(read_recording(raw, variable="task.data")), -SAMPLES)


@pytest.mark.parametrize("save", [mat, mat73])
def test_fieldtrip_trials_are_segments(tmp_path, save):
    trials, times = np.hsplit(COUNTS, [80]), cell(np.arange(80) / 128, np.arange(120) / 128)
    structure = {"label": cell("Fp1", "Cz", "TRIG1"), "trial": cell(*trials), "time": times}
    recording = read_recording(save({"data": structure}))
    assert (recording.channels[0].rate, recording.signals) == (128, (0, 1))
    assert [(s.start, s.stop) for s in recording.segments] == [(0, 80), (80, 200)]
    write_recording(recording, tmp_path / "b.mat", [(0, SAMPLES[0])])
    after = read_mat(tmp_path / "b.mat")["data"]
    assert_array_equal(np.hstack(after["trial"]), [SAMPLES[0], *COUNTS[1:]])
    assert after["label"] == ["Fp1", "Cz", "TRIG1"]


def test_version_7_3_is_like_the_others():
    recording = read_recording(mat73({"x": SAMPLES.T, "Fs": 100.0, "labels": cell(*LABELS)}))
    assert (labels_of(recording), recording.channels[0].rate) == (LABELS, 100)
    raw = written(recording, [(2, SAMPLES[0])])[0]
    assert raw == written(recording, [(2, SAMPLES[0])])[0]
    assert raw.startswith(b"MATLAB 7.3")
    with h5py.File(io.BytesIO(raw)) as file:
        assert_array_equal(file["x"], SAMPLES[[0, 1, 0]])


@pytest.mark.parametrize("way", ["link", "storage", "virtual"])
def test_no_other_file_is_opened(tmp_path, way):
    (tmp_path / "other.h5").write_bytes(mat73({"x": SAMPLES}))
    other = str(tmp_path / "other.h5")

    def point_outside(file):
        if way == "link":
            file["x"] = h5py.ExternalLink(other, "x")
        elif way == "storage":
            file.create_dataset("x", (200,), "u1", external=[(other, 0, 200)])
        else:
            layout = h5py.VirtualLayout((200, 3), "f8")
            layout[:] = h5py.VirtualSource(other, "x", (200, 3))
            file.create_virtual_dataset("x", layout)

    with pytest.raises(EsrError, match="no array" if way == "link" else "external storage"):
        read_recording(mat73({}, point_outside))


def test_an_array_that_is_only_claimed_is_refused():
    raw = mat73({}, lambda file: file.create_dataset("x", (2**30, 3), "f8", chunks=(1024, 3)))
    with pytest.raises(EsrError, match="unpacked MAT"):
        read_recording(raw)


def test_the_end_of_hdf5s_process_harms_no_recording():
    recording = read_recording(mat73({"x": COUNTS}))
    os.kill(apart.worker()._process.pid, signal.SIGTERM)
    raw, report = written(recording, enumerate(SAMPLES))
    assert_array_equal(samples_of(read_recording(raw)), SAMPLES)
    assert says(report.notes, "float64")


def test_accents_as_matlab_stores_them():
    files = eeglab(events=[("twelve bytes", 26.0)])
    as_scipy = struct.pack("<4i", 1, 0, 16, 12) + b"twelve bytes"
    as_matlab = struct.pack("<4i", 1, 0, 4, 12) + "Töne σ".encode("utf-16-le")
    shapes = struct.pack("<2i", 1, 12), struct.pack("<2i", 1, 6)
    raw = files["a.set"].replace(shapes[0] + as_scipy, shapes[1] + as_matlab)
    assert read_recording(files | {"a.set": raw}).annotations[0].text == "Töne σ"
