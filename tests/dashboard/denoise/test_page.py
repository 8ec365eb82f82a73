"""The page's script on awkward files and settings. Drawing is tested in the browser."""

import gc
import io
import weakref
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from streamlit.proto.WidgetStates_pb2 import WidgetStates

from esr_core import Cleaning, Settings, read_recording
from esr_core.cleaning import CAUTION
from esr_core.dashboard.denoise import drawers, survey
from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.examples import synthetic_eeg
from esr_core.methods import METHODS
from tests.dashboard.denoise.pages import (
    component_data,
    labelled,
    new_app,
    opened_page,
    press,
    run,
    settled,
    text_of,
    upload_to,
)
from tests.recordings.files import edf, npy, table, timekeeping, wav
from tests.workbench.files import RATE, blinking_eeg, noisy_sine, write_eeg

NOISE = np.random.default_rng(0).normal(size=3000)
FILES = {
    "three samples": npy(NOISE[:3]),
    "flat": npy(np.zeros(500)),
    "a channel all missing": npy(np.array([NOISE * np.nan, NOISE])),
    "huge values": npy(NOISE * 1e60),
    "tiny values": npy(NOISE * 1e-60),
    "sound": wav((NOISE * 1000).astype(np.int16), 44_100),
    "table": table().encode(),
    "gaps": edf(notes=timekeeping([0, 1, 50, 51, 9000]), kind="EDF+D"),
    "no duration": edf(duration=0),
    "not calibrated": edf(first={"low": 1, "high": 1}),
    "only markers": edf(labels=["Status", "Trigger"]),
}


def timed(y):
    return "".join(["time,resp\n", *(f"{n / RATE},{v:.4f}\n" for n, v in enumerate(y))]).encode()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", FILES)
def test_an_awkward_file_is_shown_and_written(kind):
    app, _, upload = opened_page(FILES[kind])
    recording = read_recording(FILES[kind])
    assert not app.error
    channels = component_data(app, "lanes")["channels"]
    assert [each["name"] for each in channels] == list(recording.names)
    if recording.signals:
        press(app, "Prepare")
        _, download = upload.derived["denoise"].made["download"]
        assert read_recording(download.content).names == recording.names


def test_an_unreadable_file_gets_its_reason():
    app, *_ = opened_page(b"")
    assert "empty" in app.error[0].value


def test_a_settings_file_that_the_server_has_dropped_changes_nothing():
    desk = Desk()
    drawers._load_settings(desk, object())
    assert desk == Desk()


def test_the_last_files_widgets_cannot_change_the_next_file():
    app, desk, _ = opened_page(npy(NOISE))
    labelled(app.number_input, "Sampling rate").set_value(100.0)
    app.slider[0].set_value(2.0)
    late_message = run(app)._tree.get_widget_states()
    assert desk.step.reading == {"rate": 100}
    mine = upload_to(app, npy(2 * NOISE))
    app._run(late_message)
    assert not app.exception
    assert (mine.reading, desk.settings) == ({}, Settings())


def test_a_late_message_from_the_examples_page_keeps_the_upload():
    app = run(new_app())
    # A browser tells of a button only when it is pressed.
    states = app._tree.get_widget_states().widgets
    late_message = WidgetStates(widgets=[w for w in states if not w.HasField("trigger_value")])
    mine = upload_to(app, npy(NOISE))
    app._run(late_message)
    desk = app.session_state["denoise-desk"]
    assert app.session_state["upload"] is mine
    assert desk.step.settings is None


def test_a_refused_change_is_told_and_not_made():
    app, desk, _ = opened_page(npy(NOISE), Settings(method="esr"))
    labelled(app.text_input, "β factor").set_value("NaN")
    assert "finite number" in text_of(run(app).toast)
    assert desk.settings == Settings(method="esr")


def test_a_step_that_did_not_apply_is_in_sight(tmp_path):
    app, _, upload = opened_page(write_eeg(tmp_path / "a.edf", blinking_eeg(4)).read_bytes())
    assert "Artefacts were not sought" in text_of(settled(app, upload).caption)


def test_a_spectrum_opens_whole():
    rows = (f"{4000 - n},{y:.3f}\n" for n, y in enumerate(NOISE))
    app, *_ = opened_page("".join(["Wavelength (nm),light\n", *rows]).encode())
    data = component_data(app, "lanes")
    assert [data["view"]["begin"], data["view"]["end"]] == data["extent"]


def test_no_setting_carries_over_to_the_next_file_unless_it_is_asked_for():
    mine = Settings(method="esr", options={"j0": 2}, wavelet="haar", sigma="mad", anonymize=True)
    app, desk, _ = opened_page(timed(noisy_sine()), replace(mine, channels=[], notch=50))
    upload_to(app, timed(noisy_sine(seed=1)))
    assert desk.settings == Settings()
    assert app.code[0].value.endswith("--method adaptive")
    press(app, "Use the last settings")
    assert desk.settings == replace(mine, notch=50)


