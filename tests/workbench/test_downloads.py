import csv
import io
import zipfile

import numpy as np

from esr_core import Cleaning, Settings, denoise_file, read_recording
from esr_core.workbench.downloads import make_archive, make_download
from esr_core.workbench.plots import Trace, traces_plot
from esr_core.workbench.treatment import Treatment
from tests.workbench.files import blinking_eeg, write_brainvision, write_eeg

QUICK = Settings(cleaning=Cleaning(noise=False))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_set_with_a_band_comes_as_one_zip_of_the_scripts_files(tmp_path):
    source = write_brainvision(tmp_path / "a.vhdr", blinking_eeg()[:2])
    settings = Settings(method="esr", band=0.9)
    download = make_download(Treatment(read_recording(contents(tmp_path)), settings), "a.vhdr")
    denoise_file(source, tmp_path / "out" / "a_denoised.vhdr", settings)
    assert download.name == "a_denoised.zip"
    assert len(members(download.content)) == 9
    assert members(download.content) == contents(tmp_path / "out")


def test_many_uploads_come_back_as_a_zip_with_the_summary(tmp_path):
    write_brainvision(tmp_path / "a.vhdr", blinking_eeg())
    write_eeg(tmp_path / "=b.edf")
    uploads = contents(tmp_path) | {"c.edf": b"0       broken", "notes.md": b"Notes"}
    shares = []
    archive = make_archive(uploads, QUICK, shares.append)
    for name in ("a.vhdr", "=b.edf"):
        denoise_file(tmp_path / name, tmp_path / "out" / name, QUICK)
    files = members(archive.content)
    assert contents(tmp_path / "out").items() <= files.items()
    assert {"a.vhdr.report.html", "a.vhdr.events.tsv"} <= files.keys()
    assert Settings.from_json(files["esr-settings.json"]) == QUICK
    rows = list(csv.DictReader(io.StringIO(files["esr-summary.csv"].decode("utf-8-sig"))))
    assert (rows[0]["file"], rows[0]["verdict"]) == ("c.edf", "failed")
    assert {row["file"]: row["blink"] for row in rows[1:]} == {"a.vhdr": "3", "'=b.edf": "3"}
    assert list(archive.passed_over) == ["notes.md"]
    assert shares == sorted(shares) != []


def test_a_report_shrinks_an_original_whose_hum_would_hide_the_rows():
    t = np.arange(2000) / 200
    brain, hum = 10 * np.sin(2 * np.pi * 10 * t), 300 * np.sin(2 * np.pi * 50.3 * t)
    quiet, loud = (
        traces_plot([Trace("Cz", "uV", t, brain + share * hum, brain)], (), "") for share in (0, 1)
    )
    # The row is 1.5 times the brain's 20 µV, and the original needs 1.3 times its 600.
    assert "grey shrunk 26×" in loud
    assert "shrunk" not in quiet
