"""`ledsink deploy` over a serial port, to a mock board whose files are a folder."""

import deploying
import pytest
from deploying import deploy, fill, held, saved
from raw_repl import serve

from ledsink_host import boardfiles

pytestmark = pytest.mark.usefixtures("small_library")
backups, root, small_library = deploying.backups, deploying.root, deploying.small_library
MINE = {
    "main.py": bytes(range(256)) * 9,
    "main.py.part": b"a draft",
    "lib/ledsink/chain.py": b"edited",
    "lib/ledsink/fonts/it's 字.py": b"a font",
}


def test_micropython_gets_bytecode_and_all_of_the_users_is_saved(root, tmp_path):
    fill(root, MINE)
    with serve(root) as port:
        said = deploy(port.name, "--force")
        assert port.restarted
        assert "Copied 0 files" in deploy(port.name)
    assert saved(tmp_path) == MINE
    assert all(f"your {name}." in said for name in MINE)
    files = held(root)
    assert files.pop("lib/ledsink/chain.mpy")[:2] == b"M\x06"
    assert files == boardfiles.starters()


@pytest.mark.parametrize("sha256", [True, False])
def test_circuitpython_with_no_drive_gets_source(sha256, root, tmp_path):
    fill(root, MINE)
    with serve(root, "circuitpython", (9, 2), "ESP32-C3FN4", sha256=sha256) as port:
        port.deaf_for = 2
        assert "warning" not in deploy(port.name, "--force")
    assert held(root) == boardfiles.library() | boardfiles.starters()
    assert saved(tmp_path) == MINE


@pytest.mark.parametrize(
    "board, words",
    [
        ({"runtime": "circuitpython", "version": (9, 2), "readonly": True}, "with --drive"),
        ({"version": (1, 21)}, "MicroPython 1.21 is too old: ledsink needs 1.22"),
        ({"version": (1, 20), "chip": "ESP32C3"}, "needs 1.24 or later on the ESP32C3"),
        ({}, "cannot save"),
    ],
)
def test_a_refusal_leaves_the_board_as_it_was_and_running(board, words, root, tmp_path):
    fill(root, MINE)
    (tmp_path / "backups").touch()
    with serve(root, **board) as port:
        assert words in deploy(port.name, "--force", status=1)
    assert held(root) == MINE and port.restarted


@pytest.mark.parametrize(
    "chip, old", [("RP2040", False), ("ESP32S3", False), ("RP2350", True), ("ESP32C6", True)]
)
def test_each_chip_has_its_floor(chip, old, root):
    with serve(root, version=(1, 23), chip=chip) as port:
        assert ("needs 1.24 or later" in deploy(port.name)) == old
    assert "code.py" in held(root)


@pytest.mark.parametrize(
    "sent, received, words",
    [
        ("print(repr(b))", "print(repr(b[1:]))", "nothing was changed"),
        ("print(repr(b))", "print(repr(b)[:-1])", "nothing was changed"),
        ("f.write(b", "f.write(b'?' + b", "arrived damaged"),
        ("f.close()", "raise OSError(28)", "is full"),
        ("f.close()", "raise OSError('[Errno 28] No space left on device')", "is full"),
    ],
)
def test_a_bad_line_or_a_full_flash_destroys_nothing(sent, received, words, root):
    fill(root, {"main.py": b"mine"})
    with serve(root) as port:
        port.noise = lambda source: source.replace(sent, received)
        assert words in deploy(port.name, "--force", status=1)
    assert {n: c for n, c in held(root).items() if n[-5:] != ".part"} == {"main.py": b"mine"}
