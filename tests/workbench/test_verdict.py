import numpy as np

from esr_core import Cleaning, Settings
from esr_core.cleaning import Event
from esr_core.recordings import recording_from_arrays
from esr_core.workbench.cleaned import Cleaned
from esr_core.workbench.effect import measure_effect
from esr_core.workbench.findings import Findings
from esr_core.workbench.grouping import is_eeg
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


def test_sharp_blinks_that_leave_no_quiet_seconds_are_no_beta_rhythm():
    t = np.arange(10 * RATE) / RATE
    blinks = sum(np.exp(-(((t - at) / 0.035) ** 2)) for at in (1.5, 4.3, 7.9))
    rest = np.random.default_rng(0).normal(0, 3, t.size)
    channel = recording_from_arrays(rest + 400 * blinks, rate=RATE).channels[0]
    events = tuple(Event(at - 0.7, 1.4, "blink", ("Fp1",)) for at in (1.5, 4.3, 7.9))
    assert not measure_effect(channel, Cleaned(0, rest, 0), Findings(events)).warnings


def test_eeg_by_its_looks_alone_gets_a_note_and_volts_are_no_eeg():
    rows = blinking_eeg()
    report = report_on(rows, None, 128, cleaning=Cleaning(noise=False))
    assert report.verdict.details[0].startswith("No label says that this is EEG")
    for unit, scale, expected in ("V", 1e-6, True), ("V", 0.1, False), ("", 0.1, True):
        assert is_eeg(recording_from_arrays(scale * rows, rate=128, unit=unit)) == expected
