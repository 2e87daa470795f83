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
        (CHAIN + "    leds[99]", ["a.py", "--out", "a.gif"], "line 8"),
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
