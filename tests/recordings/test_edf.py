import io
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import edfio
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from esr_core.errors import EsrError
from esr_core.recordings import (
    Annotation,
    Segment,
    lanes,
    microvolts_per_unit,
    read_recording,
    source,
    write_recording,
)
from tests.recordings.files import DIGITAL, PHYSICAL, edf, samples_of, says, timekeeping, written

BLINK = b"+1.5\x150.25\x14blink\x14\0"


@pytest.mark.parametrize("bdf", [False, True])
def test_reads_what_edfio_writes_as_pyedflib_does(tmp_path, bdf):
    rng = np.random.default_rng(0)
    signal, file = (edfio.BdfSignal, edfio.Bdf) if bdf else (edfio.EdfSignal, edfio.Edf)
    signals = [
        signal(rng.normal(5, 20, int(10 * rate)), rate, label=f"C{n}", physical_dimension="uV")
        for n, rate in enumerate([256, 100, 12.8])
    ]
    path = tmp_path / "any.name"
    file(signals, annotations=[edfio.EdfAnnotation(1.25, 2, "é")]).write(path)
    recording = read_recording(path)
    assert recording.format == ("BDF+C" if bdf else "EDF+C")
    assert [channel.rate for channel in recording.channels] == [256, 100, 12.8]
    assert recording.annotations == (Annotation(1.25, 2, "é"),)
    with pytest.importorskip("pyedflib").EdfReader(str(path)) as reference:
        for index, channel in enumerate(recording.channels):
            assert_allclose(channel.samples, reference.readSignal(index), atol=1e-10)


@pytest.mark.parametrize(
    "quirk",
    [
        {"first": {"high": "500,0"}},
        {"first": {"high": b"500\0\0\0\0\0", "count": b"8\0"}},
        {"first": {"low": "  -5e2", "digital_high": "+32767.0"}},
        {"date": "04:03:20"},
        {"date": "", "time": ""},
        {"claimed": -1},
        {"size": 0},
        {"version": ""},
        {"duration": "1,0"},
        {"patient": b"M\xfcller\0"},
    ],
)
def test_sloppy_headers_change_no_sample(quirk):
    recording = read_recording(edf(**quirk))
    assert_allclose(samples_of(recording), PHYSICAL, atol=1e-10)
    assert (recording.channels[0].rate, recording.warnings) == (8, ())


@pytest.mark.parametrize("unit", [b"uV", b"\xb5V", "µV".encode(), "μV".encode(), b"\x83\xcaV"])
def test_microvolts_in_every_spelling(unit):
    assert microvolts_per_unit(read_recording(edf(first={"unit": unit})).channels[0].unit) == 1


def test_other_units():
    assert [microvolts_per_unit(u) for u in ("V", "mV", "Millivolts", "%")] == [1e6, 1e3, 1e3, None]


def test_inverted_range_negates():
    recording = read_recording(edf(first={"low": 500, "high": -500}))
    assert_allclose(recording.channels[0].samples, -PHYSICAL[0], atol=1e-10)


@pytest.mark.parametrize("fault", [{"low": 500}, {"digital_low": 32767}, {"high": "n/a"}])
def test_uncalibrated_channel_is_left_alone(fault):
    recording = read_recording(edf(first=fault))
    assert recording.signals == (1,)
    assert says(recording.warnings, "'Fp1' cannot be calibrated")
    with pytest.raises(EsrError, match="not calibrated"):
        written(recording, [(0, PHYSICAL[0])])


def test_cut_off_file_keeps_its_whole_records_and_its_last_bytes():
    raw = edf()[:-5]
    recording = read_recording(raw)
    assert_allclose(samples_of(recording), PHYSICAL[:, :32], atol=1e-10)
    assert says(recording.warnings, "4 whole records")
    assert written(recording, [(0, PHYSICAL[0, :32])])[0] == raw


def test_zero_duration_leaves_the_rate_to_the_user():
    recording = read_recording(edf(duration=0))
    assert recording.channels[0].rate is None
    assert says(recording.warnings, "record duration")
    assert read_recording(edf(duration=0), rate=128).channels[0].rate == 128


def test_header_rate_comes_before_the_option():
    recording = read_recording(edf(), rate=128)
    assert recording.channels[0].rate == 8
    assert says(recording.warnings, "not used")


def test_annotations_count_from_the_first_sample_and_keep_accents():
    onsets = [0.5, 1.5, 2.5, 3.5, 4.5]
    recording = read_recording(edf(notes=timekeeping(onsets, BLINK + b"+2\x14r\xe9veil\x14\0")))
    assert recording.annotations == (Annotation(1, 0.25, "blink"), Annotation(1.5, None, "réveil"))
    assert len(recording.segments) == 1
    assert recording.start == datetime(2020, 3, 4, 10, 11, 12, 500_000)


@pytest.mark.parametrize("kind", ["EDF+D", "EDF+C"])
def test_gaps_make_segments_at_every_rate(kind):
    raw = edf([DIGITAL[0], DIGITAL[1, :10]], notes=timekeeping([0, 1, 2, 30, 31]), kind=kind)
    recording = read_recording(raw)
    fast, slow = recording.channels
    assert fast.segments == (Segment(0, 0, 24), Segment(30, 24, 40))
    assert slow.segments == (Segment(0, 0, 6), Segment(30, 6, 10))
    assert recording.gaps == ((3, 30),)
    assert_array_equal(slow.times(4, 8), [2, 2.5, 30, 30.5])


