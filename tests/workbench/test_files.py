import json
import os
import subprocess
import sys

import edfio
import numpy as np
import pytest

from esr_core import Cleaning, EsrError, Settings, Undo, denoise, denoise_file, read_recording
from esr_core.cli.main import main
from esr_core.workbench.downloads import make_download
from esr_core.workbench.recipes import command_line, plain_name, python_script
from esr_core.workbench.report import ChannelReport, FileReport
from esr_core.workbench.treatment import Treatment
from tests.workbench.files import (
    ELECTRODES,
    HALF_STEP,
    edf_samples,
    noisy_sine,
    write_edf,
    write_eeg,
)

ODD_LABELS = ("a,b", 'say "x"', "$(touch y)", "-'; z #", "a,b")
ESR = Settings(method="esr")


def test_signals_are_denoised_and_the_rest_is_left_alone(tmp_path):
    source = write_edf(tmp_path / "in.edf")
    report = denoise_file(source, tmp_path / "new" / "out.edf")
    before, after = edf_samples(source), edf_samples(tmp_path / "new" / "out.edf")
    np.testing.assert_allclose(after[:2], denoise(before[:2]).signal, atol=HALF_STEP, rtol=0)
    np.testing.assert_array_equal(after[2], before[2])
    assert report.left_alone == {"Status": "a status channel"}
    assert report.channels[0].sigma == pytest.approx(8, rel=0.15)
    assert report.channels[0].kept["alpha"] > 0.9
    assert str(report).startswith("2 of 3 channels denoised, 0 samples clipped")


def test_a_channel_that_is_left_alone_can_be_asked_for(tmp_path):
    source = write_edf(tmp_path / "in.edf")
    denoise_file(source, tmp_path / "out.edf", Settings(method="esr", channels=["status"]))
    changed = (edf_samples(source) != edf_samples(tmp_path / "out.edf")).any(axis=1)
    assert changed.tolist() == [False, False, True]


def test_clipped_samples_are_counted(tmp_path):
    t = np.arange(2560) / 256
    y = np.where(t % 2 < 1, 100.0, -100.0) * (1 - 0.001 * np.random.default_rng(0).random(t.size))
    edfio.Edf([edfio.EdfSignal(y, 256, label="Cz", physical_range=(-100, 100))]).write(
        tmp_path / "a.edf"
    )
    report = denoise_file(
        tmp_path / "a.edf", tmp_path / "b.edf", Settings(method="universal", sigma=30)
    )
    wanted = denoise(edf_samples(tmp_path / "a.edf")[0], method="universal", sigma=30).signal
    assert report.channels[0].clipped == (np.abs(wanted) > 100 + 100 / 65535).sum() > 0
    assert "clipped" in report.messages[0]


def test_warnings_that_differ_only_in_their_figures_are_given_once():
    texts = {"A": "Only 0.2% of 5 is gone.", "B": "Flat.", "C": "Only 1e-05% of 5 is gone."}
    channels = tuple(ChannelReport(name, "", 1, 1, {}, (text,)) for name, text in texts.items())
    assert FileReport(channels, {"D": "a marker channel"}, ()).messages == (
        "A, C: Only 1e-05 to 0.2% of 5 is gone.",
        "B: Flat.",
        "D: Left alone, as a marker channel.",
    )


