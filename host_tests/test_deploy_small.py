"""`deploy` on a small file system. The firmware tests run the library that it leaves there."""

import ast

import deploying
import pytest
from deploying import deploy, fill, held, saved
from fatfs import RamDisk, create_extended_partition
from littlefs import LittleFS

from ledsink_host import boardfiles
from ledsink_host.boards import drive, shrink
from ledsink_host.boards.board import CIRCUITPYTHON, MICROPYTHON, Firmware
from ledsink_host.boards.precompile import precompile
from ledsink_host.pictures.conversion import _LIBRARY_KB

backups, root = deploying.backups, deploying.root
LIBRARY = boardfiles.library()
PICO_W = "Raspberry Pi Pico W with RP2040"
PICO_MPY = 4870
PICO_W_FLASH = dict(block_size=4096, block_count=212, read_size=32, prog_size=256, cache_size=1024)


def does_nothing(node):
    match node:
        case ast.Pass() | ast.Expr(value=ast.Constant()):
            return True
        case ast.If(test=ast.Name(id="TYPE_CHECKING"), orelse=[]):
            return True


def statements(source):
    """Return the tree of what a board runs, and the line of each statement."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(getattr(node, "body", None), list):
            node.body[:] = [each for each in node.body if not does_nothing(each)]
    return ast.dump(tree), [node.lineno for node in ast.walk(tree) if isinstance(node, ast.stmt)]


def folders(files):
    return sorted({name[:i] for name in files for i, each in enumerate(name) if each == "/"})


@pytest.fixture
def small(monkeypatch):
    monkeypatch.setattr(drive.Drive, "total_bytes", lambda self: 500_000)


def test_every_statement_stays_as_it_is_and_on_its_line():
    for name, source in LIBRARY.items():
        assert statements(shrink.shrunk(source)) == statements(source), name


def test_text_that_looks_like_a_comment_or_an_indent_stays():
    source = b'"""A."""\ndef f():\n    """B."""\nX = """\n    # kept\n"""  # gone\nY = "#"\n'
    scope = {}
    exec(shrink.shrunk(source), scope)
    assert (scope["X"], scope["Y"], scope["f"]()) == ("\n    # kept\n", "#", None)
    assert b"gone" not in shrink.shrunk(source)


@pytest.mark.parametrize("runtime", [MICROPYTHON, CIRCUITPYTHON])
@pytest.mark.parametrize("chip", ["RP2040", "ESP32S3", ""])
def test_no_module_that_stays_needs_one_that_is_left_out(runtime, chip):
    """An import inside a function or an `if` is the library's own choice by runtime."""
    kept = shrink.cut_down(LIBRARY, Firmware(runtime, machine=f"A board with {chip}"))
    gone = {name.removesuffix(".py").removesuffix("/__init__") for name in LIBRARY.keys() - kept}
    assert gone
    for name, source in kept.items():
        for node in ast.parse(source).body:
            if isinstance(node, ast.ImportFrom) and node.level:
                home = "/".join(name.split("/")[: -node.level] + (node.module or "").split("."))
                wanted = {home, *(f"{home.rstrip('/')}/{each.name}" for each in node.names)}
                assert not wanted & gone, name


def test_it_fits_a_pico_w_with_micropython():
    files = precompile(shrink.cut_down(LIBRARY, Firmware(MICROPYTHON, machine=PICO_W)), PICO_MPY)
    volume = LittleFS(**PICO_W_FLASH)
    for folder in folders(files):
        volume.mkdir(folder)
    for name, content in (files | boardfiles.starters()).items():
        with volume.open(name, "wb") as file:
            file.write(content)
    assert 4 * volume.used_block_count == pytest.approx(_LIBRARY_KB, abs=40)  # as `convert` says


@pytest.mark.usefixtures("small")
def test_it_fits_a_pico_w_with_circuitpython(root):
    assert "To save flash" in deploy(root)
    files = held(root) | {"picture.leds": bytes(100_000)}
    volume = create_extended_partition(RamDisk(bytearray(512 << 10), sector_size=512))
    volume.mkfs()
    volume.mount()
    for folder in folders(files):
        volume.mkdir("/" + folder)
    for name, content in files.items():
        volume.write_file("/" + name, content)
    assert all(volume.read_file("/" + name) == content for name, content in files.items())


@pytest.mark.usefixtures("small")
def test_a_full_library_is_replaced_and_only_an_edited_module_is_the_users(root, tmp_path):
    fill(root, LIBRARY)
    assert "No file of yours was touched" in deploy(root)
    assert not [name for name in held(root) if "micropython/" in name]
    assert "Copied 0 files" in deploy(root)
    name = "lib/ledsink/chain.py"
    fill(root, {name: shrink.shrunk(b'"""An earlier release."""\nX = 1\n')})
    assert "No file of yours was touched" in deploy(root)
    edited = fill(root, {name: held(root)[name] + b"X = 1\n"})
    assert f"Replaced your {name}" in deploy(root)
    assert edited[name] in [path.read_bytes() for path in tmp_path.glob(f"backups/*/{name}")]
    assert saved(tmp_path).keys() == LIBRARY.keys()
