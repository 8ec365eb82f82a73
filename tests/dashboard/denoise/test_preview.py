from dataclasses import replace

import numpy as np
import pytest
import pywt

from esr_core import Settings, read_recording
from esr_core.dashboard.denoise import preview as preview_module
from esr_core.dashboard.denoise.examples import real_ecg, synthetic_eeg
from esr_core.dashboard.denoise.preview import Preview
from esr_core.recordings import recording_from_arrays
from esr_core.workbench.channels import clean
from esr_core.workbench.effect import measure_effect
from tests.workbench.files import RATE, noisy_sine


@pytest.mark.parametrize("method", ["adaptive", "esr"])
def test_a_preview_is_the_download_wherever_it_looks(method, monkeypatch):
    monkeypatch.setattr(preview_module, "_MOST_SAMPLES_KEPT", 100_000)
    rows = np.array([noisy_sine(600), noisy_sine(600, seed=1)])
    rows[0, 70_000:70_300] = np.nan
    recording, settings = recording_from_arrays(rows, rate=RATE), Settings(method=method, notch=50)
    whole = [clean(channel, settings).samples for channel in recording.channels]
    preview = Preview(recording, settings)
    for index, start in [(0, 0), (0, 2560), (1, 151_040), (0, 69_000)]:
        window = preview.window(index, start, start + 2560)
        np.testing.assert_array_equal(window.samples, whole[index][start : start + 2560])
    assert preview.serves(recording, replace(settings, format="npy", channels=["x"]))
    assert not preview.serves(recording, replace(settings, strength=2))


def test_the_examples_open_and_the_default_eats_no_rhythm_of_theirs():
    np.testing.assert_array_equal(read_recording(real_ecg()).channels[0].samples, pywt.data.ecg())
    for channel in read_recording(synthetic_eeg()).channels[:4]:
        effect = measure_effect(channel, clean(channel, Settings()))
        assert effect.sigma == pytest.approx(8, rel=0.1)
        assert effect.warnings == ()
