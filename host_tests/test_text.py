"""Text on a panel: text(), SMALL and LARGE, PCF and font_to_py fonts, and `ledsink font`."""

import gzip
import random
import runpy
import struct
import subprocess
import sys
import unicodedata
from pathlib import Path
from types import SimpleNamespace

import font_files
import numpy as np
import pytest
from font_files import H, L
from support import PINS, RGB, ROOT, boot, plain_panel, watch

from ledsink import HX5020, Hub75, Layout, Panel
from ledsink.fonts import LARGE, SMALL, Font
from ledsink.framebuf import GS8, FrameBuffer
from ledsink.ticker import Ticker
from ledsink_host import Simulator
from ledsink_host.cli import main
from ledsink_host.fonts import Glyph, open_font, pcf

OURS = pytest.mark.parametrize("font", [SMALL, LARGE], ids=["SMALL", "LARGE"])
EUROPE = "".join(c for c in map(chr, range(0xC0, 0x180)) if c.isalpha()) + "ȘșȚțẞẀẁẂẃẄẅỲỳƏə°€"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["micropython", "circuitpython"])
def rig(request):
    with Simulator(request.param) as sim:
        panel = Panel(HX5020, Hub75(rgb=RGB, **PINS), Layout(32, 16, scan=8), depth=1)

        def lit():
            panel.show()
            return watch(sim, panel, sim.devices[0]).any(axis=2)

        yield SimpleNamespace(sim=sim, panel=panel, lit=lit)


def drawn(font, text, x=0, y=0, size=(64, 32), scale=1):
    pixels = bytearray(size[0] * size[1])
    font.draw(FrameBuffer(pixels, *size, GS8), text, x, y, 1, scale)
    return np.frombuffer(pixels, bool).reshape(size[::-1])


def art(pixels):
    return " ".join("".join(".#"[int(each)] for each in row) for row in pixels)


def random_glyphs(seed, codes, most=19):
    dice, glyphs = np.random.default_rng(seed), {}
    for code in codes:
        width, height = map(int, dice.integers(1, most, 2))
        rows = np.packbits(dice.random((height, width)) < 0.5, axis=1).tobytes()
        left, bottom, advance = map(int, dice.integers((-2, -4, 1), (3, 3, most)))
        glyphs[code] = Glyph(width, height, left, bottom, advance, rows)
    return glyphs


def composed(glyphs, text, ascent, x, y, size=(64, 32)):
    """What text should look like, worked out with NumPy."""
    page, margin = np.zeros((size[1] + 400, size[0] + 800), bool), 200
    for glyph in (glyphs[ord(letter)] for letter in text):
        if glyph.width and glyph.height:
            rows = np.frombuffer(glyph.rows, np.uint8).reshape(glyph.height, -1)
            top, left = (
                margin + y + ascent - glyph.bottom - glyph.height,
                2 * margin + x + glyph.left,
            )
            bits = np.unpackbits(rows, axis=1, count=glyph.width).astype(bool)
            page[top : top + glyph.height, left : left + glyph.width] |= bits
        x += glyph.advance
    return page[margin:-margin, 2 * margin : -2 * margin]


def pcf_font(glyphs, ascent=12, descent=4):
    Path("a.pcf").write_bytes(pcf.encode(glyphs, "Test", 16, ascent, descent))
    return Font("a.pcf")


def test_text_gives_one_cell_to_a_letter(rig):
    rig.panel.text("1°😀C", 0, 0, 0xFFFF)
    rig.panel.text("1  C", 0, 8, 0xFFFF)
    lit = rig.lit()
    assert art(lit[:3, 10:13]) == ".#. #.# .#."
    assert art(lit[1:7, 18:22]) == "#### #..# #..# #..# #..# ####"
    assert lit[:8, 8:24].sum() == 4 + 16
    lit[:8, 8:24] = False
    assert (lit[:8] == lit[8:]).all()


def test_accents_that_come_apart_and_joiners_take_no_cell(rig):
    rig.panel.text("e\u0301\u200dq\u0301\ufe0f\xa0!", 0, 0, 0xFFFF)
    rig.panel.text("éq !", 0, 8, 0xFFFF)
    lit = rig.lit()
    assert lit[:8, :8].any()
    assert (lit[:8] == lit[8:]).all()


def test_the_glyphs_in_lib_are_those_of_the_drawings():
    for name, source in runpy.run_path(str(ROOT / "fonts/build.py"))["modules"]().items():
        assert (ROOT / "lib/ledsink/fonts" / name).read_text() == source, "run fonts/build.py"


