"""`ledsink deploy` onto a drive, and finding a board. The firmware tier covers serial ports."""

import errno
import os
from types import SimpleNamespace

import pytest
import serial

from ledsink_host import boardfiles
from ledsink_host.boards import drive, find
from ledsink_host.boards.precompile import precompile
from ledsink_host.cli import main

ALL = boardfiles.library() | boardfiles.starters()


def held(root):
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in root.rglob("*") if p.is_file()}


def test_only_changes_are_copied_and_the_users_files_are_kept(tmp_path, capsys):
    def deploy(*more):
        assert main(["deploy", "--drive", str(tmp_path), *more]) == 0
        return capsys.readouterr().out

    assert f"[{len(ALL)}/{len(ALL)}]" in deploy()
    assert held(tmp_path) == ALL
    assert "Copied 0 files" in deploy()
    for name in ("code.py", "lib/ledsink/chain.py", "lib/ledsink/gone.py", "lib/theirs.py"):
        (tmp_path / name).write_text("mine")
    assert "Kept the board's own code.py" in deploy()
    assert held(tmp_path) == ALL | {"code.py": b"mine", "lib/theirs.py": b"mine"}
    assert "Copied 1 files" in deploy("--force")
    assert held(tmp_path)["code.py"] == ALL["code.py"]


def test_a_full_drive_is_named_and_the_next_run_mends_it(tmp_path, monkeypatch, capsys):
    room = iter(range(20))

    def fsync(descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(drive.os, "fsync", fsync)
        assert main(["deploy", "--drive", str(tmp_path)]) == 1
    assert "is full" in capsys.readouterr().err
    (tmp_path / "code.py.part").write_text("broken off")
    assert main(["deploy", "--drive", str(tmp_path)]) == 0
    assert held(tmp_path) == ALL


@pytest.mark.parametrize("count, words", [(0, "no board found"), (2, "2 boards found: A0, A1")])
@pytest.mark.parametrize("command", ["deploy", "selftest"])
def test_no_board_and_two_boards(command, count, words, monkeypatch, capsys):
    ports = [SimpleNamespace(device=f"A{i}", vid=0x2E8A, interface=None) for i in range(count)]
    monkeypatch.setattr(find.list_ports, "comports", lambda: ports)
    monkeypatch.setattr(find, "drives", list)
    assert main([command]) == 1
    assert words in capsys.readouterr().err


def test_a_circuitpy_drive_is_found(tmp_path, monkeypatch):
    (tmp_path / "CIRCUITPY").mkdir()
    (tmp_path / "CIRCUITPY/boot_out.txt").touch()
    port = SimpleNamespace(device="A0", vid=0x239A, interface="CircuitPython CDC control")
    monkeypatch.setattr(find.list_ports, "comports", lambda: [port])
    monkeypatch.setattr(find, "_MOUNTS", [str(tmp_path)])
    assert main(["deploy"]) == 0
    assert (tmp_path / "CIRCUITPY/lib/ledsink/chain.py").exists()


def test_a_busy_port(capsys):

    ends = pytest.importorskip("pty").openpty()
    with serial.Serial(os.ttyname(ends[1]), exclusive=True) as holder:
        assert main(["deploy", "--port", holder.port]) == 1
    assert "busy" in capsys.readouterr().err


def test_source_goes_to_a_board_that_no_compiler_matches():
    assert precompile({"lib/a.py": b"x = 1"}, 99) == {"lib/a.py": b"x = 1"}
    assert precompile({"lib/a.py": b"x = 1"}, 6 | 3 << 8)["lib/a.mpy"][:2] == b"M\x06"
