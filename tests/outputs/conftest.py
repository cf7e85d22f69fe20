import pytest

from outputs.rig import Rig


@pytest.fixture
def start_rig(monkeypatch):
    """Starts rigs that poll and retry quickly, and stops them afterwards."""
    monkeypatch.setattr("outputs.writer.POLL_SECONDS", 0.02)
    monkeypatch.setattr("outputs.backoff.RETRY_SECONDS", (0.0, 0.005))
    rigs = []

    def start(*specs, **more):
        rigs.append(Rig(specs, **more))
        rigs[-1].start()
        return rigs[-1]

    yield start
    for rig in rigs:
        rig.stop()
