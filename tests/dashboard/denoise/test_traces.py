from dataclasses import replace

import numpy as np
import pytest

from esr_core.dashboard.denoise.traces import time_span, usual_range, window_of
from esr_core.recordings import Segment, recording_from_arrays


def channel_of(y, rate=100, segments=None):
    channel = recording_from_arrays(y, rate=rate).channels[0]
    return replace(channel, segments=segments) if segments else channel


def drawn(channel, begin, end, bins=100):
    window = window_of(channel, begin, end, bins)
    return window.times, window.reduce(channel.read(window.start, window.stop))


@pytest.mark.parametrize("size", [301, 1000, 99_991])
@pytest.mark.parametrize("rate", [None, 173.61])
def test_every_spike_survives_near_its_own_time(size, rate):
    y = np.zeros(size)
    places = np.linspace(0, size - 1, 23).astype(int)
    y[places] = (1 + np.arange(23)) * (-1) ** np.arange(23)
    y[places[:-1] + 1] = np.nan
    channel = channel_of(y, rate)
    begin, end = time_span(channel)
    times, points = drawn(channel, begin, end)
    assert points.size == 200
    for place in places:
        assert abs(times[points == y[place]][0] - place / (rate or 1)) <= end / 100


def test_a_close_zoom_gives_the_samples_themselves():
    times, points = drawn(channel_of(np.arange(400_000.0)), 3000, 3000.05)
    np.testing.assert_array_equal(points, np.arange(299_999, 300_006))
    np.testing.assert_allclose(times, points / 100)


@pytest.mark.parametrize("bins", [50, 1000])
def test_a_gap_in_time_breaks_the_line(bins):
    y = np.repeat([1.0, 2.0], 500)
    channel = channel_of(y, segments=(Segment(0, 0, 500), Segment(20, 500, 1000)))
    times, points = drawn(channel, *time_span(channel), bins)
    assert times[points == 1].max() < 5
    assert times[points == 2].min() >= 20
    assert np.isnan(points[np.flatnonzero(points == 1)[-1] + 1])


def test_the_usual_range_ignores_an_artefact_but_finds_a_lone_pulse():
    y = np.tile([0.0, 3.0], 5000)
    y[5000] = 1000
    assert usual_range(channel_of(y), 100) == 3
    assert usual_range(channel_of(np.eye(1, 10_000, 777)[0]), 100) == 1
