"""`ledsink sim`, on the demo, the examples and the code in the docs."""

import re
import sys

import numpy as np
import pytest
from PIL import Image, ImageSequence
from support import ROOT
from vcd.reader import TokenKind, tokenize

from ledsink_host import Simulator
from ledsink_host.cli import main
from ledsink_host.sim.program.survey import Survey

CHAIN = """
import time
from ledsink import HX5020, SPIBus
with HX5020(SPIBus(sdi=3, clk=2, le=5), oe=6) as leds:
    leds[0] = leds[9] = True
    leds.show()
    time.sleep(0.12)
"""
BLOCKS = [
    pytest.param(code, id=f"{page.name}-{i}")
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    for i, code in enumerate(re.findall(r"(?s)```python\n(.*?)```", page.read_text("utf-8")))
]


@pytest.fixture(scope="module")
def picture(tmp_path_factory):
    path = tmp_path_factory.mktemp("converted") / "picture.leds"
    assert main(["convert", str(ROOT / "docs/demo.gif"), "--out", str(path)]) == 0
    return path.read_bytes()


@pytest.fixture(autouse=True)
def folder(picture, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "chain.py").write_text(CHAIN)
    (tmp_path / "picture.leds").write_bytes(picture)


def test_the_demo_moves_and_has_colour():
    assert main(["sim", "--out", "a.gif", "--seconds", "0.15"]) == 0
    frames = [
        np.asarray(f.convert("RGB"), int) for f in ImageSequence.Iterator(Image.open("a.gif"))
    ]
    assert len(frames) == 3
    assert (frames[1] != frames[2]).any()
    for colour in range(3):
        assert (2 * frames[1][:, :, colour] - frames[1].sum(axis=2)).max() > 120


def test_a_gif_draws_a_still_picture_once_and_keeps_its_time(tmp_path):
    (tmp_path / "sign.py").write_text(
        "from panel_config import make_panel\n"
        "with make_panel() as panel:\n"
        "    for red in (255, 200):\n"
        "        panel.fill(panel.rgb(red, 0, 0))\n"
        "        panel.show()\n"
        "        panel.sleep(1)\n"
    )
    assert main(["sim", "sign.py", "--out", "a.gif", "--seconds", "2"]) == 0
    times = [frame.info["duration"] for frame in ImageSequence.Iterator(Image.open("a.gif"))]
    assert sum(times) == 2000
    assert len(times) <= 4
    assert sorted(times)[-2] >= 900


