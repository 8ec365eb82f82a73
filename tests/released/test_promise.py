"""Programs and stored files of each release keep working, with the same numbers."""

import json
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from esr_core import Settings, denoise_file
from esr_core.cli.main import main
from esr_core.dashboard.live.service import SCENES
from esr_core.methods import METHODS
from esr_core.study import read_results, run_study
from tests.dashboard.test_scenes import ask, readouts
from tests.released.surface import describe, flags
from tests.workbench.files import HALF_STEP, edf_samples


@pytest.fixture(params=sorted(Path(__file__).parent.glob("[0-9]*")), ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture
def promise(release):
    return json.loads((release / "promise.json").read_text(encoding="utf-8"))


def check_old_calls_work(old, new, where):
    in_order = [argument for argument in old if argument[1].startswith("POSITIONAL")]
    assert new[: len(in_order)] == in_order, where
    assert not [argument for argument in old if argument not in new], where
    for name, kind, default in new:
        is_optional = default is not None or kind.startswith("VAR")
        assert is_optional or [name, kind, default] in old, f"{where} now needs {name}"


def test_public_names_stay_where_they_are_and_take_the_same_calls(promise):
    for path, old in promise["names"].items():
        package, _, name = path.rpartition(".")
        value = getattr(import_module(package), name)
        new = describe(value)
        if "holds" in old:
            assert set(old["holds"]) <= set(new["holds"]), path
            continue
        assert getattr(import_module(old["module"]), name) is value
        check_old_calls_work(old["arguments"], new["arguments"], path)
        for member, arguments in old["members"].items():
            check_old_calls_work(arguments, new["members"][member], f"{path}.{member}")


def test_flags_and_their_choices_stay(promise):
    for command, old in promise["flags"].items():
        new = flags(command)
        for flag, choices in old.items():
            assert not new[flag] or set(choices) <= set(new[flag]), flag


def test_methods_and_their_options_stay(promise):
    for name, options in promise["methods"].items():
        assert set(options) <= set(METHODS[name].options)


def test_links_keep_their_parameters_and_numbers(promise):
    for scene, parameters in promise["link parameters"].items():
        assert set(parameters) <= set(SCENES[scene].fields)
    for scene, link, numbers in promise["links"]:
        picture = ask(link, scene=scene)
        shown = readouts(picture)
        assert picture["notices"] == []
        assert {label: shown[label] for label in numbers} == pytest.approx(numbers, rel=1e-6), link


@pytest.mark.parametrize("name", ["esr", "default"])
def test_a_settings_file_gives_the_same_samples(release, name, tmp_path):
    source, stored = release / "recording.edf", release / f"{name}.json"
    denoise_file(source, tmp_path / "a.edf", Settings.from_json(stored.read_text()))
    assert main(["denoise", str(source), f"-o{tmp_path / 'b.edf'}", f"--settings={stored}"]) == 0
    assert (tmp_path / "a.edf").read_bytes() == (tmp_path / "b.edf").read_bytes()
    # Another processor may round a sample the other way.
    now, then = edf_samples(tmp_path / "a.edf"), edf_samples(release / f"{name}.edf")
    np.testing.assert_allclose(now, then, atol=2 * HALF_STEP, rtol=0)


def test_settings_files_open_whole(release):
    for stored in set(release.glob("*.json")) - {release / "promise.json"}:
        again = json.loads(Settings.from_json(stored.read_text()).to_json())
        assert again.items() >= json.loads(stored.read_text()).items(), stored.name


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("*/study*.csv")))
def test_a_stored_study_opens_and_runs_again_to_the_same_numbers(path):
    stored = read_results(path)
    again = run_study(stored.study)
    assert len(stored.mse) == 6
    for run, errors in stored.mse.items():
        np.testing.assert_allclose(again.mse[run], errors, rtol=1e-9)
