"""`ledsink deploy` installs all or changes nothing, and keeps what it is not told to change."""

import errno
import itertools
import os
import shutil
from types import SimpleNamespace

import deploying
import pytest
from deploying import deploy, fill, held
from littlefs import LittleFS
from raw_repl import serve

from ledsink_host import boardfiles
from ledsink_host.boards import drive, shrink
from ledsink_host.boards.board import MICROPYTHON, Firmware
from ledsink_host.boards.precompile import precompile
from ledsink_host.boards.room import Volume

backups, root = deploying.backups, deploying.root
CONFIG = "panel_config.py"
STARTER = boardfiles.starters()[CONFIG]
OLD = {"lib/ledsink/a.py": b"old" * 400, "lib/ledsink/gone.py": b"gone", "code.py": b"mine"}
NEW = {"lib/ledsink/a.py": b"new = 1\n" * 400, "lib/ledsink/more/b.py": b"b = 1\n"}


@pytest.fixture
def library(monkeypatch):
    monkeypatch.setattr(boardfiles, "library", lambda: NEW)


def tree(root):
    return held(root), {path for path in root.rglob("*") if path.is_dir()}


@pytest.mark.usefixtures("library")
@pytest.mark.parametrize(
    "fault, status", [(OSError(errno.EIO, "lost"), 1), (KeyboardInterrupt, 130)]
)
@pytest.mark.parametrize("call", ["fsync", "replace"])
@pytest.mark.parametrize("free", [10**6, 18_000], ids=["roomy", "tight"])
def test_a_fault_at_any_step_changes_nothing(root, monkeypatch, fault, status, call, free):
    monkeypatch.setattr(drive.Drive, "free_bytes", lambda self: free)
    monkeypatch.setattr(drive.Drive, "total_bytes", lambda self: 1900 << 10)
    fill(root, OLD)
    before, real = tree(root), getattr(os, call)
    for step in range(6):
        turns = itertools.count(-len(OLD) * (call == "fsync"))  # the backup's come first

        def failing(*arguments, turns=turns, step=step):
            if next(turns) == step:
                raise fault
            return real(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr(os, call, failing)
            assert "othing was changed" in deploy(root, "--force", status=status)
        assert tree(root) == before
    deploy(root, "--force")
    assert held(root) == NEW | boardfiles.starters()


@pytest.mark.usefixtures("library")
def test_a_serial_board_that_fills_up_is_put_back(tmp_path):
    board = tmp_path / "board"
    fill(board, OLD)
    before = tree(board)
    with serve(board) as port:
        port.noise = lambda source: (
            "raise OSError(28)" if "'main.py.part', 'wb'" in source else source
        )
        assert "is full" in deploy(port.name, "--force", status=1)
    assert tree(board) == before


def test_room_is_counted_as_littlefs_does():
    files = precompile(shrink.cut_down(boardfiles.library(), Firmware(MICROPYTHON)), 4870)
    folders = sorted({name.rpartition("/")[0] for name in files} | {"lib"})
    real = LittleFS(block_size=4096, block_count=352, read_size=32, prog_size=256, cache_size=1024)
    empty = real.used_block_count
    for folder in folders:
        real.mkdir(folder)
    for name, content in files.items():
        with real.open(name, "wb") as file:
            file.write(content)
    volume = Volume(352 * 4096, 350 * 4096, 4096, inline=512)
    counted = volume.folders(folders, files) + sum(map(volume.file, files.values()))
    assert counted / 4096 == pytest.approx(real.used_block_count - empty, abs=4)


def test_a_macs_sidecars_do_not_fill_a_pico_w(root, monkeypatch):
    size, real = 490 << 10, os.replace

    def used():
        return sum(-(-len(content) // 512) * 512 for content in held(root).values())

    def replace(old, new):
        real(old, new)
        new.with_name("._" + new.name).write_bytes(bytes(4096))

    fill(root, {f"lib/ledsink/._{n}.py": bytes(4096) for n in range(90)})
    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(
        shutil, "disk_usage", lambda path: SimpleNamespace(total=size, free=size - used())
    )
    deploy(root)
    assert used() < size and not list(root.rglob("._*"))


@pytest.mark.usefixtures("library")
def test_the_last_rename_is_flushed(root, monkeypatch):
    calls, real = [], os.replace
    monkeypatch.setattr(os, "replace", lambda *names: (calls.append("rename"), real(*names)))
    monkeypatch.setattr(os, "fsync", lambda descriptor: calls.append("flush"))
    deploy(root)
    assert "rename" in calls and calls[-1] == "flush"


@pytest.mark.usefixtures("library")
@pytest.mark.parametrize(
    "layout",
    [
        'Layout.named("z8", 64, 32, scan=8)',
        "Layout(64, 32, scan=16).rotate(180)",
        "Layout(64, 32, scan=16).tile(2)",
        "Layout(64, 32, scan=16, runs=((63, 0, -64),))",
    ],
)
def test_the_same_flags_again_keep_the_users_layout_and_edits(root, layout):
    flags = "--board", "Interstate 75", "--chip", "HX5020", "--size", "64x32"
    deploy(root, *flags)
    text = (root / CONFIG).read_text().replace("Layout(64, 32, scan=16)", layout)
    mine = fill(root, {CONFIG: text.replace("SDO = None", "SDO = 20").encode()})
    deploy(root, *flags)
    assert held(root).items() > mine.items()


@pytest.mark.usefixtures("library")
def test_a_new_width_keeps_the_pixel_order(root):
    fill(
        root,
        {
            CONFIG: STARTER.replace(
                b"Layout(64, 32, scan=16)", b'Layout.named("z8", 64, 32, scan=8)'
            )
        },
    )
    assert 'Layout.named("z8", 128, 32, scan=8)' in deploy(root, "--size", "128x32")


@pytest.mark.usefixtures("library")
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_a_config_as_editors_save_it_keeps_its_pins(root, encoding):
    text = "# câblé\r\n" + STARTER.decode().replace("11, 12, 13", "14, 15, 16")
    fill(root, {CONFIG: text.encode(encoding)})
    assert ("warning" in deploy(root)) == (encoding != "cp1252")
    assert "warning" not in deploy(root, "--chip", "JXI5020")
    assert (root / CONFIG).read_bytes() == text.replace("HX5020", "JXI5020").encode()


@pytest.mark.usefixtures("library")
@pytest.mark.parametrize(
    "name, content, words",
    [
        ("code.py", "print(1)".encode("utf-8-sig"), "BOM that starts code.py"),
        ("main.py", "print(1)".encode("utf-16"), "main.py, which is in UTF-16"),
        ("settings.toml", '\nA = "é"'.encode("cp1252"), "line 2 of settings.toml"),
    ],
)
def test_a_file_that_the_board_would_stumble_on_is_named(root, name, content, words):
    mine = fill(root, {name: content})
    assert words in deploy(root)
    assert held(root).items() > mine.items()


@pytest.mark.usefixtures("library")
@pytest.mark.parametrize(
    "flags, warned",
    [("--size 1000x64", True), ("--size 128x64", False), ("--size 128x64 --chip HX5042", True)],
)
def test_a_panel_beyond_the_boards_ram_draws_a_warning(root, flags, warned):
    assert ("KB of RAM" in deploy(root, *flags.split())) == warned