@OURS
def test_each_letter_of_europe_has_a_picture_of_its_own(font):
    seen = {art(drawn(font, "\u4e00")): "the box"}
    for letter in [*map(chr, range(33, 127)), *EUROPE.replace("Đ", "")]:  # Đ is drawn as Ð
        pixels = drawn(font, letter, 8, 4)
        assert pixels[4 : 4 + font.height, 8 : 8 + font.width(letter) - 1].sum() == pixels.sum() > 0
        assert seen.setdefault(art(drawn(font, letter)), letter) == letter
        assert (drawn(font, unicodedata.normalize("NFD", letter), 8, 4) == pixels).all()


def test_large_fits_a_time_in_64_pixels_and_digits_do_not_jitter():
    assert LARGE.width("23:59") == LARGE.width("11 11") <= 64
    assert len({SMALL.width(digit) for digit in "0123456789"}) == 1


@OURS
def test_scale_and_line_breaks(font):
    one = drawn(font, "Åg", size=(32, 24))
    assert (drawn(font, "Åg", size=(96, 72), scale=3) == np.kron(one, np.ones((3, 3)))).all()
    two = drawn(font, "i\r\nÅg", size=(32, 24 + font.height))
    assert (two[font.height :] == one).all()
    assert font.width("i\nÅg", 3) == 3 * font.width("Åg")


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda: SMALL.width(21), TypeError, r"Use str\(\)"),
        (lambda: drawn(SMALL, "a", scale=1.5), ValueError, "scale=1.5"),
        (lambda: Font(7), TypeError, "PCF file's path"),
        (lambda: Font("gone.pcf"), OSError, "Copy it to the board"),
        (lambda: Font(__file__), ValueError, "`ledsink font`"),
    ],
)
def test_bad_arguments(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize("seed", range(4))
def test_a_pcf_font_lights_the_leds_of_its_glyphs_wherever_it_stands(rig, seed):
    glyphs, dice = random_glyphs(seed, (65, 0xE9, 0x4E00, 0x9FA5), 9), random.Random(seed)
    text = "".join(dice.choices([*map(chr, glyphs)], k=8))
    x, y = dice.randint(-9, 6), dice.randint(-6, 4)
    with pcf_font(glyphs) as font:
        font.draw(rig.panel, text, x, y, 0xFFFF)
        assert (font.height, font.width(text)) == (16, sum(glyphs[ord(c)].advance for c in text))
    assert (rig.lit() == composed(glyphs, text, 12, x, y, (32, 16))).all()
    with pytest.raises(ValueError, match=r"deinit\(\) was called"):
        font.width("A")


def relaid(data, glyphs, pad, unit, high_byte, high_bit):
    """Return a font with its bitmaps in another of PCF's layouts."""
    bits, offsets = b"", []
    for glyph in glyphs.values():
        rows = np.frombuffer(glyph.rows, np.uint8).reshape(glyph.height, -1)
        rows = np.pad(rows, ((0, 0), (0, -rows.shape[1] % 2**pad)))
        rows = np.packbits(np.unpackbits(rows), bitorder="big" if high_bit else "little")
        offsets.append(len(bits))
        bits += rows.reshape(-1, 2**unit)[:, :: 1 if high_byte == high_bit else -1].tobytes()
    form = pad | high_byte << 2 | high_bit << 3 | unit << 4
    numbers = len(glyphs), *offsets, *[len(bits)] * 4
    table = struct.pack("<I", form) + struct.pack("<>"[high_byte] + "I" * len(numbers), *numbers)
    entry = struct.pack("<4I", 8, form, len(table + bits), len(data))
    return data[:56] + entry + data[72:] + table + bits


@pytest.mark.parametrize("high_byte", [0, 1])
@pytest.mark.parametrize("high_bit", [0, 1])
@pytest.mark.parametrize("pad, unit", [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2), (3, 2)])
def test_each_layout_of_a_pcf_font(pad, unit, high_byte, high_bit):
    glyphs = random_glyphs(pad, range(65, 70), 35)
    data = pcf.encode(glyphs, "Test", 16, 28, 4)
    Path("a.pcf").write_bytes(relaid(data, glyphs, pad, unit, high_byte, high_bit))
    with Font(Path("a.pcf")) as font:
        assert (drawn(font, "ABCDE") == composed(glyphs, "ABCDE", 28, 0, 0)).all()


def test_a_missing_letter_is_one_box_and_a_missing_space_a_gap():
    with pcf_font(random_glyphs(0, [65]), 5, 1) as font:
        assert art(drawn(font, "\u3000😀\u0301", size=(7, 6))[1:5]) == (
            "..###.. ..#.#.. ..#.#.. ..###.."
        )
        assert font.width("B") == font.width("欢") == font.width("😀") == 4


