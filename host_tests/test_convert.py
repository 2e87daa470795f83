"""`ledsink convert`: what comes out is what a viewer shows."""

import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageFont
from support import read_leds

from ledsink_host.cli import main

RED, GREEN, BLUE, BLACK = [255, 0, 0], [0, 255, 0], [0, 0, 255], [0, 0, 0]
BDF = """STARTFONT 2.1
FONT -test-test-medium-r-normal--4-40-75-75-c-40-iso10646-1
SIZE 4 75 75
FONTBOUNDINGBOX 4 4 0 0
STARTPROPERTIES 5
PIXEL_SIZE 4
FONT_ASCENT 4
FONT_DESCENT 0
CHARSET_REGISTRY "ISO10646"
CHARSET_ENCODING "1"
ENDPROPERTIES
CHARS 1
STARTCHAR mouth
ENCODING 21475
SWIDTH 1000 0
DWIDTH 4 0
BBX 4 4 0 0
BITMAP
F0
90
90
F0
ENDCHAR
ENDFONT
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def convert(*arguments, size="2x1"):
    assert main(["convert", *arguments, "--size", size, "-o", "out.leds"]) == 0
    return read_leds("out.leds")


def pair(mode, left, right):
    image = Image.new(mode, (2, 1), left)
    image.putpixel((1, 0), right)
    return image


def paletted():
    image = pair("P", 0, 1)
    image.putpalette(RED + BLUE)
    return image


@pytest.mark.parametrize(
    "name, image, options, wanted",
    [
        ("a.bmp", pair("RGB", (255, 0, 0), (0, 128, 0)), {}, [RED, [0, 128, 0]]),
        ("a.png", pair("RGBA", (255, 0, 0, 128), (9, 255, 9, 0)), {}, [[128, 0, 0], BLACK]),
        ("a.png", paletted(), {"transparency": 0}, [BLACK, BLUE]),
        ("a.gif", paletted(), {"transparency": 1}, [RED, BLACK]),
        ("a.png", pair("LA", (200, 255), (255, 64)), {}, [[200] * 3, [64] * 3]),
        ("a.png", pair("1", 0, 1), {}, [BLACK, [255] * 3]),
        ("a.png", pair("I;16", 16448, 65535), {}, [[64] * 3, [255] * 3]),
        ("a.png", pair("I;16", 16448, 65535), {"transparency": 65535}, [[64] * 3, BLACK]),
        ("a.jpg", Image.new("CMYK", (2, 1), (0, 255, 255, 0)), {}, [RED, RED]),
        ("a.JPEG", Image.new("L", (2, 1), 100), {}, [[100] * 3] * 2),
    ],
)
def test_modes(name, image, options, wanted):
    image.save(name, **options)
    assert convert(name)[3][0][0] == pytest.approx(np.array(wanted), abs=5)


def test_exif_rotation():
    image, exif = Image.new("RGB", (16, 32), "red"), Image.Exif()
    image.paste("blue", (0, 16, 16, 32))
    exif[0x0112] = 6
    image.save("a.jpg", exif=exif, subsampling=0)
    assert convert("a.jpg")[3][0][0] == pytest.approx(np.array([BLUE, RED]), abs=9)


@pytest.mark.parametrize(
    "fit, lit", [("contain", [0, 1, 1, 0]), ("cover", [1, 1, 1, 1]), ("stretch", [1, 1, 1, 1])]
)
def test_fitting(fit, lit):
    Image.new("RGB", (50, 50), "white").save("a.png")
    assert (
        convert("a.png", "--fit", fit, size="4x2")[3][0][:, :, 0] == np.multiply(lit, 255)
    ).all()


def gif(frames, loop=b""):
    """A 2x1 GIF whose background is green. A frame is (x, colour, disposal, centiseconds)."""
    data = b"GIF89a\2\0\1\0\x81\2\0" + bytes(RED + BLUE + GREEN + BLACK) + loop
    for x, colour, disposal, delay in frames:
        data += struct.pack("<3sBHH", b"!\xf9\4", disposal << 2, delay, 0)
        data += struct.pack("<c4HBBBHB", b",", x, 0, 1, 1, 0, 2, 2, 4 | colour << 3 | 5 << 6, 0)
    with open("a.gif", "wb") as file:
        file.write(data + b";")
    return "a.gif"


def test_gif_disposal_and_timing():
    _, plays, delays, frames = convert(
        gif([(0, 0, 1, 7), (1, 1, 3, 0), (0, 1, 2, 1), (1, 0, 0, 250)])
    )
    assert [frame[0].tolist() for frame in frames] == [
        [RED, BLACK],
        [RED, BLUE],
        [BLUE, BLACK],
        [BLACK, RED],
    ]
    assert (plays, delays) == (1, [70, 100, 100, 2500])
    for repeats, plays in ((0, 0), (2, 3)):
        loop = b"!\xff\x0bNETSCAPE2.0\3\1" + struct.pack("<HB", repeats, 0)
        assert convert(gif([(0, 0, 1, 7)] * 2, loop))[1] == plays


@pytest.mark.parametrize(
    "encoding, ending", [("ascii", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r")]
)
def test_chinese_in_a_bdf_font(tmp_path, encoding, ending):
    (tmp_path / "a.bdf").write_bytes(BDF.strip().replace("\n", ending).encode(encoding))
    options = "--font", "a.bdf", "--colour", "ff0000", "--speed", "40"
    mouth = np.array([[1, 1, 1, 1], [1, 0, 0, 1], [1, 0, 0, 1], [1, 1, 1, 1]])[:, :, None] * RED
    assert (convert("--text", "\u53e3", *options, size="4x4")[3][0] == mouth).all()
    kind, _, delays, columns = convert("--text", "\u53e3\u53e3", *options, size="4x4")
    assert (kind, set(delays)) == (1, {25})
    assert (np.hstack(columns) == np.hstack([mouth, mouth, 0 * mouth])).all()


def test_a_ttf_font_fills_the_height(tmp_path):
    (tmp_path / "a.ttf").write_bytes(ImageFont.load_default(10).font_bytes)
    picture = np.hstack(convert("--text", "Jump high", "--font", "a.ttf", size="32x16")[3])
    assert picture.any(axis=(1, 2)).sum() >= 14


def huge_png(path):
    header = b"IHDR" + struct.pack(">IIBBBBB", 10_001, 10_000, 8, 0, 0, 0, 0)
    chunk = struct.pack(">I", 13) + header + struct.pack(">I", zlib.crc32(header))
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunk + b"\0\0\0\0IDAT")


def cut_png(path):
    data = io.BytesIO()
    Image.effect_noise((64, 64), 50).save(data, "PNG")
    path.write_bytes(data.getvalue()[:900])


def cut_gif(path):
    path.write_bytes(path.with_name(gif([(0, 0, 1, 7)] * 3)).read_bytes()[:-5])


@pytest.mark.parametrize(
    "make, arguments, words",
    [
        (huge_png, ["in"], "100 megapixels"),
        (lambda path: gif([(0, 0, 1, 7)] * 10_001), ["a.gif"], "10,000 frames"),
        (cut_png, ["in"], "cut off"),
        (cut_gif, ["in"], "cut off"),
        (lambda path: path.write_text("hello"), ["in"], "no picture"),
        (lambda path: None, ["in"], "no file"),
        (lambda path: path.write_text(BDF), ["--text", "\u53e3x", "--font", "in"], "has no x"),
        (lambda path: path.write_text("hello"), ["--text", "x", "--font", "in"], "cannot read"),
        (lambda path: None, ["--text", "x"], "--font"),
        (lambda path: None, [], "either"),
    ],
)
def test_a_failed_run_says_why_and_leaves_the_old_file(make, arguments, words, tmp_path, capsys):
    make(tmp_path / "in")
    (tmp_path / "out.leds").write_text("old")
    before = set(tmp_path.iterdir())
    assert main(["convert", *arguments, "-o", "out.leds"]) == 1
    assert words in capsys.readouterr().err
    assert (set(tmp_path.iterdir()), (tmp_path / "out.leds").read_text()) == (before, "old")
