import asyncio
import gzip
from weakref import WeakKeyDictionary

import numpy as np
import pytest
from starlette.requests import Request
from streamlit.runtime.uploaded_file_manager import DeletedFile

from esr_core import EsrError
from esr_core.dashboard import upload_budget, uploads
from esr_core.dashboard.denoise.examples import example_upload
from esr_core.dashboard.upload_gate import UploadGate, refusal_of
from esr_core.dashboard.uploads import Upload, close_upload, current_upload, keep_upload
from tests.recordings.files import npy, zipped

MEGABYTE = npy(np.zeros(125_000))
HEADER = b"""Brain Vision Data Exchange Header File Version 1.0
[Common Infos]
DataFile=a.eeg
DataFormat=BINARY
DataOrientation=MULTIPLEXED
NumberOfChannels=1
SamplingInterval=4000
[Binary Infos]
BinaryFormat=INT_16
[Channel Infos]
Ch1=Cz,,1,uV
"""


@pytest.fixture
def new_session(monkeypatch):
    """There is room for two uploads of a megabyte."""
    monkeypatch.setenv(upload_budget.VARIABLE, "8")
    monkeypatch.setattr(upload_budget, "_shares", WeakKeyDictionary())

    def start(content=None):
        monkeypatch.setattr("streamlit.session_state", state := {})
        if content:
            keep_upload(Upload("a.npy", {"a.npy": content}))
        return state

    return start


def test_one_upload_past_the_budget_is_refused_and_the_rest_go_on(new_session):
    first, second = new_session(MEGABYTE), new_session(MEGABYTE)
    keep_upload(Upload("again.npy", {"again.npy": MEGABYTE}))
    new_session(npy(np.arange(100.0)))
    small, large = current_upload(), Upload("b.npy", {"b.npy": MEGABYTE})
    with pytest.raises(EsrError, match=r"no room .* needs 3 MB .* leave 2 MB"):
        keep_upload(large)
    assert current_upload() is small
    assert len(second["upload"].read().channels[0]) == 125_000
    first.clear()
    keep_upload(large)
    close_upload()
    new_session(MEGABYTE)


@pytest.mark.parametrize("name", ["a.npy.gz", "a.zip"])
def test_a_packed_file_is_charged_as_unpacked(new_session, name):
    new_session()
    raw = npy(np.zeros(10**6))
    packed = gzip.compress(raw) if name.endswith("gz") else zipped({"a.npy": raw})
    with pytest.raises(EsrError, match=r"needs 24 MB .* this server allows 8 MB"):
        keep_upload(Upload(name, {name: packed}))


def test_files_that_arrive_together_count_before_any_page_sees_them(new_session):
    head = b'--b\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\n'
    body, sizes = head + bytes(5_000_000) + b"\r\n--b--\r\n", {}
    headers = [(b"content-type", b"multipart/form-data; boundary=b")]
    headers.append((b"content-length", b"%d" % len(body)))

    async def store(scope, receive, _):
        async with Request(scope, receive).form() as form:
            sizes[scope["path"][-1]] = form["f"].size
        if scope["path"].endswith("1"):
            await put("2")

    async def receive():
        return {"type": "http.request", "body": body}

    def put(name):
        scope = {"type": "http", "method": "PUT", "path": f"/_stcore/upload_file/s/{name}"}
        return UploadGate(store)({**scope, "headers": headers}, receive, None)

    asyncio.run(put("1"))
    asyncio.run(put("3"))
    assert sizes == {"1": 5_000_000, "2": 0, "3": 5_000_000}
    assert (refusal_of("1"), "no room" in refusal_of("2")) == (None, True)


def test_the_examples_need_no_room(new_session, monkeypatch):
    monkeypatch.setenv(upload_budget.VARIABLE, "0")
    new_session()
    keep_upload(example_upload("ecg"))
    assert current_upload().read().names == ("ECG",)


def test_an_upload_that_the_server_has_dropped_changes_nothing(new_session):
    state = new_session(MEGABYTE)
    state["box"], mine = [DeletedFile("id")], current_upload()
    uploads._take("box")
    assert current_upload() is mine


def test_a_companion_may_follow_its_header():
    header = Upload("a.vhdr", {"a.vhdr": HEADER})
    with pytest.raises(EsrError, match=r"a\.eeg"):
        header.read()
    other = Upload("b.npy", {"b.npy": MEGABYTE})
    assert header.joined_by(other) is other
    both = header.joined_by(Upload("a.eeg", {"a.eeg": np.arange(500, dtype="<i2").tobytes()}))
    np.testing.assert_array_equal(both.read().channels[0].samples, np.arange(500))
