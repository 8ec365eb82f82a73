"""The notebooks run from top to bottom, show what they say, and are stored without outputs."""

import ast
import json
import re
from pathlib import Path

import numpy as np
import pytest

from esr_core import read_recording

FOLDER = Path(__file__).parents[1] / "notebooks"


def cells_of(name, kind):
    cells = json.loads((FOLDER / name).read_text(encoding="utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == kind]


def run(name):
    """The notebook's variables. As in Jupyter, a cell's last expression is rendered."""
    names = {}
    for cell in cells_of(name, "code"):
        code = ast.parse("".join(cell["source"]))
        last = code.body.pop().value if isinstance(code.body[-1], ast.Expr) else ast.Constant(None)
        exec(compile(code, name, "exec"), names)
        shown = eval(ast.unparse(last), names)
        if hasattr(shown, "to_plotly_json"):
            assert json.loads(shown.to_json())["data"]
        elif shown is not None:
            assert "<table" in shown._repr_html_()
    return names


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_paper_notebook_denoises_and_compares():
    names = run("paper.ipynb")
    # The noise has a variance of 49.
    assert names["error"] < 49 / 4
    assert names["table"].shape == (16, 3)


def test_the_cleaning_notebook_removes_all_blinks_but_the_one_taken_back():
    names = run("cleaning.ipynb")
    assert [event.kind for event in names["result"].events] == ["blink"] * 7
    fp1 = read_recording(names["cleaned"]).channels[0].samples
    first, *others = (np.mean(fp1[256 * at - 8 : 256 * at + 8]) for at in (2, 7, 16, 24))
    assert first > 100
    assert np.abs(others).max() < 30


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("*.ipynb")))
def test_a_notebook_has_no_outputs_and_no_dead_link(name):
    assert not any(cell["outputs"] or cell["execution_count"] for cell in cells_of(name, "code"))
    text = "".join("".join(cell["source"]) for cell in cells_of(name, "markdown"))
    assert all((FOLDER / path).exists() for path in re.findall(r"\]\((\.\./.*?)\)", text))
