"""Which starter files `deploy` writes, given what a board holds."""

import codecs
import os
import sys
from types import SimpleNamespace

import deploying
import pytest
import released
import shipped
from deploying import banner, deploy, fill, held, saved
from raw_repl import serve

from ledsink_host import boardfiles
from ledsink_host.boards import origin, startup

pytestmark = pytest.mark.usefixtures("small_library")
backups, root, small_library = deploying.backups, deploying.root, deploying.small_library
OURS = boardfiles.starters()
EARLIER = list(shipped.history(*OURS))
FIRST = {name: released.files(released.RELEASES[0])[name] for name in OURS}
BLINK, SIGN = b"import time\n", b"from panel_config import make_panel\n"
STOCK = b'print("Hello World!")\n'
CP, MP = "circuitpython", "micropython"


def top(root):
    return {name: content for name, content in held(root).items() if "ledsink/" not in name}


def deploy_to(runtime, root, *more):
    if runtime == CP:
        return deploy(root, *more)
    with serve(root) as port:
        return deploy(port.name, *more)


def test_the_record_has_every_starter_and_every_release():
    releases = [
        (name, content)
        for commit in released.RELEASES
        for name, content in released.files(commit).items()
        if name.startswith("lib/") and name.endswith(".py")
    ]
    unknown = {n for n, c in (*OURS.items(), *EARLIER, *releases) if not origin.is_ours(n, c, {})}
    assert not unknown, "run `python host_tests/shipped.py`, and commit shipped.txt"


@pytest.mark.parametrize("resaved", [False, True])
def test_our_earlier_starters_are_updated(resaved, root):
    assert len(EARLIER) >= 8
    for name, content in EARLIER:
        if resaved:
            content = codecs.BOM_UTF8 + content.replace(b"\n", b"\r\n")
        fill(root, {name: content})
        assert "your " not in deploy(root)
        assert top(root) == OURS


@pytest.mark.parametrize("code", [STOCK, b"", b"print('Hello World!')\r\n"])
def test_a_new_circuitpython_board_needs_no_flag(code, root, tmp_path):
    fill(root, {"code.py": code, "settings.toml": b""})
    assert "No file of yours was touched" in deploy(root)
    assert top(root) == OURS | {"settings.toml": b""}
    assert saved(tmp_path) == {"code.py": code}


def test_a_factory_boot_py_is_known_by_its_digest(root, monkeypatch):
    """We hold no copy of the ESP32's, so another text stands in for it."""
    monkeypatch.setattr(origin, "_FACTORY_BOOT", {origin.fingerprint(b"# stock\n#start()\n")})
    for content, result in (
        (b"# stock\r\n#start()\r\n", OURS["boot.py"]),
        (b"# stock\nstart()",) * 2,
    ):
        fill(root, {"boot.py": content})
        deploy_to(MP, root)
        assert top(root) == OURS | {"boot.py": result}


