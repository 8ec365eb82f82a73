import signal
import socket
import sys
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest
from streamlit.testing.v1 import AppTest

from esr_core import EsrError
from esr_core.cli import serve
from esr_core.cli.main import main
from esr_core.dashboard import messages
from esr_core.dashboard.explore import upload
from esr_core.dashboard.method_styles import method_style
from esr_core.dashboard.server import SHELL
from esr_core.drawing.text import escape_plotly
from esr_core.methods import METHODS
from tests.browser.harness import dashboard


@pytest.mark.parametrize(
    ("error", "shown"),
    [(EsrError("No *such* file"), "No *such* file"), (KeyError("x"), messages.UNEXPECTED)],
)
def test_a_failing_page_shows_a_sentence(monkeypatch, caplog, error, shown):
    def fail():
        raise error

    monkeypatch.setattr(upload, "for_the_scene", fail)
    app = AppTest.from_file(str(SHELL)).run(timeout=60)
    assert not app.exception
    assert app.error[0].value.replace("\\", "") == shown
    assert ("Unexpected failure" in caplog.text) == (shown == messages.UNEXPECTED)


def test_users_text_is_escaped():
    assert messages.escape_markdown("**a**\n[b](c)") == r"\*\*a\*\* \[b\]\(c\)"
    assert escape_plotly("<b>%{x}&") == "&lt;b&gt;%&#123;x}&amp;"


def test_each_method_has_a_style_of_its_own():
    assert len({method_style(name) for name in METHODS}) == len(METHODS)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_the_server_quietly(tmp_path):
    with dashboard(tmp_path) as server:
        process = psutil.Process(server.pid)
        with build_opener(ProxyHandler({})).open(f"{server.url}/esr/assets/plot.js") as response:
            assert response.headers.get_content_type() == "text/javascript"
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0
    assert "Traceback" not in server.log.read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits")
def test_the_server_makes_room_for_a_classs_connections():
    import resource

    before = resource.getrlimit(resource.RLIMIT_NOFILE)
    try:
        resource.setrlimit(resource.RLIMIT_NOFILE, (256, before[1]))
        serve._allow_many_connections()
        assert resource.getrlimit(resource.RLIMIT_NOFILE)[0] > 7 * 300
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, before)


def test_a_port_that_cannot_be_used_is_reported(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--host", "127.0.0.1", "--port", str(taken.getsockname()[1])]) == 2
    assert "Try another --port" in capsys.readouterr().err
    assert main(["--port", "70000"]) == 2
    assert "from 1 to 65535" in capsys.readouterr().err
