"""The page's script without a browser."""

import json

from streamlit.testing.v1 import AppTest

from esr_core.dashboard import APP_FOLDER
from esr_core.dashboard.denoise.desk import Step
from esr_core.dashboard.uploads import Upload


def new_app():
    return AppTest.from_file(str(APP_FOLDER / "pages" / "denoise.py"), default_timeout=120)


def run(app):
    app.run()
    assert not app.exception
    return app


def upload_to(app, content, name="upload.bin"):
    upload = Upload(name, content if isinstance(content, dict) else {name: content})
    app.session_state["upload"] = upload
    run(app)
    return upload


def opened_page(content, settings=None):
    app = new_app()
    upload = upload_to(app, content)
    desk = app.session_state["denoise-desk"]
    if settings:
        desk.step = Step(settings)
        run(app)
    return app, desk, upload


def settled(app, upload):
    """Once the check behind the page has ended."""
    assert not upload.derived["denoise"].latest.check.is_running(patience=120)
    return run(app)


def component_data(app, field):
    sent = [json.loads(each.proto.json) for each in app.get("bidi_component")]
    return next(data for data in sent if isinstance(data, dict) and field in data)


def labelled(widgets, words):
    return next(widget for widget in widgets if words in widget.label.replace("\\", ""))


def press(app, words):
    labelled(app.button, words).click()
    return run(app)


def text_of(elements):
    return " ".join(each.value for each in elements).replace("\\", "").replace("\u2060", "")