def test_a_links_settings_serve_the_first_upload_alone():
    app = new_app()
    app.query_params.update(v="1", method="sure", strength="0.5", example="ecg")
    desk = run(app).session_state["denoise-desk"]
    upload_to(app, npy(NOISE))
    assert desk.settings == Settings(method="sure", strength=0.5)
    upload_to(app, npy(2 * NOISE))
    assert desk.settings == Settings()


def test_a_setting_that_a_channel_cannot_take_is_explained_and_the_original_still_shows():
    app, *_ = opened_page(npy(NOISE), Settings(method="esr", options={"j0": 30}))
    assert "j0 is 30" in app.error[0].value
    data = component_data(app, "lanes")
    (lane,) = data["lanes"]
    assert ("original" in lane, "denoised" in lane, data["done"]) == (True, False, 1)


def test_every_method_can_be_picked():
    settings = Settings(method="esr", options={"j0": 2}, band=0.9)
    app, *_ = opened_page(npy(noisy_sine(2)), settings)
    assert {"lower", "upper"} <= component_data(app, "lanes")["focus"].keys()
    for method in METHODS:
        labelled(app.selectbox, "Method").set_value(method)
        assert not run(app).error
        assert f"--method {method}" in app.code[0].value


def test_new_settings_withdraw_the_prepared_download():
    app, _, upload = opened_page(npy(NOISE))
    press(app, "Prepare")
    assert upload.derived["denoise"].made
    app.slider[0].set_value(2.0).run()
    assert not upload.derived["denoise"].made


def test_eeg_opens_cleaned_and_each_step_can_be_turned_off(monkeypatch):
    # As for a long recording, whose repairs are sought behind the first view.
    monkeypatch.setattr(survey, "_SECONDS_AT_ONCE", 10)
    monkeypatch.setattr(survey, "_MOST_CHECKED", 10**5)
    app, desk, upload = opened_page(synthetic_eeg())
    assert desk.settings == Settings(cleaning=Cleaning())
    opened = upload.derived["denoise"]
    assert not opened._search._job.is_running(patience=120)
    assert opened.latest.treatment.found().sentence in text_of(settled(app, upload).markdown)
    assert CAUTION in text_of(app.caption)
    together = labelled(app.toggle, "channels together")
    assert (together.value, together.disabled) == (True, True)
    for box in [box for box in app.checkbox if "-step-" in box.key]:
        box.uncheck()
    off = dict.fromkeys(["noise", "glitches", "repair_channels"], False)
    run(app)
    assert desk.settings.cleaning == Cleaning(artefacts=None, highpass=None, notch=None, **off)


def test_hum_is_named_until_one_click_removes_it():
    y = noisy_sine(20, hertz=3) + noisy_sine(20, hertz=50, noise=0)
    app, desk, upload = opened_page(timed(y), Settings())
    assert "Hum at 50 Hz" in text_of(settled(app, upload).info)
    press(app, "Notch 50 Hz")
    assert desk.settings.notch == 50
    assert "Hum" not in text_of([*settled(app, upload).info, *app.warning])


def test_changing_noise_is_offered_in_one_click_and_drawn():
    t = np.linspace(0, 1, 4096)
    y = 5 * np.sin(12 * t) + np.where(t < 0.7, 0.2, 2) * np.random.default_rng(1).normal(
        size=t.size
    )
    app, desk, upload = opened_page(npy(y))
    press(settled(app, upload), "Let σ change over time")
    assert desk.settings.sigma == "varying"
    assert component_data(app, "figure")["name"] == "noise-level"


def test_a_download_that_ate_a_rhythm_says_so_and_is_not_green():
    app, *_ = opened_page(timed(noisy_sine(30, amplitude=8)), Settings(sigma=200))
    press(app, "Prepare")
    assert not app.success
    # One stands above the traces, and one at the button.
    assert ["rhythm is being eaten" in text_of([each]) for each in app.warning] == [True, True]


def test_many_recordings_share_the_recipe_and_come_back_as_a_zip():
    files = {"a.npy": npy(NOISE), "b.npy": npy(2 * NOISE), "notes.pdf": b"%PDF"}
    app, desk, upload = opened_page(files, Settings(method="sure"))
    assert "notes.pdf" in text_of(app.caption)
    labelled(app.selectbox, "Recording on show").set_value("b.npy")
    press(run(app), "Prepare all 2")
    assert (upload.name, desk.settings.method) == ("b.npy", "sure")
    press(app, "Prepare this one")
    made = upload.derived["denoise"].made
    archive = zipfile.ZipFile(io.BytesIO(made["archive"][1].content))
    assert {"a.npy", "b.npy", "esr-summary.html"} <= set(archive.namelist())
    assert archive.read("b.npy") == made["download"][1].content


@pytest.mark.parametrize("kind", ["table", "gaps", "sound"])
def test_a_closed_file_is_freed_at_once(kind):
    app, _, upload = opened_page(FILES[kind])
    settled(app, upload)
    held = weakref.ref(upload), weakref.ref(upload.read().channels[0])
    del upload
    gc.disable()
    try:
        press(app, "Close this file")
        assert [each() for each in held] == [None, None]
    finally:
        gc.enable()
