import numpy as np

from esr_core import Cleaning, Settings
from esr_core.recordings import recording_from_arrays
from esr_core.workbench.measuring import assess
from esr_core.workbench.treatment import Treatment
from tests.workbench.files import ELECTRODES, RATE, blinking_eeg, noisy_sine

PURE = noisy_sine(20, noise=0.01)
HUM = noisy_sine(20, hertz=60, amplitude=100, noise=0)


def report_on(rows, labels=None, rate=RATE, **settings):
    recording = recording_from_arrays(rows, rate=rate, labels=labels, unit="uV")
    return assess(Treatment(recording, Settings(**settings)))


def test_a_plain_result_is_good_and_gives_the_share_removed():
    verdict = report_on(noisy_sine(20)).verdict
    assert (verdict.level, verdict.details, verdict.remedy) == ("good", (), None)
    # The noise is 64 of a variance of 64 + 450.
    assert verdict.headline in [f"Removed noise: {share}% of the variance." for share in (11, 12)]


def test_almost_nothing_is_said_only_of_the_whole():
    assert report_on(PURE).verdict.headline == "Almost nothing was removed."
    assert "Almost nothing" not in str(report_on(PURE + HUM, notch=60))
    assert "Almost nothing" not in str(report_on([PURE, noisy_sine(20), noisy_sine(20, seed=1)]))


def test_hum_is_named_only_while_it_is_there():
    y = noisy_sine(20) + HUM
    assert report_on(y).verdict.remedy == {"notch": 60}
    assert "but the hum is at 60 Hz" in report_on(y, notch=50).verdict.details[-1]
    assert report_on(y, notch=60).verdict.level == "good"


def test_a_harmed_rhythm_is_a_warning_with_no_advice_to_remove_more():
    report = report_on([PURE, PURE, noisy_sine(20, amplitude=6)], strength=5)
    assert report.verdict.level == "warning"
    assert report.verdict.details[0].startswith("Channel 3: A rhythm is being eaten")
    assert "raise" not in str(report).lower()


def test_blinks_and_drift_are_no_rhythms_but_the_noise_step_can_eat_one():
    rows = blinking_eeg() + 300 * np.sin(np.arange(2560) / 128)
    assert (
        report_on(rows, ELECTRODES, 128, cleaning=Cleaning(), strength=0.5).verdict.level == "good"
    )
    harsh = report_on(rows, ELECTRODES, 128, cleaning=Cleaning(), method="universal", sigma=40)
    assert harsh.verdict.level == "warning"


def test_many_rebuilt_channels_are_a_warning():
    cleaning = Cleaning(noise=False, bad=["F3", "C4", "O1"])
    verdict = report_on(blinking_eeg(), ELECTRODES, 128, cleaning=cleaning).verdict
    assert (verdict.level, verdict.details[0][:28]) == ("warning", "3 of 8 channels were rebuilt")