def test_a_chain_is_drawn_and_its_words_are_in_the_vcd():
    assert main(["sim", "chain.py", "--out", "a.png", "--vcd", "a.vcd"]) == 0
    reds = np.asarray(Image.open("a.png"))[48, 48::32, 0]
    assert np.flatnonzero(reds > 200).tolist() == [0, 9]
    names, levels, bits = {}, {}, ""
    with open("a.vcd", "rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.VAR:
                names[token.var.id_code] = token.var.reference
            elif token.kind is TokenKind.CHANGE_SCALAR:
                name, level = names[token.scalar_change.id_code], token.scalar_change.value
                levels[name] = level
                bits += levels["SDI"] if (name, level) == ("CLK", "1") else ""
    assert [int(bits[at : at + 16], 2) for at in (0, 16, 32)] == [0, 0x0201, 0]


@pytest.mark.parametrize("terminal", [True, False])
def test_the_terminal_shows_the_leds(terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    assert main(["sim", "chain.py"]) == 0
    printed = capsys.readouterr().out
    assert printed.count("38;2;255;") >= 2
    assert ("\x1b[1F" in printed) == terminal


@pytest.mark.parametrize(
    "source, arguments, words",
    [
        ("", ["missing.py"], "no file missing.py"),
        ("", ["--out", "a.jpg"], ".gif or .png"),
        ("", ["--out", "nowhere/a.gif"], "no folder"),
        ("", ["--seconds", "0"], "above 0"),
        ("", ["--firmware", "chain.py"], "not a whole UF2"),
        ("print(1)", ["a.py", "--out", "a.gif"], "no chain or panel"),
        ("x = (", ["a.py", "--out", "a.gif"], "SyntaxError"),
        ("\n1 / 0", ["a.py", "--out", "a.gif"], "line 2"),
        ("import sys; sys.exit(3)", ["a.py", "--out", "a.gif"], "exited with 3"),
        ("\0", ["a.py"], "ledsink convert"),
        ("", ["chain.py", "--tap", "99@1"], "--tap: pin=99"),
    ],
)
def test_mistakes_are_named(source, arguments, words, tmp_path, capsys):
    (tmp_path / "a.py").write_text(source)
    assert main(["sim", *arguments]) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "a.gif").exists()


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_each_example_lights_leds_and_ends_dark(path, runtime):
    if path.stem.startswith("displayio") and runtime == "micropython":
        pytest.skip("MicroPython has no displayio")
    with Simulator(runtime) as sim:
        sim.run(path, 0.25)
        (leds,) = sim.devices
        assert leds.light().any()
        assert leds.dark
        assert sim.breaches == []


@pytest.mark.parametrize("code", BLOCKS)
def test_each_code_block_of_the_docs_runs(code, tmp_path, monkeypatch):
    (tmp_path / "block.py").write_text(code, "utf-8")
    if "Simulator" in code:
        names = {}
        exec(code, names)
        (test,) = (value for name, value in names.items() if name.startswith("test_"))
        test()
        return
    with Simulator("circuitpython" if "import board" in code else "micropython") as sim:
        monkeypatch.setattr("builtins.input", lambda prompt: sim.sleep(1))
        sim.run("block.py", 0.2)
        assert sim.breaches == []
        assert all(leds.light().any() for leds in sim.devices)


def reds(path="a.png"):
    return np.flatnonzero(np.asarray(Image.open(path))[48, 48::32, 0] > 200).tolist()


@pytest.mark.parametrize(
    "ending, status, words",
    [
        ("    leds[99]", 1, "line 8"),
        ("    raise SystemExit('bye')", 1, "bye"),
        ("    raise KeyboardInterrupt", 130, ""),
        ("    import machine; machine.reset()", 0, "would restart the board"),
        ("    import machine; machine.Pin(1).drive(2)", 1, "does not model it"),
    ],
)
def test_a_script_that_ends_badly_leaves_its_picture(ending, status, words, tmp_path, capsys):
    (tmp_path / "a.py").write_text(CHAIN + ending)
    assert main(["sim", "a.py", "--out", "a.png"]) == status
    assert reds() == [0, 9]
    printed = capsys.readouterr().err
    assert words in printed
    assert "ledsink_host" not in printed


def test_a_script_that_is_stuck_in_the_hosts_code_is_stopped(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("ledsink_host.sim.program.failures.STALL_S", 0.5)
    (tmp_path / "a.py").write_text(CHAIN + "    import threading; threading.Event().wait()")
    assert main(["sim", "a.py", "--out", "a.png"]) == 1
    assert "stuck in a call that is not simulated" in capsys.readouterr().err


@pytest.mark.parametrize(
    "source, runtime, board",
    [
        ("import time, board", "circuitpython", "RP2040"),
        ("import helper", "circuitpython", "RP2040"),
        ("def f():\n from adafruit_display_text import label", "circuitpython", "RP2040"),
        ("from time import monotonic", "circuitpython", "RP2040"),
        ("import wifi", "circuitpython", "Pico W"),
        ("try: import network\nexcept ImportError: pass", "micropython", "Pico W"),
        ("try: import esp32\nexcept ImportError: pass", "micropython", "RP2040"),
        ("import keypad, network", "micropython", "Pico W"),
        ("import esp32, network", "micropython", "ESP32"),
        ("'''\nimport board\n'''", "micropython", "RP2040"),
        ("import machine\ntry: import board\nexcept ImportError: pass", "micropython", "RP2040"),
    ],
)
def test_the_imports_choose_runtime_and_board(source, runtime, board, tmp_path):
    (tmp_path / "helper.py").write_text("import digitalio")
    (tmp_path / "keypad.py").write_text("")
    (tmp_path / "a.py").write_text(source)
    survey = Survey(tmp_path / "a.py")
    assert (survey.runtime, survey.board) == (runtime, board)


def test_a_tap_reaches_the_script(tmp_path):
    wait = "from machine import Pin\nkey = Pin(15, Pin.IN, Pin.PULL_UP)\nwhile key(): pass\n"
    (tmp_path / "a.py").write_text(wait + CHAIN)
    assert main(["sim", "a.py", "--out", "a.png", "--seconds", "0.3", "--tap", "GP15@50ms"]) == 0
    assert reds() == [0, 9]


@pytest.mark.parametrize("name", ["'logo.png'", "'lo' + 'go.png'"])
def test_no_output_replaces_a_file_that_the_script_reads(name, tmp_path, capsys):
    Image.new("RGB", (1, 1)).save("logo.png")
    before = (tmp_path / "logo.png").read_bytes()
    (tmp_path / "a.py").write_text(f"open({name}, 'rb').close()" + CHAIN)
    assert main(["sim", "a.py", "--out", "logo.png"]) == 1
    assert "is an input" in capsys.readouterr().err
    assert (tmp_path / "logo.png").read_bytes() == before


def test_a_long_run_shows_progress(capsys, monkeypatch):
    monkeypatch.setattr("ledsink_host.sim.viewer._QUIET_S", 0)
    assert main(["sim", "chain.py", "--out", "a.png", "--seconds", "0.1"]) == 0
    assert "of 0.1 s (50%)" in capsys.readouterr().err


def lit_leds(path, width):
    """Return whether each LED of a picture is red."""
    picture = np.asarray(Image.open(path))
    pitch = picture.shape[1] // (width + 2)
    return picture[pitch * 3 // 2 : -pitch : pitch, pitch * 3 // 2 : -pitch : pitch, 0] > 150


@pytest.mark.parametrize("width, height", [(64, 32), (16, 8), (32, 128)])
def test_a_picture_is_previewed_on_a_panel_that_fits(width, height):
    wanted = np.random.default_rng(0).random((height, width)) < 0.3
    Image.fromarray(wanted).save("in.png")
    assert main(["convert", "in.png", "--size", f"{width}x{height}"]) == 0
    assert main(["sim", "in.leds", "--out", "a.png"]) == 0
    assert (lit_leds("a.png", width) == wanted).all()


def test_a_preview_uses_the_users_own_panel(tmp_path, capsys):
    config = (ROOT / "panel_config.py").read_text().replace("Layout(64,", "Layout(32,")
    (tmp_path / "panel_config.py").write_text(config)
    assert main(["sim", "picture.leds", "--out", "a.png"]) == 1
    assert "--size 32x32" in capsys.readouterr().err


@pytest.mark.parametrize(
    "keep, words", [(2, "no ledsink picture"), (9, "cut off"), (99, "cut off")]
)
def test_a_damaged_picture_is_named(keep, words, picture, tmp_path, capsys):
    (tmp_path / "a.leds").write_bytes(picture[:keep])
    assert main(["sim", "a.leds"]) == 1
    assert words in capsys.readouterr().err
