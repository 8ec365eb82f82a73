import json
import pickle

import numpy as np
import pytest

from esr_core import Cleaning, EsrError, Settings, Undo

VERSION_1 = """{
  "version": 1, "method": "esr", "strength": 1.25, "sigma": "per-level", "wavelet": "sym8",
  "boundary": "periodic", "options": {"j0": 3, "gamma": 1.5}, "notch": 50,
  "channels": ["Fp1", "O1"], "first_samples": 4096, "reading": {"rate": 250.0, "decimal": "comma"},
  "format": "edf", "anonymize": true
}"""
VERSION_2 = """{
  "version": 2, "method": "esr", "strength": 1.0, "sigma": "varying", "wavelet": null,
  "boundary": "symmetric", "notch": null, "channels": null, "first_samples": null, "reading": {},
  "options": {"alpha": [0.5, null], "beta": {"-1": 30.0, "7": 45.0}, "lam_factor": 1.5},
  "format": null, "anonymize": false, "joint": false, "band": null,
  "cleaning": {
    "artefacts": "strong", "highpass": 1.0, "notch": "auto", "noise": true, "glitches": false,
    "repair_channels": true, "bad": ["T8"], "undo": [{"kind": "blink", "channel": null, "at": 2.5}]
  }
}"""


def test_a_version_2_file_opens_and_is_written_back_the_same():
    settings = Settings.from_json(VERSION_2)
    undo = [Undo(kind="blink", at=2.5)]
    assert settings.cleaning == Cleaning(
        artefacts="strong", highpass=1, glitches=False, bad=["T8"], undo=undo
    )
    assert settings.options["beta"] == {-1: 30, 7: 45}
    assert json.loads(settings.to_json()) == json.loads(VERSION_2)
    assert pickle.loads(pickle.dumps(settings)) == settings


@pytest.mark.parametrize(
    "new",
    [
        {"cleaning": {}},
        {"joint": True},
        {"band": 0.8},
        {"sigma": "varying"},
        {"method": "esr", "options": {"beta": {-1: 3}}},
        {"method": "esr", "options": {"beta_factor": 2}},
    ],
)
def test_whatever_version_1_cannot_say_makes_version_2(new):
    text = Settings(**new).to_json()
    assert json.loads(text)["version"] == 2
    assert Settings.from_json(text) == Settings(**new) != Settings()


def test_a_notch_beside_cleaning_becomes_the_cleanings():
    assert Settings(notch=50, cleaning=Cleaning()) == Settings(cleaning=Cleaning(notch=50))


def test_a_version_1_file_opens_and_is_written_back_the_same():
    settings = Settings.from_json(VERSION_1)
    assert (settings.notch, settings.channels, settings.options["j0"]) == (50, ("Fp1", "O1"), 3)
    assert json.loads(settings.to_json()) == json.loads(VERSION_1)
    assert pickle.loads(pickle.dumps(settings)) == settings


def test_what_a_file_omits_has_its_default():
    assert Settings.from_json('{"version": 1}') == Settings()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor_opens(encoding):
    assert Settings.from_json(VERSION_1.encode(encoding)) == Settings.from_json(VERSION_1)


def test_equal_settings_have_one_text():
    one = Settings(method="esr", strength=2, options={"j0": np.int64(1), "c": 2.0, "beta": None})
    other = Settings(method="esr", strength=np.float32(2), options={"c": 2.0, "j0": 1})
    assert one.to_json() == other.to_json()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 3}, "version 3"),
        ({"metod": "esr"}, "metod"),
        ({"method": "best"}, "best"),
        ({"strength": -1}, "strength"),
        ({"strength": "1"}, "strength"),
        ({"sigma": "loud"}, "loud"),
        ({"wavelet": "bior2.2"}, "orthogonal"),
        ({"boundary": None}, "boundary"),
        ({"options": {"k": 1}}, "no option 'k'"),
        ({"options": {"j0": [1]}}, "j0"),
        ({"options": []}, "options"),
        ({"notch": 55}, "50 or 60"),
        ({"notch": [50]}, "50 or 60"),
        ({"channels": "Fp1"}, "list of names"),
        ({"first_samples": 0}, "first_samples"),
        ({"reading": {"rate": 0}}, "rate"),
        ({"reading": {"colour": "red"}}, "colour"),
        ({"format": "fif"}, "fif"),
        ({"anonymize": "no"}, "anonymize"),
        ({"options": {"beta": {"fine": 1}}}, "whole numbers"),
        ({"cleaning": "careful"}, "cleaning must"),
        ({"cleaning": {"artifacts": "strong"}}, "artifacts"),
        ({"cleaning": {"undo": [{"kind": "sneeze"}]}}, "sneeze"),
        ({"cleaning": {"notch": 60}}, "Give one"),
        ({"cleaning": {}, "band": 0.9}, "cannot go with cleaning"),
        ({"band": 95}, "between 0 and 1"),
        ({"joint": True}, "joint"),
    ],
)
def test_a_bad_value_is_named(change, cause):
    with pytest.raises(EsrError, match=cause):
        Settings.from_json(json.dumps(json.loads(VERSION_1) | change))


@pytest.mark.parametrize(
    "text", ["", "[]", "{}", "{", b"\xff\xfe\xfd", "[" * 100_000, " " * 2**21], ids=range(7)
)
def test_other_text_is_refused(text):
    with pytest.raises(EsrError, match="settings"):
        Settings.from_json(text)
