"""What the tests of `deploy` share. A test file takes the fixtures by assigning them."""

from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

import pytest

from ledsink_host import boardfiles
from ledsink_host.boards import backup
from ledsink_host.cli import main

UID = "E6614103E7452D2F"


def banner(version="9.2.9", chip="rp2040"):
    return (
        f"Adafruit CircuitPython {version} on 2025-09-07; A board with {chip}\n"
        f"Board ID:a_board\nUID:{UID}\n"
    )


@pytest.fixture(autouse=True)
def backups(tmp_path, monkeypatch):
    """Keep backups out of the real home folder."""
    monkeypatch.setattr(backup.platformdirs, "user_data_path", lambda *a, **k: tmp_path)


@pytest.fixture
def root(tmp_path):
    """A board's files."""
    fill(tmp_path, {"CIRCUITPY/boot_out.txt": banner().encode()})
    return tmp_path / "CIRCUITPY"


@pytest.fixture
def small_library(monkeypatch):
    chain = Path(boardfiles.ledsink.__file__).with_name("chain.py").read_bytes()
    monkeypatch.setattr(boardfiles, "library", lambda: {"lib/ledsink/chain.py": chain})


def fill(root, files):
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
    return files


def held(root):
    paths = [path for path in root.rglob("*") if path.is_file() and path.name != "boot_out.txt"]
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}


def saved(tmp_path):
    """Return the files of all backups together."""
    return {n: c for folder in tmp_path.glob("backups/*") for n, c in held(folder).items()}


def deploy(where, *more, status=0):
    """Deploy to a drive's path or a port's name, and return all that was printed."""
    flag = "--drive" if isinstance(where, Path) else "--port"
    with redirect_stdout(StringIO()) as said, redirect_stderr(said):
        result = main(["deploy", flag, str(where), *more])
    assert result == status, said.getvalue()
    return said.getvalue()
