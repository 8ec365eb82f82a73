"""Small files in the layouts of real devices, with made-up samples."""

import json

import numpy as np

N = 600
Y = np.random.default_rng(3).normal(0, 20, (16, N)).round(2)
COUNTS = np.round(Y * 1000)
UNIX = 1_700_000_000


def text(top, row, bottom="", separator=","):
    """`row(n)` gives the cells of sample n."""
    lines = (separator.join(map(str, row(n))) for n in range(N))
    return (top + "\n".join(lines) + "\n" + bottom).encode()


def _brainflow(count, width, rate, repeats=1):
    def row(n):
        cells = [n // repeats % 100, *Y[:count, n], *Y[::-1][: width - count - 3, n]]
        return [f"{cell:.6f}" for cell in (*cells, UNIX + n // 12 * 12 / rate * 1.006, 0)]

    return text("", row, separator="\t")


def _labchart():
    top = (
        "Interval=\t0.01 s\nExcelDateTime=\t4.53525e+004\t3/1/2024 12:00:00\n"
        "TimeFormat=\tStartOfBlock\nChannelTitle=\tPulse\tVolume\nRange=\t2.0 V\t5.0 V\n"
        "UnitName=\t*\tL\nTopValue=\t*\t6.5\n"
    )
    rows = [f"{n % 200 / 100}\t{Y[0, n]}\t{Y[1, n]}" + "\t#* drug" * (n == 250) for n in range(N)]
    return "".join(top * (n % 200 == 0) + row + "\n" for n, row in enumerate(rows)).encode()


def _opensignals():
    devices = {
        name: {
            "position": position,
            "sampling rate": 1000,
            "column": ["nSeq", "O1", "O2", *labels],
            "label": labels,
            "sensor": sensors,
        }
        for name, position, labels, sensors in [
            ("b", 1, ["A4", "A5"], ["EEGBIT", "ACC"]),
            ("a", 0, ["A2"], ["ECG"]),
        ]
    }
    top = f"# OpenSignals Text File Format\n# {json.dumps(devices)}\n# EndOfHeader\n"
    return text(top, lambda n: [n % 16, 0, 0, Y[0, n], n % 16, 0, 0, *Y[1:3, n], ""], "", "\t")


def _tektronix(n):
    side = ["Record Length,600", "Sample Interval,4e-3", ",", "Source,CH2", "Vertical Units,V"]
    return [side[n] if n < len(side) else ",", "", f"{n / 250 - 1:.3f}", Y[0, n], ""]


def _exg(count):
    return [f"EXG Channel {number}|uV|eeg" for number in range(count)]


_UNICORN = [f"EEG {number}|uV|eeg" for number in range(1, 9)]
_JASCO_FOOTER = "\n[Measurement]\n" + "".join(f"Setting {chr(65 + n)}\t{n}.5\n" for n in range(45))

# The file, its rate, and the label, unit and kind of each signal. Their samples are Y's first rows.
DEVICES = {
    "openbci ganglion": (
        text(
            "%OpenBCI Raw EEG Data\n%Sample Rate = 200.0 Hz\n",
            lambda n: [
                n % 201,
                *Y[:7, n],
                f"09:00:{n // 100 / 2 + n % 100 // 20 / 1e3:06.3f}",
                UNIX * 1000 + n // 100 * 500,
            ],
        ),
        200,
        _exg(4),
    ),
    "openbci card": (text("", lambda n: [n % 256, *Y[: 8 if n % 10 else 11, n]]), 250, _exg(8)),
    "brainflow ganglion": (_brainflow(4, 15, 200, repeats=2), 200, _exg(4)),
    "brainflow cyton": (_brainflow(8, 24, 250), 250, _exg(8)),
    "brainflow daisy": (_brainflow(16, 32, 125), 125, _exg(16)),
    "emotiv testbench": (
        text(
            "title:a, sampling:128, labels:COUNTER AF3 O1 RAW_CQ GYROX TIME_STAMP_ms, chan:6\n",
            lambda n: [n % 128, *Y[:4, n], n * 1000 // 128 % 1000],
        ),
        128,
        ["AF3|uV|eeg", "O1|uV|eeg"],
    ),
    "emotivpro": (
        text(
            "title:a, sampling rate:eeg_128;mot_32\n"
            "Timestamp,EEG.Counter,EEG.Pz,EEG.FC5,EEG.RawCq,MOT.Q0,POW.Pz.BetaL\n",
            lambda n: [UNIX + n / 128, n % 128, *Y[:3, n], *(("", "") if n % 4 else Y[3:5, n])],
        ),
        128,
        ["EEG.Pz|uV|eeg", "EEG.FC5|uV|eeg"],
    ),
    "unicorn": (text("", lambda n: [*Y[:14, n], 60, n + 1, 1]), 250, _UNICORN),
    "unicorn recorder": (
        text(
            "".join(f"EEG {n}," for n in range(1, 9)) + "ACC X,BAT,CNT,VALID,DT\n",
            lambda n: [*Y[:9, n], 60, n + 1, 1, abs(Y[9, n])],
        ),
        250,
        _UNICORN,
    ),
    "neuroelectrics": (
        text("", lambda n: [*COUNTS[:11, n].astype(int), 0, UNIX * 1000 + 2 * n], "", "\t"),
        500,
        [f"Channel {number}|nV|eeg" for number in range(1, 9)],
    ),
    "opensignals": (_opensignals(), 1000, ["A2||ecg", "A4||eeg"]),
    "empatica": (
        text(f"{UNIX}.0, {UNIX}.0\n32.0, 32.0\n", lambda n: Y[:2, n]),
        32,
        ["Channel 1||signal", "Channel 2||signal"],
    ),
    "acqknowledge": (
        text(
            "a.acq\n0.5 msec/sample\n2 channels\nEMG, arm\nmV\nForce\nkg\n"
            "min\tCH1\tCH2\t\n\t600\t600\t\n",
            lambda n: [f"{n / 120_000:.6g}", *Y[:2, n], ""],
            separator="\t",
        ),
        2000,
        ["EMG, arm|mV|emg", "Force|kg|signal"],
    ),
    "labchart": (_labchart(), 100, ["Pulse|V|signal", "Volume|L|signal"]),
    "tektronix": (text("", _tektronix), 250, ["CH2|V|signal"]),
    "rigol": (
        text("X,CH1,Start,Increment,\nSequence,Volt,-1e-3,2e-5\n", lambda n: [n, Y[0, n], ""]),
        50_000,
        ["CH1|Volt|signal"],
    ),
    "jasco": (
        text(
            "TITLE\t\nXUNITS\tNANOMETERS\nYUNITS\tABSORBANCE\nFIRSTX\t800.5\nNPOINTS\t600\n"
            "MAXY\t3.5\nXYDATA\n",
            lambda n: [800.5 - n, Y[0, n]],
            _JASCO_FOOTER,
            "\t",
        ),
        None,
        ["ABSORBANCE||signal"],
    ),
}
