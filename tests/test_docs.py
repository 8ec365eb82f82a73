"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from esr_core import write_recording
from esr_core.cli.main import main
from esr_core.recordings import recording_from_arrays

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    """Each Python block, and each line of a shell block that runs a batch command, in order."""
    text = page.read_text(encoding="utf-8")
    for language, body in re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S):
        if language == "python":
            yield body
        elif language == "sh":
            lines = re.findall(r"^esr ((?:clean|denoise|info|study) .*)", body, re.M)
            yield from (shlex.split(line, comments=True) for line in lines)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def folder_of_recordings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    alpha = 20 * np.sin(2 * np.pi * 10 * np.arange(2560) / 256)
    samples = alpha + np.random.default_rng(0).normal(0, 8, (4, alpha.size))
    recording = recording_from_arrays(
        samples, rate=256, labels=["Fp1", "Fp2", "O1", "O2"], unit="uV"
    )
    Path("recordings").mkdir()
    for name in ("recording.edf", "recording.csv", "recordings/a.edf", "recordings/b.edf"):
        write_recording(recording, name)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name
)
def test_examples_run(page, folder_of_recordings):
    names = {}
    for example in examples(page):
        if isinstance(example, str):
            exec(compile(example, page.name, "exec"), names)
        else:
            assert main(example) == 0, example


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
