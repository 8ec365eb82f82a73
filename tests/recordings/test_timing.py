from datetime import datetime, timedelta

import numpy as np
import pytest

from esr_core.recordings import Segment, read_recording
from tests.recordings.files import says, table

MIDNIGHT = datetime(2024, 2, 29, 23, 59, 59, 500_000)


def timed(label, time, **options):
    return read_recording(
        table(f"{label},Fp1,Fp2,O1", time=time, separator=";").encode(), **options
    )


def at(number):
    return MIDNIGHT + timedelta(milliseconds=4 * number)


def stamped(times, digits=6):
    values = np.random.default_rng(0).normal(size=len(times))
    lines = (f"{time:.{digits}f},{value}" for time, value in zip(times, values, strict=True))
    return read_recording("\n".join(["time (s),Cz", *lines]).encode())


@pytest.mark.parametrize(
    ("label", "time"),
    [
        ("t", lambda n: f"{n / 250 - 0.2:.3f}"),
        ("Time (ms)", lambda n: str(4 * n)),
        ("time_us", lambda n: str(4000 * n)),
        ("millis", lambda n: str(4 * n)),
        ("Zeit [s]", lambda n: f"{n / 250:.3f}"),
        ("timestamp", lambda n: f"{1.7e9 + n / 250:.3f}"),
        ("timestamp", lambda n: str(1_700_000_000_000 + 4 * n)),
        ("timestamp", lambda n: str(1_700_000_000 * 10**9 + 4_000_000 * n)),
        ("when", lambda n: at(n).isoformat()),
        ("when", lambda n: f"{at(n)}+02:00"),
        ("when", lambda n: f"{at(n):%H:%M:%S.%f}"),
        ("when", lambda n: f"{at(n):%M:%S.%f}"),
        ("when", lambda n: f"{at(n):%d.%m.%Y %H:%M:%S,%f}"),
        ("when", lambda n: f"{at(n):%m/%d/%Y %I:%M:%S.%f %p}"),
        ("time", lambda n: f"{n / 250:.3f}" if n % 50 == 0 else ""),
    ],
)
def test_time_columns_give_the_rate(label, time):
    recording = timed(label, time)
    assert [channel.rate for channel in recording.channels] == [250] * 3
    assert recording.segments == (Segment(0, 0, 200),)
    assert recording.warnings == ()


@pytest.mark.parametrize(
    ("comment", "rate"),
    [
        ("# Sampling rate: 173.61 Hz", 173.61),
        ("% fs=512", 512),
        ("Sample Rate (Hz),500", 500),
        ("# sampled at 1.2 kHz", 1200),
        ("# Abtastrate: 173,61 Hz", 173.61),
        ("# sampling interval: 4 ms", 250),
        ("# sampling frequency: 1,024 Hz", 1024),
        ("# heart rate: 70, baud rate 9600, notch frequency 50 Hz", None),
        ("# fs=256\n# fs=512", None),
    ],
)
def test_comments_give_the_rate(comment, rate):
    raw = f"{comment}\n{table('Fp1,Fp2,O1', time=None)}".encode()
    assert read_recording(raw).channels[0].rate == rate


@pytest.mark.parametrize("rate", [100, 128, 173.61, 250.1, 256, 400, 512, 1024, 2048])
def test_exact_stamps_give_the_exact_rate(rate):
    assert stamped(np.arange(3000) / rate, digits=9).channels[0].rate == rate


@pytest.mark.parametrize("rate", [128, 160, 256, 300, 400, 512, 600, 750, 950, 1024, 2048])
def test_stamps_rounded_to_a_millisecond(rate):
    recording = stamped(np.arange(6000) / rate, digits=3)
    assert (recording.channels[0].rate, len(recording.segments), recording.warnings) == (
        rate,
        1,
        (),
    )


@pytest.mark.parametrize("jitter", [0.05, 0.2, 0.6])
def test_jitter_makes_no_gaps(jitter):
    recording = stamped((np.arange(3000) + np.random.default_rng(1).normal(0, jitter, 3000)) / 256)
    assert (recording.channels[0].rate, len(recording.segments)) == (256, 1)


