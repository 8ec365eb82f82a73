"""What Streamlit has no public name for. If a release moves one, the dashboard goes without."""

from contextlib import suppress
from importlib import import_module


def stay_off_the_internet() -> None:
    """Streamlit would ask an outside service for this machine's address on a foreign origin."""
    with suppress(ImportError):
        vars(import_module("streamlit.net_util"))["get_external_ip"] = lambda: None


def forget_upload(file_id: str) -> None:
    """Streamlit would keep every upload until the session ends."""
    with suppress(ImportError, AttributeError, TypeError):
        context = import_module("streamlit.runtime.scriptrunner").get_script_run_ctx()
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)
