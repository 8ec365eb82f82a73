"""The wheel holds the whole dashboard, and serves it away from the checkout."""

import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.browser.harness import dashboard

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def test_the_wheel_adds_one_package_and_the_command(unpacked):
    package, information = sorted(unpacked.iterdir())
    assert package.name == "esr_core"
    assert (package / "py.typed").exists()
    assert "esr = esr_core.cli.main:main" in (information / "entry_points.txt").read_text()
    assert "Requires-Dist: streamlit" in (information / "METADATA").read_text(encoding="utf-8")
    for folder in ("pages", "assets", ".streamlit"):
        for path in (ROOT / folder).rglob("*.*"):
            assert path.suffix == ".pyc" or (package / "_app" / path.relative_to(ROOT)).exists()


def test_the_wheel_serves_its_own_copy(unpacked, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(unpacked))
    script = "from esr_core.dashboard import APP_FOLDER; print(APP_FOLDER)"
    found = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert Path(found.strip()) == unpacked / "esr_core" / "_app"
    with dashboard(tmp_path) as server:
        assert build_opener(ProxyHandler({})).open(f"{server.url}/_stcore/health").read() == b"ok"
