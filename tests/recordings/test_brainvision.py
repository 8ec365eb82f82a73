"""BrainVision sets, with MNE as the reference."""

from datetime import datetime

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from esr_core.errors import EsrError
from esr_core.recordings import lanes, read_recording, source, write_recording
from tests.recordings.files import labels_of, samples_of, says
from tests.recordings.sets import COUNTS, LABELS, MARKERS, brainvision, in_folder, on_disk

GAINS = np.array([[0.1], [0.5], [1]])
VOLTS = np.array([[1e-6], [1e-6], [1e-3]])


def altered(old, new, **options):
    files = brainvision(**options)
    assert old in files["a.vhdr"]
    return files | {"a.vhdr": files["a.vhdr"].replace(old, new)}


@pytest.mark.parametrize("order", ["MULTIPLEXED", "VECTORIZED"])
@pytest.mark.parametrize("dtype", ["<i2", "<i4", "<f4"])
def test_read_and_written_as_mne_reads_it(tmp_path, order, dtype):
    path = on_disk(tmp_path / "in", brainvision(stored=COUNTS.astype(dtype), order=order))
    recording, raw = read_recording(path), mne.io.read_raw(path, verbose="error")
    assert (recording.format, recording.channels[0].rate) == ("BrainVision", 250)
    assert labels_of(recording) == raw.ch_names == LABELS
    assert [channel.unit for channel in recording.channels] == ["µV", "µV", "mV"]
    assert recording.start == datetime(2020, 3, 4, 10, 11, 12, 250_000)
    assert [(a.onset, a.duration, a.text) for a in recording.annotations] == [
        (a["onset"], a["duration"], a["description"]) for a in raw.annotations
    ]
    assert_allclose(samples_of(recording) * VOLTS, raw.get_data(), rtol=1e-6)

    report = write_recording(recording, tmp_path / "b.vhdr", [(1, COUNTS[0] * 0.5)])
    assert report.files == ("b.eeg", "b.vmrk", "b.vhdr")
    expected = COUNTS[[0, 0, 2]]
    assert in_folder(tmp_path) == brainvision("b", stored=expected.astype(dtype), order=order)
    again = mne.io.read_raw(tmp_path / "b.vhdr", verbose="error")
    assert_allclose(again.get_data(), expected * GAINS * VOLTS, rtol=1e-6)


@pytest.mark.parametrize(
    ("dtype", "more"),
    [
        ("<u2", ""),
        ("<f8", ""),
        (">i2", "UseBigEndianOrder=YES\r\n"),
        (">f4", "UseBigEndianOrder=YES\r\n"),
        ("<f4", "UseBigEndianOrder=YES\r\n"),
        ("<i2", "DataOffset=3\r\nTrailerSize=8\r\n"),
    ],
)
def test_layouts_that_mne_does_not_know(tmp_path, monkeypatch, dtype, more):
    monkeypatch.setattr(source, "_LOADED_WHOLE", 0)
    monkeypatch.setattr(lanes, "WINDOW_BYTES", 100)

    def made(counts):
        files = brainvision(stored=counts.astype(dtype), more=more)
        return files | (
            {"a.eeg": b"abc" + files["a.eeg"] + b"trailing"} if "Offset" in more else {}
        )

    counts = COUNTS + 30_000
    recording = read_recording(on_disk(tmp_path / "in", made(counts)))
    assert_allclose(samples_of(recording), counts * GAINS)
    write_recording(recording, tmp_path / "a.vhdr", [(2, counts[0])])
    assert in_folder(tmp_path) == made(counts[[0, 1, 0]])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_the_header_keeps_its_encoding(tmp_path, encoding):
    def made(stem):
        files = brainvision(stem)
        return files | {f"{stem}.vhdr": files[f"{stem}.vhdr"].decode().encode(encoding)}

    recording = read_recording(made("a"))
    assert recording.channels[0].unit == "µV"
    write_recording(recording, tmp_path / "é.vhdr")
    assert in_folder(tmp_path) == made("é")


def test_new_segments_are_denoised_apart():
    recording = read_recording(brainvision(markers=[*MARKERS, "New Segment,,121,1,0"]))
    assert [(s.onset, s.start, s.stop) for s in recording.segments] == [
        (0, 0, 120),
        (0.48, 120, 200),
    ]
    assert recording.gaps == ((0.48, 0.48),)


def test_samples_are_clipped_to_the_type_and_counted(tmp_path):
    recording = read_recording(brainvision())
    assert recording.channels[1].limits == (-16384, 16383.5)
    report = write_recording(recording, tmp_path / "b.vhdr", [(1, np.r_[1e9, np.zeros(199)])])
    assert report.clipped == {1: 1}
    assert read_recording(tmp_path / "b.vhdr").channels[1].samples[0] == 16383.5


def test_a_cut_off_file_is_read_only_if_its_channels_stay_apart():
    files = brainvision()
    recording = read_recording(files | {"a.eeg": files["a.eeg"][:-7]})
    assert_allclose(samples_of(recording), COUNTS[:, :198] * GAINS)
    assert says(recording.warnings, "cut off")
    files = altered(b"NumberOf", b"DataPoints=200\r\nNumberOf", order="VECTORIZED")
    with pytest.raises(EsrError, match="cut off"):
        read_recording(files | {"a.eeg": files["a.eeg"][:-6]})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"=BINARY", b"=ASCII", "DataFormat=ASCII"),
        (b"DataFormat", b"DataType=FREQUENCYDOMAIN\nDataFormat", "FREQUENCYDOMAIN"),
        (b"INT_16", b"INT_12", "INT_12"),
        (b"Channels=3", b"Channels=4", "does not describe"),
        (b",,0.5", b",,half", "resolution of channel 2"),
    ],
)
def test_headers_that_would_be_misread_are_refused(old, new, cause):
    with pytest.raises(EsrError, match=cause):
        read_recording(altered(old, new))
