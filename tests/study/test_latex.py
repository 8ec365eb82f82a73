"""Tables fit their pages. TeX itself is the judge, where it is installed."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from esr_core.study import StudyResults, paper_study, plan_study
from esr_core.study.tables import latex_tables

LONG_LABEL = "bams:tuning=fitted:sigma=mad:gamma=2:j0=0:wavelet=sym8"
LARGE = plan_study(
    methods=[LONG_LABEL, "esr", "cv"],
    functions="blocks",
    sizes=[2**power for power in range(4, 16)],
    snrs=[0.001, 0.2, 0.5, 1, 2, 3, 7],
)


def made_up(study):
    """Results as wide as those of the untouched data, and all different."""
    draw = np.random.default_rng(0).uniform
    mse = {run: (7 / run.case.snr) ** 2 * draw(1, 2, study.replications) for run in study.runs}
    return StudyResults(study, mse)


def test_the_papers_tables_stay_whole_in_smaller_type():
    latex = latex_tables(made_up(paper_study()))
    assert latex.count(r"\fontsize{8}") == latex.count(r"\begin{table}") == 6


def test_a_large_table_is_split_and_loses_no_cell():
    results = made_up(LARGE)
    latex = latex_tables(results)
    assert latex.count("Continued.") == latex.count(r"\begin{table}") - 1 > 3
    cells = sorted(map(float, re.findall(r"([\d.]+) \([\d.]+\)", latex)))
    assert cells == pytest.approx(sorted(map(results.amse, LARGE.runs)), abs=5e-4)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
@pytest.mark.parametrize("points", [10, 12])
def test_tex_finds_nothing_too_wide_or_too_tall(tmp_path, points):
    tables = "".join(latex_tables(made_up(each)) for each in (paper_study(), plan_study(), LARGE))
    document = rf"\documentclass[{points}pt]{{article}}\begin{{document}}{tables}\end{{document}}"
    (tmp_path / "a.tex").write_text(document)
    command = ["pdflatex", "-interaction=nonstopmode", "a.tex"]
    log = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    assert not re.findall("Overfull.*|Float too large.*", log)
