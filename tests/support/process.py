"""A program that runs beside a test, in a scratch folder, and ends with it, children and all."""

import logging
import os
import re
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from tests.support.network import THIS_HOST
from tests.support.waiting import TIMEOUT, wait_until

_report = logging.getLogger(__name__)  # pytest shows it beside a failed test
_report.setLevel(logging.INFO)


class Process:
    """Runs while used as a context manager. Files that it needs can be put in `folder` before."""

    def __init__(self, argv, host=THIS_HOST, env=None):
        self.host = host
        self.env = os.environ | (env or {})
        self._argv = argv
        self._scratch = tempfile.TemporaryDirectory(prefix="pixelgate-", ignore_cleanup_errors=True)
        self.folder = Path(self._scratch.name)
        self._log = self.folder / "output.log"

    def __enter__(self):
        with self._log.open("wb") as log:
            self._popen = subprocess.Popen(
                self.host.command(*self._argv),
                cwd=self.folder,
                env=self.env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        return self

    def __exit__(self, *_):
        children = psutil.Process(self.pid).children(True) if self._popen.poll() is None else []
        self._popen.kill()
        self._popen.wait()
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()
        _report.info("output of %s:\n%s", self._argv[0], self.log)
        self._scratch.cleanup()

    @property
    def pid(self) -> int:
        return self._popen.pid

    @property
    def log(self) -> str:
        """Standard output and standard error so far."""
        return self._log.read_text(encoding="utf-8", errors="replace")

    def wait_for_log(self, pattern) -> re.Match:
        def found():
            ended = self._popen.poll() is not None
            match = re.search(pattern, self.log)
            assert match or not ended, f"{self._argv[0]} ended early:\n{self.log}"
            return match

        return wait_until(found, f"{pattern!r} in the output of {self._argv[0]}")

    def wait(self) -> int:
        """Wait for the program to end, and return its exit code."""
        return self._popen.wait(TIMEOUT)

    def stop(self, signal_number=signal.SIGTERM) -> int:
        self._popen.send_signal(signal_number)
        return self.wait()
