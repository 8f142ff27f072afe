"""One server and one Chromium for all browser tests.

`page` is a blank 1366×768 tab whose base URL is the server: `page.goto("/")`. `new_page(**options)`
makes more, each with storage of its own; the options are those of Playwright's `new_context`.
A test fails if one of its pages logs an error or asks another host for anything. A test that
provokes an error says so first: `expect_error("413")`.
"""

import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from run import find_chromium
from tests.servers import underlay_server

PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The address of `underlay serve`."""
    with underlay_server(tmp_path_factory.mktemp("server") / "server.log") as (url, _):
        yield url


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        # Without a Chromium on the machine, this is the one that Playwright installed.
        chromium = playwright.chromium.launch(executable_path=find_chromium())
        yield chromium
        chromium.close()


@pytest.fixture
def expected_errors():
    return []


@pytest.fixture
def expect_error(expected_errors):
    """Allow console errors that match a regular expression."""
    return expected_errors.append


@pytest.fixture
def new_page(browser, request, expected_errors):
    contexts, errors, strays = [], [], []

    def note_message(message):
        if message.type == "error":
            errors.append(f"{message.text} ({message.location['url']})")

    def note_request(sent):
        address = urlsplit(sent.url)
        if address.scheme not in ("data", "blob") and address.hostname != "127.0.0.1":
            strays.append(sent.url)

    def make(**options):
        options.setdefault("viewport", {"width": 1366, "height": 768})
        if "base_url" not in options:
            options["base_url"] = request.getfixturevalue("server")
        context = browser.new_context(**options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", note_message)
        context.on("weberror", lambda thrown: errors.append(str(thrown.error)))
        context.on("request", note_request)
        return context.new_page()

    yield make
    unexpected = [e for e in errors if not any(re.search(known, e) for known in expected_errors)]
    for context in contexts:
        for page in context.pages:
            page.goto("about:blank")  # gives up its runs at once, as closing a tab does
        context.close()
    assert not strays, f"requests left the host: {strays}"
    assert not unexpected, f"errors in the console: {unexpected}"


@pytest.fixture
def page(new_page):
    return new_page()
