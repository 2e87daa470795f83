"""What all tests share."""

import sys
from pathlib import Path

import pytest

# `python -m pytest` puts the root on the path, where code.py would hide Python's own `code`.
ROOT = Path(__file__).parents[1]
sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != ROOT]
if Path(getattr(sys.modules.get("code"), "__file__", None) or "x").parent == ROOT:
    del sys.modules["code"]


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Work in an empty folder. Return another, which stands for all that hold installed fonts."""
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "installed"
    folder.mkdir()
    for module in ("charsets", "finding"):
        monkeypatch.setattr(f"ledsink_host.fonts.{module}.font_folders", lambda: [folder])
    return folder


@pytest.fixture(autouse=True)
def _apart_from_the_user(tmp_path_factory, monkeypatch):
    """Save nothing in the user's own folders, and let a fault of ours show its traceback."""
    folder = tmp_path_factory.getbasetemp() / "user data"
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: folder)
    monkeypatch.setenv("LEDSINK_TRACEBACK", "1")
