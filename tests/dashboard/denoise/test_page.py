"""The page's script on awkward files and settings. Drawing is tested in the browser."""

import gc
import json
import weakref

import numpy as np
import pytest
from streamlit.runtime.uploaded_file_manager import DeletedFile
from streamlit.testing.v1 import AppTest

from esr_core import Settings, read_recording
from esr_core.dashboard import APP_FOLDER
from esr_core.dashboard.denoise import controls, lanes, source
from esr_core.dashboard.denoise.desk import Desk, File, Opened, example_file
from esr_core.methods import METHODS
from tests.recordings.files import edf, npy, table, timekeeping, wav
from tests.workbench.files import noisy_sine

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


def opened_page(content, settings=None, *, preset=False):
    app = AppTest.from_file(str(APP_FOLDER / "pages" / "denoise.py"), default_timeout=60)
    desk = app.session_state["denoise-desk"] = Desk(File("upload.bin", content))
    desk.adopt(settings or Settings())
    app.session_state["denoise-preset"] = preset
    app.run()
    assert not app.exception
    return app, desk


def viewer_data(app):
    sent = [json.loads(each.proto.json) for each in app.get("bidi_component")]
    return next(data for data in sent if "lanes" in data)


def prepare(app):
    next(button for button in app.button if "Prepare" in button.label).click().run()
    assert not app.exception


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", FILES)
def test_an_awkward_file_is_shown_and_written(kind):
    app, desk = opened_page(FILES[kind])
    recording = read_recording(FILES[kind])
    assert not app.error
    assert [each["name"] for each in viewer_data(app)["channels"]] == list(recording.names)
    if recording.signals:
        prepare(app)
        assert read_recording(desk.open().output.content).names == recording.names


def test_an_unreadable_file_gets_its_reason():
    app, _ = opened_page(b"")
    assert "empty" in app.error[0].value


@pytest.mark.parametrize("on_change", [source._take_upload, controls._load_settings])
def test_an_upload_that_the_server_has_dropped_changes_nothing(on_change, monkeypatch):
    monkeypatch.setattr("streamlit.session_state", {"upload": DeletedFile("id")})
    file, settings = File("mine.npy", npy(NOISE)), Settings(strength=2)
    desk = Desk(file, settings, settings)
    on_change(desk, "upload")
    assert desk == Desk(file, settings, settings)


@pytest.mark.parametrize("last", [example_file("Real ECG"), File("last.npy", npy(NOISE))])
def test_the_last_files_widgets_cannot_undo_an_upload(last):
    app, desk = opened_page(npy(NOISE))
    desk.load(last)
    desk.set_reading("rate", 100.0)
    late_message = app.run()._tree.get_widget_states()
    desk.load(mine := File("mine.npy", npy(2 * NOISE)))
    app.run()._run(late_message)
    assert not app.exception
    assert desk.file is mine
    assert not desk.base.reading


def test_a_setting_that_a_channel_cannot_take_is_explained_and_the_original_still_shows():
    app, _ = opened_page(npy(NOISE), Settings(method="esr", options={"j0": 30}))
    assert "j0 is 30" in app.error[0].value
    (lane,) = viewer_data(app)["lanes"]
    assert ("original" in lane, "denoised" in lane, lane["pending"]) == (True, False, False)


def test_every_method_can_be_picked():
    app, desk = opened_page(npy(noisy_sine(2)), Settings(method="esr", options={"j0": 2}))
    for method in METHODS:
        app.selectbox(desk.key("method")).set_value(method).run()
        assert not app.exception
        assert not app.error
        assert f"--method {method}" in app.code[0].value


def test_new_settings_withdraw_the_prepared_download():
    app, desk = opened_page(npy(NOISE))
    prepare(app)
    assert desk.open().output is not None
    app.slider[0].set_value(2.0).run()
    assert desk.open().output is None


def test_slow_lanes_arrive_over_several_turns(monkeypatch):
    monkeypatch.setattr(lanes, "_SECONDS_A_TURN", 0)
    opened = Opened(read_recording(npy(NOISE.reshape(3, -1))), {}, None)
    view, waiting = lanes.View(0, 1000, top=0, lanes=3, focus=1), []
    for _ in range(3):
        gathered, _ = lanes.gather_lanes(opened, view, Settings())
        waiting.append([index for index, lane in gathered.items() if lane["pending"]])
    assert waiting == [[0, 2], [2], []]


@pytest.mark.parametrize("kind", ["table", "gaps", "sound"])
def test_a_closed_file_is_freed_at_once(kind):
    desk = Desk(File("upload.bin", FILES[kind]))
    lanes.gather_lanes(desk.open(), lanes.View(0, 0.05, top=0, lanes=1, focus=0), Settings())
    channel = weakref.ref(desk.open().recording.channels[0])
    gc.disable()
    try:
        desk.load(example_file("Real ECG"))
        assert channel() is None
    finally:
        gc.enable()
