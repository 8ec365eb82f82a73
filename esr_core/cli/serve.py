"""`esr`: open the dashboard."""

import argparse
import gc
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from esr_core.dashboard import APP_FOLDER
from esr_core.errors import EsrError

_USUAL_PORTS = range(8501, 8601)
_EVERY_INTERFACE = ("0.0.0.0", "::")
_OPEN_FILES = 8192


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, metavar="N", help="default: the first free port from 8501"
    )
    parser.add_argument(
        "--host",
        default="localhost",
        metavar="H",
        help="address to listen on (default: localhost); 0.0.0.0 serves a class",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> int:
    host = arguments.host
    port = _free_port(host, arguments.port)
    opens_browser = sys.stdout.isatty() and not arguments.no_browser
    threading.Thread(target=_announce, args=(host, port, opens_browser), daemon=True).start()

    _allow_many_connections()
    streamlit = _load_dashboard()
    from click import Abort

    flags = [f"--server.address={host}", f"--server.port={port}", "--logger.hideWelcomeMessage=1"]
    # Ctrl+C is the usual way to stop, and Streamlit's command line reports it as an Abort.
    with suppress(Abort):
        streamlit(["run", str(APP_FOLDER / "app.py"), *flags], standalone_mode=False)
    return 0


def _allow_many_connections() -> None:
    """A browser opens seven, and a process may start with room for only 256 open files."""
    if sys.platform != "win32":
        import resource

        now, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if most == resource.RLIM_INFINITY else min(most, _OPEN_FILES)
        if now != resource.RLIM_INFINITY and now < wanted:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


def _load_dashboard() -> Callable[..., object]:
    """Streamlit's own command, found as a shell would find it."""
    from importlib.metadata import distribution

    # Modules live for ever, so looking among them for garbage, now or later, only costs time.
    gc.disable()
    try:
        command: Callable[..., object] = distribution("streamlit").entry_points["streamlit"].load()
        for name in ("uvicorn", "esr_core.dashboard.server"):
            import_module(name)
        gc.freeze()
        return command
    finally:
        gc.enable()


def _free_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 2**16:
        raise EsrError(f"--port must be from 1 to 65535, not {wanted}.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        try:
            socket.create_server((host, port), family=family).close()
        except OSError as error:
            reason = error.strerror
        else:
            return port
    raise EsrError(f"Cannot listen on {host}, port {port}: {reason}. Try another --port or --host.")


def _announce(host: str, port: int, opens_browser: bool) -> None:
    """Print the address once the server answers."""
    local = "localhost" if host in _EVERY_INTERFACE else host
    while True:
        try:
            socket.create_connection((local, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.05)
    address = f"http://[{local}]:{port}" if ":" in local else f"http://{local}:{port}"
    print(f"The dashboard is at {address}  (Ctrl+C stops it)", flush=True)
    if host in _EVERY_INTERFACE:
        print(f"Others on your network can open http://{socket.gethostname()}:{port}", flush=True)
    if opens_browser:
        webbrowser.open(address)
