"""NPY, MAT and WAV."""

import io
import wave

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.io import loadmat, wavfile

from esr_core.errors import EsrError
from esr_core.recordings import OptionNeeded, read_recording
from tests.recordings.files import SAMPLES, labels_of, mat, npy, samples_of, says, wav, written

COUNTS = (SAMPLES * 100).astype(np.int16)


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4"])
@pytest.mark.parametrize(
    "arrange", [np.array, np.transpose, lambda a: a.T.copy(), lambda a: a[None]]
)
def test_npy_keeps_its_shape_and_type(dtype, arrange):
    stored = SAMPLES.astype(dtype)
    recording = read_recording(npy(arrange(stored)), rate=100)
    assert (recording.format, recording.channels[0].rate) == ("NPY", 100)
    assert_array_equal(samples_of(recording), stored)
    stored[1] = SAMPLES[0]
    assert written(recording, [(1, SAMPLES[0])])[0] == npy(arrange(stored))


def test_npy_integers_are_not_rounded():
    raw, report = written(read_recording(npy(COUNTS[0])), [(0, SAMPLES[0])])
    assert_array_equal(np.load(io.BytesIO(raw)), SAMPLES[0])
    assert says(report.notes, "float64")


def test_square_array_needs_a_choice():
    raw = npy(SAMPLES[:, :3])
    with pytest.raises(OptionNeeded, match="channels_in"):
        read_recording(raw)
    assert_array_equal(samples_of(read_recording(raw, channels_in="columns")), SAMPLES[:, :3].T)


def test_a_row_of_times_is_left_alone():
    assert read_recording(npy(np.vstack([np.arange(200) / 250, SAMPLES]))).signals == (1, 2, 3)


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.array([{}, []], dtype=object), "pickled"),
        (SAMPLES * 1j, "real numbers"),
        (np.array(["a", "b"]), "real numbers"),
        (np.zeros((2, 3, 40)), "epochs"),
        (np.zeros(0), "too small"),
    ],
)
def test_npy_that_is_no_signal(array, cause):
    with pytest.raises(EsrError, match=cause):
        read_recording(npy(array))


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
@pytest.mark.parametrize("stored", [SAMPLES, COUNTS.T])
def test_mat_keeps_its_other_variables(options, stored):
    variables = {"Fs": 256.0, "x": stored, "labels": ["Fp1", "Fp2", "O1"], "note": "kept"}
    recording = read_recording(mat(variables, **options))
    assert (labels_of(recording), recording.channels[0].rate) == (["Fp1", "Fp2", "O1"], 256)
    rows = stored if stored is SAMPLES else stored.T
    assert_array_equal(samples_of(recording), rows)
    after = loadmat(io.BytesIO(written(recording, [(0, SAMPLES[0] / 7)])[0]), squeeze_me=True)
    assert_array_equal(
        after["x"] if stored is SAMPLES else after["x"].T, [SAMPLES[0] / 7, *rows[1:]]
    )
    assert (after["Fs"], after["note"]) == (256, "kept")


@pytest.mark.parametrize("compress", [False, True])
def test_eeglab_struct(compress):
    places = np.array([("Fp1", 1.0), ("Fp2", 2.0), ("O1", 3.0)], [("labels", "O"), ("X", "O")])
    eeg = {"data": COUNTS, "srate": 250, "times": np.arange(200) * 4.0, "chanlocs": places}
    recording = read_recording(mat({"EEG": eeg}, do_compression=compress))
    assert (labels_of(recording), recording.channels[0].rate) == (["Fp1", "Fp2", "O1"], 250)
    assert recording.warnings == ()
    after = loadmat(io.BytesIO(written(recording, enumerate(SAMPLES))[0]), simplify_cells=True)
    assert_array_equal(after["EEG"]["data"], SAMPLES)
    assert after["EEG"]["chanlocs"][2] == {"labels": "O1", "X": 3}


def test_mat_vectors_are_channels_and_a_time_vector_gives_the_rate():
    raw = mat({"s": {"t": np.arange(200) / 128, "Cz": COUNTS[0], "Pz": COUNTS[1]}})
    recording = read_recording(raw)
    assert (labels_of(recording), recording.channels[0].rate) == (["s.Cz", "s.Pz"], 128)
    assert written(recording)[0] == raw
    after = loadmat(io.BytesIO(written(recording, enumerate(SAMPLES[:2]))[0]), simplify_cells=True)
    assert_array_equal([after["s"]["Cz"], after["s"]["Pz"]], SAMPLES[:2])


def test_several_matrices_need_a_choice():
    raw = mat({"rest": SAMPLES, "task": SAMPLES[:, :100]})
    with pytest.raises(OptionNeeded) as caught:
        read_recording(raw)
    assert (caught.value.option, caught.value.choices) == ("variable", ("rest", "task"))
    assert_array_equal(samples_of(read_recording(raw, variable="task")), SAMPLES[:, :100])


def test_damaged_hdf5_mat_says_how_to_save_it():
    with pytest.raises(EsrError, match="-v7"):
        read_recording(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(600))


def pcm(values, width):
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((len(values), width, 250, 0, "NONE", ""))
        stored = (values.T.ravel().astype(int) + (128 if width == 1 else 0)).tolist()
        writer.writeframes(b"".join(v.to_bytes(width, "little", signed=width > 1) for v in stored))
    return file.getvalue() + b"LIST\4\0\0\0INFO"


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_pcm_wav_changes_only_in_its_samples(width):
    counts = SAMPLES.astype(int) * 256 ** (width - 1)
    recording = read_recording(pcm(counts, width))
    assert (recording.format, recording.channels[0].rate) == ("WAV", 250)
    assert_array_equal(samples_of(recording), counts)
    raw, report = written(recording, [(1, np.r_[1e12, counts[0, 1:]])])
    counts[1] = np.r_[2 ** (8 * width - 1) - 1, counts[0, 1:]]
    assert (raw, report.clipped) == (pcm(counts, width), {1: 1})


def test_float_wav():
    raw = written(read_recording(wav(SAMPLES[0].astype("f4"))), [(0, SAMPLES[1])])[0]
    assert_array_equal(wavfile.read(io.BytesIO(raw))[1], SAMPLES[1].astype("f4"))


def test_cut_off_wav():
    recording = read_recording(wav(COUNTS.T)[:-7])
    assert_array_equal(samples_of(recording), COUNTS[:, :198])
    assert says(recording.warnings, "cut off")
