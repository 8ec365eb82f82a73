import numpy as np
import pytest

from esr_core.recordings.building import array_channel
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.missing import missing_codes

N = 1200
RNG = np.random.default_rng(0)
NOISE = RNG.normal(0, 20, N)
ROWS = np.arange(N)
WAVE = np.sin(2 * np.pi * ROWS / 400)
HELD = np.repeat(RNG.normal(70, 5, N // 16), 16)


def judged(columns, *, by_values=False):
    channels = [array_channel(np.asarray(y), label, "", 256) for label, y in columns.items()]
    return {channel.label: channel for channel in with_kinds(channels, by_values=by_values)}


LABELS = {
    "eeg": "Fp1.|Fc5.|T10.|C3-M2|FP1-F7|T8-P8-0|EEG Fpz-Cz|EEG T3-LE|EEG.AF3|RAW_TP9|EEG 001|O1|M2"
    "|AFF5h|POL Fz|C4:A1|EEG ACC1",
    "eog": "EOG horizontal|VEOG|hEOG|EOGl|LOC-A2|EEG ROC-REF|E1-M2|E2|EOG061|HL|HR|Vb|LO1|Left eye"
    "|VEOGo|HEOGli|EOGright",
    "ecg": "ECG|ECGL|EKG EKG|EEG EKG1-REF|MLII|aVF|V5",
    "emg": "EMG submental|Chin1-Chin2|EMG aux|LLeg|Leg/R|RAT",
    "resp": "Resp oro-nasal|THOR RES|ABDO RES|Airflow|Chest|Snore",
    "ppg": "PLETH|PPG1",
    "trigger": "STI 014|TRIG2|Trigger|EEG PHOTIC-REF|GATE",
    "marker": "Patient Event|POL $A1|MarkerValueInt",
    "status": "Status|CQ_AF3|EQ.AF3|EEG.RawCq|EEG.Interpolated|DT|VALID",
    "counter": "EEG.Counter|nSeq|CNT|Sample Index",
    "motion": "Accel Channel 0|GYROX|MOT.Q0|MagZ|Chest acc x",
    "trend": "SpO2|HR|Resp rate|Attention|PM.Focus.Scaled|Trend",
    "statistic": "Number of Days|ndays|n_obs|sdev|StdDev|unc|flux_err|yerr|Temp SD|standard error",
    "power": "POW.AF3.Theta|Delta_TP9|lowAlpha|Gamma2",
    "class": "Class|SubjectID|trial",
    "calendar": "Year|month|Decimal Date",
    "signal": "Trial 3|Refractive index|Pulse|position|counts|PM2.5 conc|Interpolated|Temp|EXG1"
    "|Tracking error|SD card voltage|SD1|UNC2",
}


@pytest.mark.parametrize(("kind", "labels"), LABELS.items(), ids=LABELS)
def test_labels_as_files_spell_them(kind, labels):
    channels = judged(dict.fromkeys(["Cz", *labels.split("|")], NOISE.round()))
    found = {label: channels[label].kind for label in labels.split("|")}
    assert found == dict.fromkeys(found, kind)


@pytest.mark.parametrize("label", ["target", "stage", "air quality", "acceleration"])
def test_a_measurement_with_a_suspect_name_is_a_signal(label):
    assert judged({"a": WAVE, label: NOISE})[label].left_alone is None


def test_common_names_are_electrodes_only_in_company():
    plain = judged(dict.fromkeys(["T1", "P2", "O2", "alpha", "beta", "gamma", "V1"], NOISE))
    assert {channel.kind for channel in plain.values()} == {"signal"}
    cap = judged({f"{bank}{n}": NOISE for bank in "ABE" for n in range(1, 17)})
    assert {channel.kind for channel in cap.values()} == {"eeg"}


@pytest.mark.parametrize("label", ["Pulse", "PR", "IBI", "DHR"])
def test_a_held_value_beside_eeg_is_a_trend(label):
    assert judged({"Cz": NOISE, label: HELD})[label].left_alone == "a slow measurement"


NO_SIGNALS = {
    "wraps": ROWS % 16,
    "repeats": ROWS // 2 % 100 + 100,
    "drops": np.cumsum(1 + 3 * (RNG.random(N) < 0.2)) % 256,
    "milliseconds": ROWS * 1000 // 128 % 1000,
    "years": 1900 + ROWS // 12,
    "months": ROWS % 12 + 1,
    "falling axis": 4000 - 0.48 * ROWS,
    "classes": np.repeat(RNG.integers(1, 6, N // 10), 10),
    "shuffled classes": RNG.integers(1, 6, N),
    "pulses": (ROWS % 10 == 0) * (1 + ROWS * 7 % 13),
    "late stamps": np.sort(ROWS + RNG.normal(0, 5, N)),
    "switch": 3.3 * (WAVE > 0),
    "held": HELD,
    "slower stream": np.where(ROWS % 4, np.nan, NOISE),
}
SIGNALS = {
    "coarse": np.round(6 * WAVE + RNG.normal(0, 0.22, N)),
    "coarse volts": 0.04 * np.round(1.2 * WAVE + RNG.normal(0, 0.2, N)),
    "quiet converter": np.round(RNG.normal(512, 0.8, N)),
    "photon counts": RNG.poisson(2, N),
    "noisy sawtooth": np.round(ROWS % 200 * 3 + RNG.normal(0, 2, N)),
    "triangle": np.abs(ROWS % 200 - 100),
    "growth": ROWS + RNG.normal(0, 1, N),
    "sigmoid": np.tanh(ROWS / 200 - 3),
    "slow and coarse": np.round(20 + ROWS / 300 + RNG.normal(0, 0.05, N)),
    "smooth": WAVE,
    "clipped": np.clip(100 * WAVE + NOISE / 5, 0, 50),
    "holed": np.where(RNG.random(N) < 0.4, np.nan, NOISE),
}


@pytest.mark.parametrize("name", NO_SIGNALS | SIGNALS)
def test_values_alone(name):
    channels = judged({"a": NOISE, "b": (NO_SIGNALS | SIGNALS)[name]}, by_values=True)
    assert (channels["b"].left_alone is None) == (name in SIGNALS)


@pytest.mark.parametrize(
    ("columns", "signals"),
    [
        ({"hr": NOISE}, ["hr"]),
        ({"stimulus": NOISE, "n": ROWS}, ["stimulus"]),
        ({"level": HELD, "n": ROWS}, ["level"]),
        ({"accX": NOISE, "accY": WAVE, "label": ROWS // 100}, ["accX", "accY"]),
        ({"Status": ROWS // 100 % 3}, []),
        ({"Cz": np.zeros(N), "accX": NOISE}, []),
        ({"SpO2": NOISE, "HR": WAVE}, []),
    ],
)
def test_a_lone_candidate_is_a_signal(columns, signals):
    channels = judged(columns, by_values=True)
    assert [label for label, channel in channels.items() if not channel.left_alone] == signals


@pytest.mark.parametrize("codes", [(-99.99,), (-32768,), (9999,), (-999, -99.9), (9.96921e36,)])
def test_missing_codes_stand_apart(codes):
    values = np.r_[320 + NOISE, np.nan, codes, codes]
    assert missing_codes(values) == codes
    assert len(missing_codes(values.astype(np.float32).astype(float))) == len(codes)


def test_the_same_numbers_within_a_signal_are_samples():
    assert missing_codes(np.clip(np.round(NOISE * 1000), -32768, 32767)) == ()
    assert missing_codes(np.r_[NOISE * 1.5, -99.99]) == ()
