"""`ledsink deploy` onto a drive, and finding a board. Serial ports have test_deploy_serial.py."""

import errno
import os
from types import SimpleNamespace
from unittest import mock

import deploying
import pytest
import serial
from deploying import UID, banner, deploy, fill, held, saved

from ledsink_host import boardfiles
from ledsink_host.boards import backup, drive, find
from ledsink_host.boards.precompile import precompile
from ledsink_host.cli import main
from ledsink_host.errors import UserError

backups, root, small_library = deploying.backups, deploying.root, deploying.small_library
ALL = boardfiles.library() | boardfiles.starters()


def test_only_changes_are_copied_and_the_users_files_are_kept(root, tmp_path):
    assert f"[{len(ALL)}/{len(ALL)}]" in deploy(root)
    assert held(root) == ALL
    assert "Copied 0 files" in deploy(root)
    assert not (tmp_path / "backups").exists()
    mine = ("code.py", "lib/ledsink/chain.py", "lib/ledsink/my_font.py", "lib/theirs.py")
    fill(root, dict.fromkeys(mine, b"mine"))
    said = deploy(root)
    assert "Kept the board's own code.py" in said
    assert "Removed your lib/ledsink/my_font.py.\nReplaced your lib/ledsink/chain.py." in said
    assert held(root) == ALL | {"code.py": b"mine", "lib/theirs.py": b"mine"}
    (first,) = (tmp_path / "backups").iterdir()
    assert f"Your files are saved in {first}\n" in said
    assert held(first) == dict.fromkeys(mine[1:3], b"mine")
    assert "Copied 1 files" in deploy(root, "--force")
    assert held(root)["code.py"] == ALL["code.py"]
    assert saved(tmp_path) == dict.fromkeys(mine[:3], b"mine")


@pytest.mark.usefixtures("small_library")
def test_backups_of_the_same_second_stay_apart(root, tmp_path, monkeypatch):
    monkeypatch.setattr(backup.time, "strftime", lambda form: "noon")
    for content in (b"one", b"two", b"three"):
        fill(root, {"code.py": content})
        deploy(root, "--force")
    copies = {path.read_bytes() for path in tmp_path.glob("backups/*/code.py")}
    assert copies == {b"one", b"two", b"three"}


@pytest.mark.parametrize("fault", ["no folder", "disk full"])
def test_nothing_changes_if_it_cannot_be_saved(fault, root, tmp_path, monkeypatch):
    mine = fill(root, {"code.py": b"mine", "lib/ledsink/mine.py": b"mine"})
    if fault == "no folder":
        (tmp_path / "backups").touch()
    else:
        monkeypatch.setattr(os, "fsync", mock.Mock(side_effect=OSError(errno.ENOSPC, "full")))
    assert "nothing was changed. Name another folder with --backups" in deploy(
        root, "--force", status=1
    )
    assert held(root) == mine
    assert not list(tmp_path.glob("backups/*"))


@pytest.mark.usefixtures("small_library")
def test_the_users_part_files_are_left_or_saved(root, tmp_path):
    left = {"film.part": b"a", "lib/ledsink/notes.part": b"b", "lib/ledsink/font.pcf": b"c"}
    in_the_way = {"code.py.part": b"d", "lib/ledsink/chain.py.part": b"e"}
    fill(root, left | in_the_way | {"main.py.part": ALL["main.py"][:9]})
    said = deploy(root, "--backups", str(tmp_path / "other"))
    assert held(root) == boardfiles.library() | boardfiles.starters() | left
    assert held(next((tmp_path / "other").iterdir())).items() > in_the_way.items()
    assert all(f"Removed your {name}" in said for name in in_the_way)
    assert "main.py.part" not in said


@pytest.mark.usefixtures("small_library")
def test_many_strange_modules_do_not_bury_the_users_program(root, tmp_path):
    mine = fill(root, {f"lib/ledsink/m{i}.py": b"x" for i in range(40)} | {"main.py": b"x"})
    said = deploy(root, "--force")
    assert "Replaced your main.py" in said and "29 more files" in said
    assert saved(tmp_path) == mine


