import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import ask
from tests.support.live import PASSWORD, installed
from tests.support.network import FakeNetwork, make_hashing_cheap


@pytest.fixture
def network(paced, monkeypatch):
    make_hashing_cheap(monkeypatch)
    return FakeNetwork(paced)


@pytest.fixture(scope="module")
def browser():
    path = installed("chromium", "chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def visit(browser, server):
    """Opens a tab, and makes a character if it is given a name. The page may log no error of its own."""
    errors, requests, contexts = [], [], []

    def visit(name=None, path="", **device):
        contexts.append(browser.new_context(**device))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on(
            "console",
            lambda entry: entry.type != "error" or "WebSocket" in entry.text or errors.append(entry.text),
        )
        page.on("request", lambda request: requests.append(request.url))
        page.goto(server.urls["http"] + path)
        expect(page.get_by_role("textbox", name="Name")).to_be_focused()
        if name:
            ask(page, f"create {name} {PASSWORD}", "About Yard")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not errors and all(url.startswith(server.urls["http"]) for url in requests)