def test_stamps_of_whole_seconds():
    recording = stamped((np.arange(7680) + 100) // 128, digits=0)
    assert (recording.channels[0].rate, len(recording.segments)) == (128, 1)


@pytest.mark.parametrize("burst", [1, 12])
def test_a_gap_makes_segments_and_does_not_bend_the_rate(burst):
    numbers = np.r_[0:1200, 3600:6000] // burst * burst
    recording = stamped(numbers / 200)
    assert recording.channels[0].rate == 200
    assert recording.segments == (Segment(0, 0, 1200), Segment(18, 1200, 3600))
    assert says(recording.warnings, "has gaps")


def test_time_that_starts_again():
    recording = stamped(np.r_[0:500, 0:500] / 250)
    assert recording.segments == (Segment(0, 0, 500), Segment(2, 500, 1000))
    assert says(recording.warnings, "backwards")


def test_many_dropped_samples_are_reported():
    recording = stamped(np.flatnonzero(np.random.default_rng(0).random(3000) > 0.05) / 250)
    assert says(recording.warnings, "uneven")


def test_whole_steps_of_no_unit_are_not_guessed():
    recording = timed("time", lambda n: str(4 * n))
    assert recording.channels[0].rate is None
    assert says(recording.warnings, "time_unit")
    assert timed("time", lambda n: str(4 * n), time_unit="ms").channels[0].rate == 250


def test_disagreements_are_reported():
    given = read_recording(table().encode(), rate=500)
    assert given.channels[0].rate == 500
    assert says(given.warnings, "gives 250 Hz")
    stated = read_recording(f"# fs = 128\n{table()}".encode())
    assert stated.channels[0].rate == 128
    assert says(stated.warnings, "gives 250 Hz")


def test_a_change_of_rate_is_reported():
    assert says(stamped(np.cumsum([0.004] * 600 + [0.003] * 400)).warnings, "uneven")


def in_bursts(rate, size, *, top="", counter=None, numbers=None, late=0.0, inner=3e-5):
    """Stamps taken as each burst of `size` samples reaches the computer."""
    numbers = np.arange(6000) if numbers is None else numbers
    rng = np.random.default_rng(2)
    delays = rng.uniform(0, 0.3 * size / rate, numbers.max() // size + 1)[numbers // size]
    times = numbers // size * size / rate + delays + numbers % size * inner + late
    times = 1.7e9 + np.maximum.accumulate(times)
    lines = [
        f"{time:.6f},{number % counter if counter else ''},{rng.normal():.2f}"
        for time, number in zip(times, numbers, strict=True)
    ]
    return read_recording("\n".join([top + "timestamp,counter,Cz", *lines]).encode())


@pytest.mark.parametrize(
    ("rate", "size", "known"),
    [
        (512, 16, {}),
        (250, 120, {"top": "# fs = 250\n"}),
        (250, 120, {"top": "# fs = 250\n", "inner": 1e-3}),
        (250, 120, {"counter": 256}),
        (250, 120, {"counter": 10**6}),
        (512, 512, {"counter": 100}),
    ],
)
def test_bursts_are_no_gaps_but_a_pause_among_them_is(rate, size, known):
    recording = in_bursts(rate, size, **known)
    assert (recording.channels[0].rate, len(recording.segments)) == (rate, 1)
    assert not recording.warnings
    paused = in_bursts(rate, size, numbers=np.r_[0 : 6 * 480, 25 * 512 : 25 * 512 + 3000], **known)
    assert [part.start for part in paused.segments] == [0, 2880]
    assert paused.channels[0].rate == rate


def test_a_delay_that_the_counter_denies_is_no_gap():
    late = 3.0 * (np.arange(6000) >= 3000)
    assert len(in_bursts(250, 120, top="# fs = 250\n", late=late).segments) == 2
    assert len(in_bursts(250, 120, top="# fs = 250\n", late=late, counter=256).segments) == 1


@pytest.mark.parametrize("top", ["", "# fs = 250\n"])
@pytest.mark.parametrize("counter", [10**6, 200])
def test_trials_with_pauses_between_them_are_no_bursts(top, counter):
    lines = [f"{n // 200 * 5 + n % 200 / 250:.3f},{n % counter},{n % 7 / 3}" for n in range(2000)]
    recording = read_recording("\n".join([top + "time (s),counter,Cz", *lines]).encode())
    assert (recording.channels[0].rate, len(recording.segments)) == (250, 10)


def test_a_counter_that_skips_is_reported():
    lines = [f"{n % 256},{n % 7 / 3}" for n in np.r_[0:100, 103:600]]
    recording = read_recording("\n".join(["Sample Index,Cz", *lines]).encode())
    assert says(recording.warnings, "first after sample 100")
