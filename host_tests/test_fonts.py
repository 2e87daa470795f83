"""Any font, by path or by name, gives the right glyph for a code point."""

import gzip
from pathlib import Path

import pytest
from font_files import BOX, H, L, bdf, outlines, pcf, rows

from ledsink_host.cli import main
from ledsink_host.errors import UserError
from ledsink_host.fonts import Glyph, open_font

pytestmark = pytest.mark.usefixtures("installed")

LETTERS = {ord("H"): H, ord("L"): L}


def opened(data, name="a.font"):
    Path(name).write_bytes(data)
    return open_font(name, 4)


@pytest.mark.parametrize("make", [bdf, pcf])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_bitmap_fonts(make, pack):
    font = opened(pack(make(LETTERS)))
    assert dict(font) == {72: Glyph(4, 4, 0, 0, 4, rows(H)), 76: Glyph(4, 4, 0, 0, 4, rows(L))}
    assert (font.size, font.ascent, font.descent, 65 in font) == (4, 4, 0, False)


@pytest.mark.parametrize("name", ["a.ttf", "a.otf"])
def test_outline_fonts_come_at_any_size(name):
    outlines(name, {ord("H"): H, ord(" "): "", 0x1F600: L})
    small, large = open_font(name, 4), open_font(name, 8)
    assert list(small) == [32, 72, 0x1F600]
    assert small[72] == Glyph(3, 4, 0, 0, 4, rows(H))
    assert large[0x1F600] == Glyph(6, 8, 0, 0, 8, rows("##.... " * 6 + "###### " * 2))
    assert (large[32].advance, any(large[32].rows)) == (8, False)
    assert (large.size, large.ascent, large.descent) == (8, 8, 2)


def test_a_glyph_keeps_its_offsets():
    data = bdf(LETTERS).replace(b"BBX 4 4 0 0", b"BBX 3 4 1 -2").replace(b"DWIDTH 4", b"DWIDTH 6")
    assert opened(data)[72] == Glyph(3, 4, 1, -2, 6, rows(H))


def test_a_grey_font_is_cut_at_half():
    data = bdf({72: "...##.##"}).replace(b"72 72", b"72 72 2")
    font = opened(data)
    assert (font.coverage(72).tolist(), font[72].rows) == ([[0, 85, 170, 255]], rows("..##"))


@pytest.mark.parametrize("make", [bdf, pcf])
@pytest.mark.parametrize(
    "charset, code, letter",
    [
        ("ISO10646-1", 0x0900, "\u0900"),
        ("ISO8859-1", 0xE9, "\xe9"),
        ("ISO8859-2", 0xA3, "\u0141"),
        ("ISO8859-5", 0xB6, "\u0416"),
        ("ISO8859-15", 0xA4, "\u20ac"),
        ("KOI8-R", 0xF6, "\u0416"),
        ("microsoft-cp1251", 0xC6, "\u0416"),
        ("IBM-437", 0x82, "\xe9"),
        ("TIS620.2529-0", 0xA1, "\u0e01"),
        ("JISX0201.1976-0", 0xB1, "\uff71"),
        ("JISX0208.1983-0", 0x467C, "\u65e5"),
        ("GB2312.1980-0", 0x5650, "\u4e2d"),
        ("KSC5601.1987-0", 0x4751, "\ud55c"),
        ("Big5.ETen-0", 0xA4A4, "\u4e2d"),
        ("Misc-FontSpecific", 0xE9, "\xe9"),
    ],
)
def test_encodings(make, charset, code, letter, capsys):
    font = opened(make({code: H, code + 1: L}, charset))
    assert font[ord(letter)].rows == rows(H)
    assert not capsys.readouterr().err


def test_an_encoding_stated_only_in_the_long_name():
    data = bdf({0xA3: H}, "ISO8859-2").replace(b"CHARSET_", b"OTHER_")
    assert list(opened(data)) == [0x141]