def test_a_font_holds_few_glyphs_however_many_it_draws():
    codes = range(0x4E00, 0x4F00)
    glyphs = random_glyphs(1, codes)
    with pcf_font(glyphs) as font:
        for text in ["".join(map(chr, codes[at : at + 5])) for at in range(0, 250, 3)]:
            assert (drawn(font, text) == composed(glyphs, text, 12, 0, 0)).all()
        assert len(font._recent) + len(font._older) <= 40


def test_a_damaged_font_never_gives_another_error():
    data, dice = pcf.encode(random_glyphs(2, range(65, 70)), "Test", 16, 12, 4), random.Random(2)
    refused = 0
    for turn in range(600):
        damaged = bytearray(data if turn % 2 else data[: dice.randrange(len(data))])
        for _ in range(turn % 2 * 4):
            damaged[dice.randrange(len(data))] = dice.randrange(256)
        Path("a.pcf").write_bytes(damaged)
        try:
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr("ledsink.fonts._pcf.warn", print)
                with Font("a.pcf") as font:
                    drawn(font, "ABCDEF")
        except ValueError as error:
            assert "a.pcf is " in str(error)
            refused += 1
    assert refused > 300


def test_a_font_that_is_packed_or_not_in_unicode_names_its_cure():
    Path("a.pcf").write_bytes(gzip.compress(font_files.pcf({72: H})))
    with pytest.raises(ValueError, match="gunzip"):
        Font("a.pcf")
    Path("a.pcf").write_bytes(font_files.pcf({0x3021: H}, "GB2312.1980-0"))
    with pytest.raises(ValueError, match="not in Unicode.*`ledsink font`"):
        Font("a.pcf")
    Path("a.pcf").write_bytes(font_files.pcf({72: H, 0xA3: L}, "ISO8859-2"))
    with pytest.warns(UserWarning, match="only its ASCII"), Font("a.pcf") as font:
        assert art(drawn(font, "H", size=(4, 4))) == H
        assert art(drawn(font, "£", size=(4, 4))) != L
    assert main(["font", "a.pcf", "--text", "Ł", "-o", "b.pcf"]) == 0
    with Font("b.pcf") as font:
        assert art(drawn(font, "Ł", size=(4, 4))) == L


@pytest.mark.parametrize("flags", [[], ["-r"], ["-y"], ["-y", "-r"], ["-c", "?HL欢"], ["-e", "76"]])
def test_a_module_of_the_real_font_to_py(flags):
    glyphs = {code: "#... .... .... ...." for code in range(32, 127)}
    glyphs |= {ord("?"): "##.. .#.. .... .#..", ord("H"): H, ord("L"): L, ord("欢"): H}
    font_files.outlines("a.ttf", glyphs)
    tool = Path(sys.executable).with_name("font_to_py")
    subprocess.run([tool, *flags, "a.ttf", "12", "made.py"], check=True, capture_output=True)
    font = Font(SimpleNamespace(**runpy.run_path("made.py")))
    assert font.height in (12, 13)  # font_to_py settles for a size near the one asked for
    for letter in "?HL" + "欢" * ("-c" in flags):
        assert art(drawn(font, letter, size=(12, 13))[2::3, 1::3]) == glyphs[ord(letter)]
    box = drawn(font, "Ж")
    assert box.sum() == 2 * (box.any(axis=0).sum() + box.any(axis=1).sum()) - 4


@pytest.mark.parametrize("seed", range(3))
def test_a_ticker_in_a_font_shows_each_step_and_stays_in_its_band(rig, seed):
    glyphs = random_glyphs(seed, range(0x4E00, 0x4E06), 12)
    text = "".join(map(chr, glyphs))
    with pcf_font(glyphs, 7, 1) as font:
        rig.panel.fill(0xFFFF)
        ticker, period = Ticker(rig.panel, text, y=3, speed=5, font=font), 32 + font.width(text)
        for step in range(1, period + 12):
            while not ticker.update(show=False):
                rig.sim.sleep(0.05)
            wanted = np.ones((16, 32), bool)
            wanted[3:11] = composed(glyphs, text, 7, 32 - step % period, 0, (32, 8))
            canvas = np.frombuffer(rig.panel.buffer, "<u2").reshape(16, 32)
            assert ((canvas > 0) == wanted).all(), step
        assert (rig.lit() == wanted).all()


def test_a_ticker_with_no_font_takes_any_letter(rig):
    ticker = Ticker(rig.panel, "2°C", y=0, speed=5)
    for _ in range(36):
        while not ticker.update(show=False):
            rig.sim.sleep(0.05)
    rig.panel.text("2°C", -4, 8, 0xFFFF)
    lit = rig.lit()
    assert lit[:8, 4:12].any()
    assert (lit[:8] == lit[8:]).all()