def test_the_ending_chooses_the_format(tmp_path):
    source = write_edf(tmp_path / "in.edf")
    denoise_file(source, tmp_path / "out.NPY", ESR)
    expected = denoise(edf_samples(source)[0], method="esr").signal
    np.testing.assert_allclose(np.load(tmp_path / "out.NPY")[0], expected, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "settings", "cause"),
    [
        ("out.txt", ESR, "must end in .edf or"),
        ("out.edf", Settings(method="esr", format="csv"), "must end in .csv"),
        ("in.edf", ESR, "is the input"),
        ("out.edf", Settings(method="esr", channels=["Cz"]), "No channel is named 'Cz'"),
        ("out.edf", Settings(method="esr", channels=[]), "No channel is chosen"),
        ("out.edf", Settings(method="esr", options={"j0": 40}), "j0"),
    ],
)
def test_a_refusal_leaves_nothing_behind(tmp_path, name, settings, cause):
    content = write_edf(tmp_path / "in.edf").read_bytes()
    with pytest.raises(EsrError, match=cause):
        denoise_file(tmp_path / "in.edf", tmp_path / name, settings, overwrite=True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [content]


def test_an_existing_file_is_replaced_only_on_request(tmp_path):
    source, output = write_edf(tmp_path / "in.edf"), tmp_path / "out.edf"
    output.write_text("mine")
    with pytest.raises(EsrError, match="exists"):
        denoise_file(source, output, ESR)
    assert output.read_text() == "mine"
    denoise_file(source, output, ESR, overwrite=True)
    assert output.stat().st_size == source.stat().st_size


def odd_edf(path):
    write_edf(path, labels=ODD_LABELS)
    return Settings(
        method="esr",
        strength=0.1 + 0.2,
        sigma=7.5,
        wavelet="sym4",
        boundary="periodic",
        options={"j0": 2, "gamma": 1.5, "beta": {-1: 20.5, 4: 1e3}, "lam_factor": 2.0},
        notch=60,
        channels=[*ODD_LABELS[1:4], "a,b #2"],
        first_samples=1500,
        anonymize=True,
    )


def odd_table(path):
    rows = [f"{value:.3f};{-value:.3f}".replace(".", ",") for value in noisy_sine()]
    path.write_text("\n".join(["-x;y", *rows]))
    reading = {"rate": 173.61, "separator": ";", "decimal": "comma"}
    return Settings(channels=["-x"], reading=reading, format="edf", sigma="per-level")


def odd_eeg(path):
    odd = [f"EEG {label}" for label in ODD_LABELS[:2]]
    write_eeg(path, labels=[*ELECTRODES[:6], *odd])
    undo = [Undo(kind="blink", at=8.5 + 1e-9), Undo(channel="Fp2"), Undo(channel=odd[0])]
    cleaning = Cleaning(highpass=None, notch=50, glitches=False, bad=odd, undo=undo)
    return Settings(method="esr", cleaning=cleaning, anonymize=True)


def words_from_shell(command):
    """What a real shell hands to `esr`."""
    show = f"{sys.executable} -S -c 'import json, sys; print(json.dumps(sys.argv[1:]))'"
    shell = ["sh", "-c", show + command.removeprefix("esr")]
    return json.loads(subprocess.run(shell, capture_output=True, check=True).stdout)


@pytest.mark.skipif(os.name != "posix", reason="The command line is quoted for a POSIX shell.")
@pytest.mark.parametrize(
    ("name", "make"),
    [('-it\'s $(touch x); "é".edf', odd_edf), ("`a` b.txt", odd_table), ("e.edf", odd_eeg)],
)
def test_page_script_command_and_settings_file_agree(tmp_path, monkeypatch, name, make):
    monkeypatch.chdir(tmp_path)
    settings = make(tmp_path / name)
    recording = read_recording((tmp_path / name).read_bytes(), **settings.reading)
    download = make_download(Treatment(recording, settings), name)
    output = tmp_path / download.name

    def taken():
        assert {path.name for path in tmp_path.iterdir()} <= {name, output.name, "s.json"}
        content = output.read_bytes()
        output.unlink()
        return content

    exec(python_script(name, output.name, settings), {})
    assert taken() == download.content
    assert main(words_from_shell(command_line(name, output.name, settings))) == 0
    assert taken() == download.content
    (tmp_path / "s.json").write_text(settings.to_json())
    command = "clean" if settings.cleaning else "denoise"
    assert main([command, f"./{name}", "-o", str(output), "--settings", "s.json"]) == 0
    assert taken() == download.content
    assert b"Secret" not in download.content


@pytest.mark.parametrize(
    ("name", "plain"),
    [
        ("../../a.edf", "a.edf"),
        ("C:\\x\\a.edf", "a.edf"),
        ("a\n\x1b.edf", "a__.edf"),
        ("..", "recording"),
    ],
)
def test_an_uploads_name_is_only_a_name(name, plain):
    assert plain_name(name) == plain
