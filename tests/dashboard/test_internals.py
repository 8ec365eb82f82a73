import sys

from streamlit import net_util

from esr_core.dashboard import internals


def test_streamlit_no_longer_looks_up_this_machines_address(monkeypatch):
    monkeypatch.setattr(net_util, "get_external_ip", lambda: "looked up")
    internals.stay_off_the_internet()
    assert net_util.get_external_ip() is None


def test_a_missing_internal_name_stops_nothing(monkeypatch):
    for name in ("streamlit.net_util", "streamlit.runtime.scriptrunner"):
        monkeypatch.setitem(sys.modules, name, None)
    assert internals.stay_off_the_internet() is None
    assert internals.forget_upload("an upload") is None
