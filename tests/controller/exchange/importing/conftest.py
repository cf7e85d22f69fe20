import pytest


@pytest.fixture(autouse=True)
def no_qlcplus_installed(monkeypatch):
    """Only a user's folder, under a home that a test may set."""
    folders = "controller.exchange.importing.qlcplus_definitions.QLCPLUS_FOLDERS"
    monkeypatch.setattr(folders, ("~/.qlcplus/fixtures",))
    monkeypatch.setenv("HOME", "/nonexistent")
