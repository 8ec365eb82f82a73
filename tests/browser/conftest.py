"""One server and one browser for this folder, and pages that fail on any misbehaviour.

Playwright keeps an event loop running, so it must stop before other tests call `asyncio.run`.
"""

import os
from importlib.util import find_spec
from urllib.parse import urlsplit

import pytest

from tests.browser.harness import chromium, dashboard, find_chromium

# In ms. Tests wait for states, so this only bounds how long a failure takes on a busy machine.
PATIENCE = 120_000


@pytest.fixture(scope="package")
def browser():
    if not find_chromium() or not find_spec("playwright"):
        reason = "Browser tests need Playwright and Chromium (on PATH, or named in ESR_CHROMIUM)."
        if os.environ.get("ESR_REQUIRE_BROWSER") == "1":
            pytest.fail(reason)
        pytest.skip(reason)
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE)
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def new_page(browser, server):
    """Opens a page in a fresh context. Keywords go to Playwright's `new_context`."""
    pages, faults = [], []
    logged = len(server.log.read_text())

    def check_address(request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob") and address.hostname != "127.0.0.1":
            faults.append(f"Outside request: {request.url}")

    def open_page(*, width=1280, height=720, **options):
        size = {"width": width, "height": height}
        page = browser.new_context(base_url=server.url, viewport=size, **options).new_page()
        page.set_default_timeout(PATIENCE)
        page.on("request", check_address)
        page.on("websocket", check_address)
        page.on("pageerror", lambda error: faults.append(f"Script error: {error}"))
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        if not page.is_closed() and page.get_by_test_id("stException").count():
            faults.append(page.get_by_test_id("stException").first.inner_text())
        page.context.close()
    assert not faults
    assert "Traceback" not in server.log.read_text()[logged:]


@pytest.fixture
def page(new_page):
    return new_page()