def test_continuous_file_with_wrong_record_times_is_one_segment():
    recording = read_recording(edf(notes=timekeeping([0] * 5)))
    assert len(recording.segments) == 1
    assert says(recording.warnings, "start times are wrong")


def test_annotations_alone():
    recording = read_recording(edf([], records=1, notes=timekeeping([0], BLINK), duration=0))
    assert (recording.channels, len(recording.annotations)) == ((), 1)
    assert says(recording.warnings, "nothing to denoise")


def test_channels_that_are_no_signals():
    signals = ["EEG Fp1", "T3", "ECG", "EMG chin", "EOG left", "Fc5.", "1", "Resp", "TP10"]
    others = ["Status", "TRIGGER", "STI 014", "Event marker", "MK", "Hypnogram", "SpO2", "AccX"]
    labels = [*signals, *others, "EEG slow"]
    digital = [np.arange(100)] * (len(labels) - 1) + [np.arange(5)]
    assert read_recording(edf(digital, labels=labels)).signals == tuple(range(len(signals)))


def test_duplicate_labels_stay_addressable():
    recording = read_recording(edf([DIGITAL[0]] * 4, labels=["Cz", "Cz", "Cz #2", "Fp1."]))
    assert recording.names == ("Cz", "Cz #3", "Cz #2", "Fp1.")
    assert [recording.index(name) for name in ("Cz #3", "fp1")] == [1, 3]
    with pytest.raises(EsrError, match="No channel is named 'O1'"):
        recording.index("O1")


@pytest.fixture
def small_windows(monkeypatch):
    """Treat a small file as a large one: mapped piece by piece."""
    monkeypatch.setattr(source, "_LOADED_WHOLE", 0)
    for module in (source, lanes):
        monkeypatch.setattr(module, "WINDOW_BYTES", 100)


@pytest.mark.usefixtures("small_windows")
@pytest.mark.parametrize("bdf", [False, True])
def test_any_slice_from_any_thread(tmp_path, bdf):
    (tmp_path / "a").write_bytes(edf(bdf=bdf))
    channel = read_recording(tmp_path / "a").channels[1]
    spans = [(start, stop) for start in (0, 3, 8, 39, -4) for stop in (0, 9, 16, 99, None)]
    with ThreadPoolExecutor(4) as pool:
        for span, part in zip(spans, pool.map(lambda s: channel.read(*s), spans), strict=True):
            assert_allclose(part, PHYSICAL[1, slice(*span)], atol=1e-10)
    (tmp_path / "a").write_bytes(b"shorter")
    with pytest.raises(EsrError, match="has changed"):
        channel.read()


@pytest.mark.usefixtures("small_windows")
@pytest.mark.parametrize("bdf", [False, True])
@pytest.mark.parametrize("mode", ["memory", "wb", "w+b", "same path"])
def test_only_the_denoised_samples_change(tmp_path, bdf, mode):
    notes = timekeeping(range(5), BLINK)
    path, output = tmp_path / "in", tmp_path / "out"
    path.write_bytes(edf(notes=notes, bdf=bdf))
    recording, denoised = read_recording(path), [(1, PHYSICAL[0])]
    if mode == "memory":
        output.write_bytes(written(recording, denoised)[0])
    elif mode == "same path":
        write_recording(recording, output := path, denoised)
    else:
        with output.open(mode) as file:
            write_recording(recording, file, denoised)
    assert output.read_bytes() == edf(DIGITAL[[0, 0]], notes=notes, bdf=bdf)


def test_clipping_is_to_the_stored_range_and_is_counted():
    recording = read_recording(
        edf(first={"low": -1, "high": 1, "digital_low": -1, "digital_high": 1})
    )
    raw, report = written(recording, [(0, np.r_[40_000, -40_000, 30_000, np.zeros(37)])])
    assert_array_equal(read_recording(raw).channels[0].read(0, 3), [32767, -32768, 30_000])
    assert report.clipped == {0: 2}
    assert says(report.notes, "2 samples of Fp1 were clipped")


def test_blanked_file_opens_in_other_readers(tmp_path):
    raw, path = edf(notes=timekeeping(range(5), BLINK)), tmp_path / "out.edf"
    write_recording(read_recording(io.BytesIO(raw)), path, anonymize=True)
    blanked = path.read_bytes()
    assert blanked[8:168].split() == [b"X"] * 4 + [b"Startdate", b"04-MAR-2020"] + [b"X"] * 3
    assert blanked[168:] == raw[168:]
    with pytest.importorskip("pyedflib").EdfReader(str(path)) as reference:
        assert_allclose(reference.readSignal(0), PHYSICAL[0], atol=1e-10)
    assert edfio.read_edf(path).patient.name == "X"
    assert_allclose(mne.io.read_raw_edf(path, verbose="error").get_data() * 1e6, PHYSICAL)


@pytest.mark.parametrize(
    ("denoised", "cause"),
    [
        ([(2, PHYSICAL[0])], "no channel 2"),
        ([(0, PHYSICAL[0, 1:])], "has 40 samples"),
        ([(0, PHYSICAL[0])] * 2, "twice"),
        ([(0, PHYSICAL[0] * np.nan)], "NaN"),
        ([(0, PHYSICAL[0] * np.inf)], "infinite"),
    ],
)
def test_bad_replacements_leave_no_file(tmp_path, denoised, cause):
    with pytest.raises(EsrError, match=cause):
        write_recording(read_recording(edf()), tmp_path / "out.edf", denoised)
    assert not list(tmp_path.iterdir())