def test_a_full_drive_is_named_and_the_next_run_mends_it(root, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(drive.Drive, "free_bytes", lambda self: 9000)
        assert "is full" in deploy(root, status=1)
    assert not held(root)
    with monkeypatch.context() as patch:
        full = OSError(errno.ENOSPC, "No space left on device")
        patch.setattr(os, "fsync", mock.Mock(side_effect=[None] * 20 + [full]))
        assert "is full" in deploy(root, status=1)
    (root / "code.py.part").write_text("broken off")
    deploy(root)
    assert held(root) == ALL


def test_a_folder_under_a_starters_name(root):
    mine = fill(root, {"main.py/a": b"mine"})
    assert "main.py on" in deploy(root, "--force", status=1)
    assert held(root) == mine


@pytest.mark.parametrize("name", ["INFO_UF2.TXT", "info_uf2.txt"])
def test_a_boot_loaders_drive_is_refused(name, tmp_path):
    files = fill(tmp_path, {name: b"UF2 Bootloader"})
    assert "boot loader" in deploy(tmp_path, "--force", status=1)
    assert held(tmp_path) == files


def test_a_missing_drive_is_refused(tmp_path):
    assert "mend --drive" in deploy(tmp_path / "CIRCUITPY", status=1)
    assert not list(tmp_path.iterdir())


@pytest.mark.usefixtures("small_library")
def test_any_other_folder_is_filled_with_a_warning(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("staging")
    assert "no CircuitPython drive" in deploy(folder).splitlines()[-1]
    assert held(folder) == boardfiles.library() | boardfiles.starters()
    (root / "lib").mkdir()
    for near in (root / "lib", root.parent):
        assert f"Did you mean --drive {root}?" in deploy(near)


@pytest.mark.usefixtures("small_library")
@pytest.mark.parametrize(
    "version, chip, old",
    [
        ("7.3.3", "rp2040", True),
        ("9.1.4", "rp2350a", True),
        ("8.2.10", "ESP32S3", True),
        ("9.2.0-beta.1-7-gabcdef", "rp2040", False),
        ("10.0.0", "ESP32-S2FN4R2", False),
    ],
)
def test_old_circuitpython_is_named(version, chip, old, root):
    (root / "boot_out.txt").write_text(banner(version, chip))
    said = deploy(root)
    assert ("needs 9.2 or later" in said.splitlines()[-1]) == ("warning" in said) == old


@pytest.mark.parametrize("count, words", [(0, "no board found"), (2, "2 boards found: A0, A1")])
@pytest.mark.parametrize("command", ["deploy", "selftest"])
def test_no_board_and_two_boards(command, count, words, monkeypatch, capsys):
    ports = [SimpleNamespace(device=f"A{i}", vid=0x2E8A, interface=None) for i in range(count)]
    monkeypatch.setattr(find.list_ports, "comports", lambda: ports)
    monkeypatch.setattr(find, "_mounted", lambda label, marker: [])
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


def test_windows_counts_a_drive_and_its_port_once(root, monkeypatch):
    ports = [SimpleNamespace(device="COM3", vid=0x2E8A, interface=None, serial_number=UID.lower())]
    monkeypatch.setattr(find.list_ports, "comports", lambda: ports)
    monkeypatch.setattr(find, "drives", lambda: [root])
    assert find.board(True) == root
    for other in ("E660000000000001", "", None):
        ports[1:] = [
            SimpleNamespace(device="COM4", vid=0x2E8A, interface=None, serial_number=other)
        ]
        with pytest.raises(UserError, match="2 boards found: .*CIRCUITPY, COM4"):
            find.board(True)


def test_a_board_in_its_boot_loader_is_noticed(tmp_path, monkeypatch, capsys):
    fill(tmp_path, {"RP2350/INFO_UF2.TXT": b"UF2 Bootloader"})
    monkeypatch.setattr(find.list_ports, "comports", list)
    monkeypatch.setattr(find, "_MOUNTS", [str(tmp_path)])
    assert main(["deploy"]) == 1
    assert "RP2350 is a boot loader's drive" in capsys.readouterr().err


def test_a_busy_port(capsys):
    ends = pytest.importorskip("pty").openpty()
    with serial.Serial(os.ttyname(ends[1]), exclusive=True) as holder:
        assert main(["deploy", "--port", holder.port]) == 1
    assert "busy" in capsys.readouterr().err


def test_source_goes_to_a_board_that_no_compiler_matches():
    assert precompile({"lib/a.py": b"x = 1"}, 99) == {"lib/a.py": b"x = 1"}
    assert precompile({"lib/a.py": b"x = 1"}, 6 | 3 << 8)["lib/a.mpy"][:2] == b"M\x06"
