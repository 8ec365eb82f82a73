import csv
from html.parser import HTMLParser
from pathlib import Path

import mne
import numpy as np
import pytest

from esr_core import Cleaning, Settings, clean_eeg
from tests.workbench.files import (
    BLINKS,
    ELECTRODES,
    blinking_eeg,
    edf_samples,
    write_brainvision,
    write_eeg,
)

QUICK = "clean --noise off"


def table(name, delimiter=","):
    with Path(name).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def tags_of(name):
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(Path(name).read_text(encoding="utf-8"))
    return tags


@pytest.mark.parametrize(
    ("flags", "steps"),
    [
        (
            "--artefacts strong --highpass 1 --notch 50",
            {"artefacts": "strong", "highpass": 1, "notch": 50},
        ),
        (
            "--artefacts off --highpass off --notch off",
            dict.fromkeys(["artefacts", "highpass", "notch"]),
        ),
    ],
)
def test_flags_are_the_librarys_options(command, flags, steps):
    before = edf_samples(write_eeg(Path("a.edf")))
    assert command(f"{QUICK} a.edf -o b.edf {flags}")[0] == 0
    expected = clean_eeg(before, 128, labels=ELECTRODES, noise=False, **steps)
    np.testing.assert_allclose(edf_samples("b.edf"), expected.signal, atol=0.008, rtol=0)


def test_with_every_step_off_the_file_is_a_copy(command):
    source = write_eeg(Path("a.edf"))
    steps = ("artefacts", "highpass", "notch", "glitches", "repair-channels", "noise")
    printed = command("clean a.edf -o b.edf " + " ".join(f"--{step} off" for step in steps))[1]
    assert "Nothing was removed" in printed
    assert Path("b.edf").read_bytes() == source.read_bytes()


def test_settings_keep_their_meaning_under_either_command(command):
    write_eeg(Path("a.edf"))
    Path("old.json").write_text('{"version": 1, "method": "esr"}')
    Path("new.json").write_text(Settings(cleaning=Cleaning()).to_json())
    command("denoise a.edf -o b.edf --settings old.json")
    assert "remove only noise" in command("clean a.edf -o c.edf --settings old.json")[1]
    assert Path("b.edf").read_bytes() == Path("c.edf").read_bytes()
    assert "3 blinks" in command("clean a.edf -o d.edf --settings old.json --artefacts careful")[1]
    status, printed = command("denoise a.edf -o e.edf --settings new.json")
    assert (status, "Use esr clean" in printed) == (2, True)


@pytest.mark.parametrize(
    ("flag", "cause"),
    [("--highpass fast", "highpass"), ("--undo 12", "--undo takes"), ("--undo when=2", "when")],
)
def test_a_bad_step_ends_with_status_2(command, flag, cause):
    status, printed = command(f"clean a.edf -o b.edf {flag}")
    assert (status, cause in printed) == (2, True)


def test_the_report_and_the_events_tell_what_was_done(command):
    write_eeg(Path("<i>.edf"), labels=[*ELECTRODES[:7], "EEG <script>"])
    line = f"{QUICK} <i>.edf -o b.edf --report r/r.html --events --undo kind=blink,at=3"
    assert "Removed 2 blinks and drift." in command(line)[1]
    events = table("b.edf.events.tsv", "\t")
    assert [row["status"] for row in events] == ["undone", "removed", "removed"]
    for row, time in zip(events, BLINKS, strict=True):
        assert 0 < time - float(row["onset"]) < float(row["duration"])
        assert (row["trial_type"], row["channels"][:2]) == ("blink", "Fp")
    text, tags = Path("r/r.html").read_text(encoding="utf-8"), tags_of("r/r.html")
    assert all(words in text for words in ("Removed 2 blinks", "K-complex", "EEG &lt;script&gt;"))
    assert not {"script", "i", "link", "img"} & {tag for tag, _ in tags}
    assert all(each["href"].startswith("data:") for tag, each in tags if tag == "a")
    plots = {each["aria-label"] for tag, each in tags if tag == "svg"}
    assert {"Traces before and after", "Spectra before and after"} <= plots


def test_the_worst_files_head_the_summary_also_after_resuming(command):
    write_eeg(Path("in/calm.edf"), blinking_eeg(blinks=()))
    write_eeg(Path("in/restless.edf"))
    Path("in/torn.edf").write_bytes(b"0       broken")
    assert command(f"{QUICK} in -o out")[0] == 1
    first = table("out/esr-summary.csv")
    assert [(row["file"], row["blink"]) for row in first] == [
        ("torn.edf", ""),
        ("restless.edf", "3"),
        ("calm.edf", "0"),
    ]
    assert "0 written, 2 already done" in command(f"{QUICK} in -o out")[1]
    assert table("out/esr-summary.csv") == first
    for count in (2, 0):
        assert f"{count} written" in command(f"{QUICK} in -o out --report out/all.html")[1]
    links = [each["href"] for tag, each in tags_of("out/all.html") if tag == "a"]
    assert links == ["restless.edf.report.html", "calm.edf.report.html"]
    assert all(Path("out", link).is_file() for link in links)
    assert "esr-summary.csv: passed over" in command("info out")[1]


def test_a_summary_never_replaces_another_file(command):
    write_eeg(Path("a.edf"))
    Path("mine.csv").write_text("a,b\n1,2\n")
    assert command(f"{QUICK} a.edf -o out/ --report mine.csv")[0] == 2
    assert command(f"{QUICK} mine.csv -o out/ --report mine.csv --overwrite")[0] == 2
    assert Path("mine.csv").read_text() == "a,b\n1,2\n"


def test_a_folder_run_keeps_sets_together_and_mends_a_broken_one(command):
    write_brainvision(Path("in/deep/a.vhdr"), blinking_eeg())
    for name in ("lone.eeg", "notes.md", ".hidden.edf"):
        Path("in", name).write_text("x")
    status, printed = command(f"{QUICK} in -o out")
    assert (status, "1 written, 0 already done, 0 failed, 3 passed over" in printed) == (0, True)
    assert all(f"{name}: passed over" in printed for name in ("lone.eeg", "notes.md", "hidden.edf"))
    raw = mne.io.read_raw_brainvision("out/deep/a.vhdr", verbose="error")
    assert np.abs(raw.get_data()[0]).max() < 100e-6
    first = {path: path.read_bytes() for path in Path("out/deep").iterdir()}
    assert "1 already done" in command(f"{QUICK} in -o out")[1]
    for lost in ("a.eeg", "a.vhdr"):
        Path("out/deep", lost).unlink()
        assert "1 written" in command(f"{QUICK} in -o out")[1]
        assert {path: path.read_bytes() for path in Path("out/deep").iterdir()} == first
    write_brainvision(Path("in/deep/a.vhdr"), blinking_eeg(seed=1))
    assert "--overwrite" in command(f"{QUICK} in -o out")[1]


def test_companions_among_the_inputs_go_with_their_header(command):
    write_brainvision(Path("in/a.vhdr"), blinking_eeg())
    Path("in/a.eeg").rename("a.eeg")
    assert "a.eeg" in command(f"{QUICK} in/a.vhdr -o b.vhdr")[1]
    assert command(f"{QUICK} a.eeg in/a.vhdr in/a.vmrk -o b.vhdr")[0] == 0
    assert {path.name for path in Path().glob("b.*")} == {"b.vhdr", "b.vmrk", "b.eeg"}
