"""Waiting for a condition, with a time-out that only a real failure reaches."""

import time

TIMEOUT = 60.0
POLL = 0.01


def wait_until(condition, what, timeout=TIMEOUT, poll=POLL):
    """Return the first true result of `condition()`."""
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {timeout:g} s for {what}")
        time.sleep(poll)
    return result


def wait_for_value(read, expected, timeout=TIMEOUT):
    """Wait until `read()` gives `expected`; a failure shows the last value it gave."""
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    while (value := read()) != expected and time.monotonic() < deadline:
        time.sleep(POLL)
    assert value == expected
