"""What an installer does at the page: keeps it open, and checks, saves and reloads the file."""

import json
from contextlib import contextmanager

from benchmarks.launch import script
from tests.support.process import Process

PAGES = 5


@contextmanager
def open_pages(pixelgate):
    """With a scrape every second."""
    with Process(script("viewers", pixelgate.address, PAGES), pixelgate.host) as viewers:
        for number in range(PAGES):
            viewers.wait_for_log(f"page {number} preview")
        yield viewers


def validate(pixelgate, text):
    _ask(pixelgate, "POST", "/validate", {"text": text})


def save(pixelgate, text):
    etag = _ask(pixelgate, "GET", "")["etag"]
    _ask(pixelgate, "PUT", "", {"text": text}, {"If-Match": etag})


def reload(pixelgate):
    _ask(pixelgate, "POST", "/reload")


def _ask(pixelgate, method, route, body=None, headers=None) -> dict:
    status, answer = pixelgate.request(
        method, f"/api/v1/venue{route}", body and json.dumps(body), headers
    )
    if status != 200:
        raise RuntimeError(f"{method} venue{route}: {status} {answer!r}")
    return json.loads(answer)