def test_an_encoding_that_only_x11_has_a_table_for(installed):
    table = (
        "STARTMAPPING unicode\nUNDEFINE 0x80 0x81\n0x90 0x91 0x0E81 # two\n0xA0 0x20AC\nENDMAPPING"
    )
    (installed / "encodings").mkdir()
    (installed / "encodings/tabled-1.enc.gz").write_bytes(gzip.compress(table.encode()))
    font = opened(bdf({72: H, 0x80: BOX, 0x91: L, 0xA0: H}, "Tabled-1"))
    assert list(font) == [72, 0x0E82, 0x20AC]


def test_an_unknown_encoding_gives_ascii_and_says_so(capsys):
    assert list(opened(bdf({72: H, 0xA3: L}, "Private-7"))) == [72]
    assert "encoded as private-7" in capsys.readouterr().err


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-32"),
        lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
        lambda text: text.replace("\n", " \n\n\t").encode(),
        lambda text: f"COMMENT \xa9 me\n{text}".encode("latin-1"),
        lambda text: text.removesuffix("ENDFONT\n").encode(),
    ],
)
def test_a_bdf_as_editors_save_it(edit):
    assert opened(edit(bdf(LETTERS).decode()))[76].rows == rows(L)


@pytest.mark.parametrize(
    "data",
    [bdf(LETTERS)[:-20], pcf(LETTERS)[:200], gzip.compress(pcf(LETTERS), mtime=0)[:40], b"hello"],
)
def test_a_bad_font_is_named(data):
    with pytest.raises(UserError, match=r"cannot read the font a\.font \(.+\)\. \w+"):
        opened(data)


@pytest.mark.parametrize(
    "name, wanted",
    [
        ("Tiny Sans", H),
        ("tiny-sans", H),
        ("TINYSANS REGULAR", H),
        ("Tiny Sans Bold", L),
        ("a.ttf", L),
        ("A", L),
        ("monospace", BOX),
    ],
)
def test_a_font_by_name(name, wanted, installed):
    (installed / "bad.ttf").write_text("one bad font hides no other")
    outlines(installed / "a.ttf", {72: L}, "Tiny Sans", "Bold")
    outlines(installed / "b.otf", {72: H}, "Tiny Sans")
    outlines(installed / "c.ttf", {72: BOX}, "Liberation Mono")
    assert open_font(name, 4)[72].rows == rows(wanted)


def test_a_bitmap_family_gives_the_size_and_encoding_that_suit(installed):
    (installed / "4.pcf.gz").write_bytes(gzip.compress(pcf(LETTERS)))
    (installed / "8.bdf").write_bytes(bdf({72: f"{H} {H}"}))
    (installed / "koi.bdf").write_bytes(bdf({0xF6: H}, "KOI8-R"))
    assert [open_font("tiny", size).size for size in (2, 7, 8, 99)] == [4, 4, 8, 8]
    assert list(open_font("tiny", 8, "\u0416")) == [0x416]


def test_a_misspelt_name_gets_a_hint(installed):
    outlines(installed / "a.ttf", LETTERS, "Tiny Sans")
    with pytest.raises(UserError, match="no font Tiny Snas. Close to it: Tiny Sans"):
        open_font("Tiny Snas", 4)


def test_an_installed_font_does_not_stand_in_for_a_path_in_silence(installed, capsys):
    outlines(installed / "a.ttf", LETTERS)
    open_font("a.ttf", 4)
    assert not capsys.readouterr().err
    open_font("fonts/a.ttf", 4)
    assert "there is no file fonts/a.ttf, so the installed" in capsys.readouterr().err


def test_an_empty_font_is_called_so():
    with pytest.raises(UserError, match="is empty"):
        opened(b"")


@pytest.mark.parametrize("name, warned", [("gb2312", True), ("cp1251", True), ("all", False)])
def test_a_set_that_the_font_lacks_draws_a_warning(name, warned, capsys):
    Path("a.bdf").write_bytes(bdf(LETTERS))
    assert main(["font", "a.bdf", "--set", name]) == 0
    assert (f"letters of --set {name}" in capsys.readouterr().err) == warned