@pytest.mark.parametrize(
    "runtime, mine, left_out, words",
    [
        (CP, {"code.py": STOCK + b"# a plan\n"}, "boot", "Kept the board's own code.py"),
        (CP, {"code.py": OURS["code.py"] + b"# mine\n"}, "", "Kept the board's own code.py"),
        (CP, {"main.py": BLINK}, "boot code", "code.py: it would hide your main.py"),
        (CP, {"main.py": SIGN}, "code", "runs your main.py, and not the demo"),
        (CP, {"main.txt": SIGN}, "code main", "main.py: it would hide your main.txt"),
        (CP, {"main.py": SIGN, "code.py": STOCK}, "", "stock code.py hides your main.py"),
        (CP, {"main.py": SIGN, "code.py": OURS["code.py"]}, "", "Our code.py hides your main.py"),
        (CP, {"code.txt": BLINK}, "boot", "runs your code.txt, and not the demo"),
        (CP, {"code.txt": b""}, "boot", "runs your code.txt, and not the demo"),
        (CP, {"boot.txt": BLINK}, "boot", "it would hide your boot.txt"),
        (CP, {"code.py": BLINK, "boot.py": OURS["boot.py"]}, "", "drives the panel's OE pin"),
        (CP, {"code.py": BLINK, "panel_config.py": OURS["panel_config.py"] + b"#"}, "", "Kept"),
        (CP, {"lib/panel_config.py": BLINK}, "boot panel_config", "your lib/panel_config.py"),
        (CP, {"ledsink/__init__.py": BLINK}, "", "ledsink hides lib/ledsink"),
        (MP, {"main.py": BLINK}, "boot", "runs your main.py, and not the demo"),
        (MP, {"main.py": OURS["main.py"] + b"#"}, "boot", "may now start the demo"),
        (MP, {"code.py": BLINK}, "boot main", "it would start your code.py"),
        (MP, {"code.py": SIGN}, "", "main.py now starts your code.py"),
        (MP, {"boot.py": BLINK}, "", "The demo now starts after your boot.py"),
        (MP, {"boot.py": b"import main", "main.mpy": b"M"}, "main", "hide your main.mpy"),
        (MP, {"boot.mpy": b"M"}, "boot", "hide your boot.mpy"),
        (MP, {"code.mpy": b"M"}, "boot code main", "hide your code.mpy"),
        (MP, {"panel_config.py": b"OE = 1"}, "boot", "has no OE_ON, make_panel"),
        (MP, {"panel_config.py": b"from pins import *"}, "", "own panel_config.py"),
    ],
)
def test_the_users_program_runs_as_before(runtime, mine, left_out, words, root):
    fill(root, mine)
    assert words in deploy_to(runtime, root)
    wanted = {name: OURS[name] for name in OURS if name[:-3] not in left_out.split()}
    wanted |= {name: mine[name] for name in mine if "ledsink/" not in name}
    assert top(root) == wanted
    assert "Copied 0 files" in deploy_to(runtime, root)


def test_force_saves_what_it_replaces_and_names_what_it_hides(root, tmp_path):
    replaced = fill(root, {"main.py": BLINK, "panel_config.py": b"# my layout"})
    others = fill(root, {"boot.txt": BLINK, "main.txt": BLINK, "code.txt": BLINK})
    said = deploy(root, "--force")
    assert top(root) == OURS | others and saved(tmp_path) == replaced
    for words in ("Replaced your main.py", "hides your boot.txt", "hides your main.txt"):
        assert words in said
    assert "runs your code.txt" in said


@pytest.mark.parametrize(
    "chip, program, stays, words",
    [
        ("rp2040", SIGN, False, "No file of yours"),
        ("rp2040", b"from panel_config import _CHIP", True, "the new one has no _CHIP"),
        ("ESP32C6", SIGN, True, "the new one may give the ESP32C6 other pins"),
        ("ESP32C6", FIRST["code.py"], False, "Check them against your wiring"),
    ],
)
def test_our_earlier_config_stays_if_their_program_relies_on_it(chip, program, stays, words, root):
    fill(root, FIRST | {"code.py": program, "boot_out.txt": banner(chip=chip).encode()})
    assert words in deploy(root)
    assert top(root)["panel_config.py"] == (FIRST if stays else OURS)["panel_config.py"]


@pytest.mark.parametrize("chip", startup.STEADY_PINS)
def test_the_steady_chips_have_always_had_the_same_pins(chip, monkeypatch):
    uname = SimpleNamespace(machine=f"A board with {chip}")
    monkeypatch.setattr(os, "uname", lambda: uname, raising=False)
    monkeypatch.setitem(
        sys.modules, "ledsink._family", SimpleNamespace(CHIP=chip, FIRMWARE_BOARD=None)
    )
    pins = set()
    for name, content in (*EARLIER, *OURS.items()):
        if name == "panel_config.py":
            exec(content, config := {})
            pins.add(tuple(config[line] for line in "RGB ADDRESS CLK LE OE OE_ON".split()))
    assert len(pins) == 1, f"take {chip} out of STEADY_PINS"
