import re
from pathlib import Path

from tests.workbench.files import noisy_sine, write_edf


def cells(printed):
    return [re.split(r"\s{2,}", line.strip()) for line in printed.splitlines() if line[:2] == "  "]


def test_each_channel_is_listed_with_what_would_happen_to_it(command):
    write_edf(Path("a.edf"), labels=["Fp1", "ECG", "Status"])
    status, printed = command("info a.edf")
    assert (status, list(Path().iterdir())) == (0, [Path("a.edf")])
    assert cells(printed) == [
        ["Channel", "Kind", "Rate", "Unit", "esr denoise", "esr clean", "Why"],
        ["Fp1", "EEG", "256 Hz", "uV", "yes", "yes", "cleaned as EEG"],
        ["ECG", "ECG", "256 Hz", "uV", "yes", "no", "an ECG channel"],
        ["Status", "status", "256 Hz", "uV", "no", "no", "a status channel"],
    ]


def test_reading_options_apply_and_a_bad_file_does_not_stop_the_rest(command):
    Path("t.csv").write_text("\n".join(["load (Pa)", *map(str, noisy_sine())]))
    assert "--rate" in command("info t.csv")[1]
    status, printed = command("info missing.csv t.csv --rate 20")
    assert (status, "missing.csv: failed" in printed) == (1, True)
    assert cells(printed)[1] == ["load", "signal", "20 Hz", "Pa", "yes", "a signal to denoise"]