@pytest.mark.parametrize("name", ["a.ttf", "a.otf", "a.bdf"])
def test_a_cut_font_has_the_letters_wanted_and_other_readers_take_it(name, capsys):
    from adafruit_bitmap_font import bitmap_font

    glyphs = {ord("H"): H, ord("欢"): L, ord("迎"): H, ord("Ж"): L, ord("é"): L}
    if name == "a.bdf":
        Path(name).write_bytes(font_files.bdf(glyphs))
    else:
        font_files.outlines(name, glyphs)
    Path("words.txt").write_text("e\u0301\r\n", "utf-16")
    options = "--text", "欢光\u200d", "--text-file", "words.txt", "--set", "cyrillic"
    assert main(["font", name, "--size", "4", *options]) == 0
    assert "lacks 光." in capsys.readouterr().err
    assert "".join(map(chr, open_font("a-4.pcf", 4))) == "HéЖ欢"
    with Font("a-4.pcf") as font:
        assert art(drawn(font, "H欢", size=(8, 4))) == "#.#.#... ###.#... #.#.#... #.#.###."
    with Simulator("circuitpython"):
        from displayio import Bitmap

        assert bitmap_font.load_font("a-4.pcf", Bitmap).get_glyph(ord("欢")).bitmap[2, 3] == 1


def test_freetype_reads_back_what_is_written():
    glyphs = random_glyphs(3, (32, 65, 0x4E00)) | random_glyphs(4, [66], 200)
    Path("a.pcf").write_bytes(pcf.encode(glyphs, "Test", 16, 12, 4))
    assert dict(open_font("a.pcf", 16)) == glyphs


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["--text", "欢"], "none of the letters"),
        (["--text", " "], "empty"),
        (["--size", "0"], "from 4 to 128"),
        (["--text-file", "gone.txt"], "no file gone.txt"),
        (["--text-file", "a.ttf"], "not in UTF-8"),
        (["-o", "a.ttf"], "is an input"),
        (["-o", "notes.txt"], "no PCF file"),
    ],
)
def test_the_font_command_names_mistakes_and_changes_nothing(arguments, words, capsys):
    font_files.outlines("a.ttf", {72: H})
    Path("notes.txt").write_text("mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(["font", "a.ttf", *arguments]) == 1
    assert words in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_the_clock_example_shows_the_time_of_the_network(runtime, monkeypatch):
    monkeypatch.setattr("time.time", lambda: 1_709_251_140.0)  # 29 February 2024, 23:59 UTC
    with Simulator(runtime, "Pico W") as sim:
        sim._chip.calendar.seconds = 1_600_000_000
        looks = []
        for at in (0.2, 0.3):
            sim._clock.alarm(1e9 * at, lambda: looks.append(sim.devices[0].light()))
        sim.run(ROOT / "examples/clock.py", 0.31)
    red = (looks[1] - looks[0])[:, :, 0] > 0
    assert (red == drawn(LARGE, "23:59", 4, -2) | drawn(SMALL, "Thu 29 Feb", 8, 23)).all()


@pytest.mark.firmware
@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_on_firmware(runtime):
    glyphs = random_glyphs(5, (0x4E00, 0x4E01, 0x9FA5), 17)
    font_files.outlines("a.ttf", {ord("?"): L, ord("H"): H})
    tool = Path(sys.executable).with_name("font_to_py")
    subprocess.run([tool, "-c", "?H", "a.ttf", "4", "made.py"], check=True, capture_output=True)
    files = {
        "a.pcf": pcf.encode(glyphs, "Test", 16, 12, 4),
        "made.py": Path("made.py").read_bytes(),
    }
    pico = boot(runtime, files)
    leds = pico.attach(plain_panel(64, 32, 16))
    pico.exec(
        f"""
from ledsink import HX5020, Hub75, Layout, Panel
p = Panel(HX5020, Hub75(rgb={RGB}, **{PINS}), Layout(64, 32, scan=16), depth=2)
import made
from ledsink.fonts import Font, SMALL
Font("a.pcf").draw(p, "\u4e00\u4e01\u9fa5\u4e00", -2, 3, 0xFFFF)
Font(made).draw(p, "H", 60, 28, 0xFFFF)
SMALL.draw(p, "Żółć", 30, 24, 0xFFFF)
p.text(" °é", 0, 24, 0xFFFF)
p.show()
""",
        200,
    )
    wanted = composed(glyphs, "\u4e00\u4e01\u9fa5\u4e00", 12, -2, 3) | drawn(SMALL, "Żółć", 30, 24)
    wanted |= drawn(SMALL, "°", 10, 24) | drawn(SMALL, "é", 18, 24)
    wanted[28:, 60:] = [[dot == "#" for dot in row] for row in H.split()]
    pico.sleep(0.01)
    assert (pico.look(leds, 0.01).any(axis=2) == wanted).all()
