"""`ledsink convert --text`: the right letters, or a word on why not."""

from pathlib import Path

import numpy as np
import pytest
from converting import BLACK, RED, colours, convert, refusal, shown
from font_files import BOX, H, L, bdf, outlines, pcf
from PIL import ImageFont, features

LETTERS = {0: BOX, ord("H"): H, ord("L"): L}
NO_INK = ".... .... .... ...."


@pytest.fixture(autouse=True)
def fonts(installed):
    Path("a.bdf").write_bytes(bdf(LETTERS))
    outlines("a.ttf", LETTERS)


def lit(frame):
    """A frame as font_files writes a glyph."""
    return " ".join("".join(".#"[int(pixel.max() > 127)] for pixel in row) for row in frame)


def side_by_side(*glyphs):
    return " ".join(map("".join, zip(*map(str.split, glyphs))))


def test_text_that_is_too_wide_scrolls():
    Path("a.bdf").write_bytes(bdf({0x53E3: H}))
    options = "--font", "a.bdf", "--colour", "0xFF0000", "--speed", "40"
    still = shown("--text", "\u53e3", *options, size="4x4")
    assert (lit(still), colours(still)) == (H, [BLACK, RED])
    kind, _, delays, columns = convert("--text", "\u53e3\u53e3", *options, size="4x4")
    assert (kind, set(delays)) == (1, {25})
    assert lit(np.hstack(columns)) == side_by_side(H, H, NO_INK)


@pytest.mark.parametrize("make", [bdf, pcf])
def test_a_latin_2_font_draws_its_own_letters(make):
    Path("b").write_bytes(make({0: BOX, ord("H"): H, 0xA3: L}, "ISO8859-2"))
    assert lit(shown("--text", "H\u0141", "--font", "b", size="8x4")) == side_by_side(H, L)


def test_a_japanese_font_lends_its_wide_letters():
    Path("b").write_bytes(bdf({0x2348: H}, "JISX0208.1983-0"))
    assert lit(shown("--text", "H", "--font", "b", size="4x4")) == H


def test_a_ttf_font_fills_the_height():
    Path("b.ttf").write_bytes(ImageFont.load_default(10).font_bytes)
    picture = np.hstack(convert("--text", "Jump high", "--font", "b.ttf", size="32x16")[3])
    assert picture.any(axis=(1, 2)).sum() >= 14


def test_the_default_font_needs_none_installed(capsys):
    assert shown("--text", "Hi", size="64x32").any(axis=(1, 2)).sum() >= 20
    assert not capsys.readouterr().err


def test_installed_fonts_give_the_letters_that_the_default_lacks(installed, capsys):
    outlines(installed / "a.ttf", {0x416: H}, "Cyrillic")
    (installed / "b.bdf").write_bytes(bdf({0x53E3: L}, family="Han"))
    assert lit(shown("--text", "\u0416\u53e3", size="8x4")) == side_by_side(H, L)
    assert "Drawn with Cyrillic and Han." in capsys.readouterr().out


@pytest.mark.parametrize("font", ["a.bdf", "a.ttf"])
@pytest.mark.parametrize("mark", "\u200d\u200c\u200b\u2060\ufe0f\ufeff\xad\u200e\x07")
def test_a_joiner_that_the_font_lacks_draws_nothing(font, mark):
    assert lit(shown("--text", f"H{mark}L", "--font", font, size="8x4")) == side_by_side(H, L)


@pytest.mark.parametrize("font", ["a.bdf", "a.ttf"])
@pytest.mark.parametrize(
    "space, width", [(" ", 1), ("\t", 1), ("\xa0", 1), ("\u2009", 1), ("\u2002", 2), ("\u3000", 4)]
)
def test_a_space_that_the_font_lacks_is_a_gap(font, space, width):
    frame = shown("--text", f"H{space}L", "--font", font, size=f"{8 + width}x4")
    assert lit(frame) == side_by_side(H, ("." * width + " ") * 4, L)


def test_without_a_shaper_joiners_still_draw_nothing(monkeypatch, capsys):
    monkeypatch.setattr(features, "check", lambda name: False)
    assert lit(shown("--text", "H\u200dL", "--font", "a.ttf", size="8x4")) == side_by_side(H, L)
    outlines("b.ttf", {0x628: H})
    assert "needs FriBiDi" in refusal(capsys, "--text", "\u0628", "--font", "b.ttf")


def test_an_accent_typed_apart_finds_its_letter():
    Path("b").write_bytes(bdf({0xE9: H}))
    assert lit(shown("--text", "e\u0301", "--font", "b", size="4x4")) == H


@pytest.mark.parametrize(
    "arguments, size, words",
    [
        ("--font a.bdf", "16x2", "4 pixels tall and the panel 2, so it is cut"),
        ("--font a.ttf --font-size 8", "16x4", "cut. Give a smaller --font-size"),
        ("--font a.bdf --colour black", "16x4", "blank"),
        ("--font a.bdf --colour red --background red", "16x4", "blank"),
        ("--font a.bdf --font-size 9", "16x4", "--font-size has no effect"),
        ("--font a.bdf --font-size 3", "16x4", "own size of 4 is used"),
        ("--font a.bdf --speed 9", "16x4", "--speed has no effect"),
        ("--font a.bdf --fit cover", "16x4", "--fit has no effect"),
        ("--font a.bdf --no-pixel-art", "16x4", "--no-pixel-art has no effect"),
        ("--font a.bdf --font-size 4 --scroll --speed 9 --background navy", "16x4", None),
    ],
)
def test_warnings(arguments, size, words, capsys):
    convert("--text", "H", *arguments.split(), size=size)
    lines = capsys.readouterr().err.splitlines()
    assert [words in line for line in lines] == [True] * bool(words)


def test_a_very_tall_panel_gets_the_largest_font_size():
    columns = convert("--text", "|", size="1x30000")[3]
    assert 400 < np.hstack(columns).any(axis=(1, 2)).sum() < 700


def test_a_line_break_becomes_a_space(capsys):
    wanted = lit(shown("--text", "H L", "--font", "a.bdf", size="9x4"))
    assert lit(shown("--text", "H\r\nL\n", "--font", "a.bdf", size="9x4")) == wanted
    assert "line break" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["Hx", "--font", "a.bdf"], "a.bdf has no x"),
        (["Hx", "--font", "a.ttf"], "a.ttf has no x"),
        (["\u53e3"], "no font on this computer has \u53e3"),
        (["H", "--font", "nonesuch"], "there is no font nonesuch"),
        ([" \u200d"], "--text is empty"),
        (["H\udce9"], "not in this terminal's encoding"),
        (["H" * 2501, "--font", "a.bdf"], "over 10,000 frames"),
        (["H", "--speed", "0"], "--speed is 0"),
        (["H", "--font-size", "513"], "--font-size is 513"),
        (["H", "--font", "a.bdf", "-o", "a.bdf"], "is an input"),
    ],
)
def test_refusals(arguments, words, capsys):
    assert words in refusal(capsys, "--text", *arguments)


def test_a_font_found_by_name_is_not_replaced(installed, capsys):
    (installed / "b.bdf").write_bytes(bdf(LETTERS))
    error = refusal(capsys, "--text", "H", "--font", "Tiny", "-o", "installed/b.bdf")
    assert "is no LEDS file" in error
    assert (installed / "b.bdf").read_bytes() == bdf(LETTERS)
