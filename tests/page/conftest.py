"""Headless Chromium on the page of a real `pixelgate run`."""

import shlex
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.rig import PHONE, VENUE
from tests.support.network import THIS_HOST
from tests.support.waiting import TIMEOUT

_KEEP_TO_ITSELF = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


# Not for the session: Playwright keeps an event loop running, which other tests' loops cannot bear.
@pytest.fixture(scope="package")
def launch(tmp_path_factory):
    """Starts a Chromium, perhaps on a host of `network`."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium on the PATH")
    expect.set_options(timeout=TIMEOUT * 1000)

    def start(host=THIS_HOST):
        script = tmp_path_factory.mktemp("chromium") / "start"
        script.write_text(f'#!/bin/sh\nexec {shlex.join(host.command(chromium))} "$@"\n')
        script.chmod(0o755)
        program = script if host.namespace else chromium
        return playwright.chromium.launch(executable_path=program, args=_KEEP_TO_ITSELF)

    with sync_playwright() as playwright:
        yield start


@pytest.fixture(scope="package")
def browser(launch):
    return launch()


@pytest.fixture
def pixelgate(browser, run_pixelgate):
    return run_pixelgate(VENUE)


@pytest.fixture
def open_page(browser):
    """Opens a view on a phone. A script error or a request to anywhere else fails the test.

    Chromium logs every refused request as an error, so a test names those that it expects.
    """
    contexts, complaints = [], []

    def open_view(server, view="live", expected=(), path=None, browser=browser, **options):
        def logged(message):
            if message.type == "error" and not any(text in message.text for text in expected):
                complaints.append(message.text)

        def requested(request):
            if request.url.split("/")[2] != server.address:
                complaints.append(f"request to {request.url}")

        contexts.append(browser.new_context(**{"viewport": PHONE} | options))
        page = contexts[-1].new_page()
        page.on("console", logged)
        page.on("pageerror", complaints.append)
        page.on("request", requested)
        page.on("websocket", requested)
        page.goto(f"http://{server.address}" + (path or f"/#{view}"))
        return page

    yield open_view
    for context in contexts:
        context.close()
    assert complaints == []
