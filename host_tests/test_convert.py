"""`ledsink convert` on pictures: what comes out is what a viewer shows."""

import io
import struct
import sys
import zlib
from pathlib import Path

import numpy as np
import pillow_heif
import pytest
from converting import BLACK, BLUE, GREEN, RED, WHITE, colours, convert, refusal, shown
from PIL import Image

from ledsink_host import messages
from ledsink_host.cli import main

pytestmark = pytest.mark.usefixtures("installed")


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
        ("a.tif", pair("F", 0.25, 1), {}, [[64] * 3, WHITE]),
        ("a.pgm", pair("I;16", 16448, 65535), {}, [[64] * 3, WHITE]),
        ("a.xbm", pair("1", 0, 1), {}, [BLACK, WHITE]),
        ("a.blp", paletted(), {}, [RED, BLUE]),
        ("a.jpg", Image.new("CMYK", (2, 1), (0, 255, 255, 0)), {}, [RED, RED]),
        ("a.JPEG", Image.new("L", (2, 1), 100), {}, [[100] * 3] * 2),
    ],
)
def test_modes(name, image, options, wanted):
    image.save(name, **options)
    assert convert(name)[3][0][0] == pytest.approx(np.array(wanted), abs=5)


def halves():
    image = Image.new("RGB", (32, 32), "red")
    image.paste("blue", (16, 0, 32, 32))
    return image


@pytest.mark.parametrize(
    "form", "AVIF DDS DIB ICO JPEG2000 MPO PCX PPM QOI SGI TGA TIFF WEBP".split()
)
def test_formats_are_known_by_their_contents(form):
    halves().save("a.png", form)
    assert shown("a.png", size="8x8")[4, ::7] == pytest.approx(np.array([RED, BLUE]), abs=9)


def test_a_paletted_icon():
    halves().convert("P").save("a.icns")
    assert shown("a.icns", size="8x8")[4, ::7].tolist() == [RED, BLUE]


def test_heic(monkeypatch, capsys):
    pillow_heif.from_pillow(halves()).save("a.heic", quality=90)
    assert shown("a.heic", size="8x8")[4, ::7] == pytest.approx(np.array([RED, BLUE]), abs=9)
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    assert 'pip install ".[heic]"' in refusal(capsys, "a.heic")


def bmp(bits, packing, table, pixels):
    """2x1. table: of masks or colours."""
    header = struct.pack("<IiiHHI20x", 40, 2, 1, 1, bits, packing)
    header += struct.pack(f"<{len(table)}I", *table)
    return struct.pack("<2s8xI", b"BM", 14 + len(header)) + header + pixels


def encoded(image, form):
    data = io.BytesIO()
    image.save(data, form)
    return data.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        bmp(32, 3, [0xFF000000, 0xFF0, 0xFF0000], struct.pack("<2I", 0xFF000000, 0xFF0000)),
        bmp(16, 3, [0xF00, 0xF0, 0xF], struct.pack("<2H", 0xF00, 0xF)),
        bmp(2, 0, [0, 0, 0xFF0000, 0xFF], b"\xb0\0\0\0"),
        bmp(0, 5, [], encoded(paletted(), "PNG")),
    ],
)
def test_bmp_variants_that_pillow_lacks(data):
    Path("a.bmp").write_bytes(data)
    assert shown("a.bmp")[0].tolist() == [RED, BLUE]


def png(size, bits, kind, *chunks):
    header = b"IHDR" + struct.pack(">IIBB3x", *size, bits, kind)
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each))
        for each in (header, *chunks, b"IEND")
    )


@pytest.mark.parametrize(
    "bits, kind, clear, row, other",
    [
        (1, 0, "0001", "80", BLACK),
        (2, 0, "0001", "70", WHITE),
        (4, 0, "000f", "f0", BLACK),
        (8, 0, "0007", "07ff", WHITE),
        (16, 2, "ffff00000000", "ffff00000000 fffe00000000", RED),
    ],
)
def test_a_pngs_clear_colour_at_each_depth(bits, kind, clear, row, other):
    pixels = b"IDAT" + zlib.compress(bytes.fromhex("00" + row))
    Path("a.png").write_bytes(png((2, 1), bits, kind, b"tRNS" + bytes.fromhex(clear), pixels))
    assert shown("a.png", "--background", "lime")[0].tolist() == [GREEN, other]


def test_an_apng_frame_that_is_half_clear_blends_with_the_one_below():
    over = pair("RGBA", (0, 0, 255, 128), (0, 0, 0, 0))
    Image.new("RGBA", (2, 1), "red").save("a.png", append_images=[over], save_all=True, blend=1)
    assert convert("a.png")[3][1][0] == pytest.approx(np.array([[127, 0, 128], RED]), abs=5)


@pytest.mark.parametrize("name", ["a.png", "a.webp", "a.avif", "a.gif"])
def test_animations_keep_their_times(name):
    first, *others = (Image.new("RGB", (16, 8), tuple(each)) for each in (RED, GREEN, BLUE))
    first.save(name, save_all=True, append_images=others, duration=[50, 120, 300], loop=0)
    _, plays, delays, frames = convert(name)
    assert (plays, delays) == (0, [50, 120, 300])
    assert np.array(frames)[:, 0, 0] == pytest.approx(np.array([RED, GREEN, BLUE]), abs=9)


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


def gif(frames, loop=b"", size=(2, 1)):
    """A GIF whose background is green. A frame is (x, colour, disposal, centiseconds)."""
    data = b"GIF89a" + struct.pack("<2H", *size) + b"\x81\2\0"
    data += bytes(RED + BLUE + GREEN + BLACK) + loop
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


def test_a_gif_frames_own_grey_palette_counts():
    data = Path(gif([(0, 1, 1, 7)])).read_bytes()
    at = data.index(b",") + 9
    Path("a.gif").write_bytes(data[:at] + b"\x80\0\0\0\1\1\1" + data[at + 1 :])
    assert shown("a.gif", "--background", "lime")[0].tolist() == [BLACK, GREEN]


def test_a_part_of_an_animation():
    name = gif([(0, number % 3, 1, 10) for number in range(12)])
    _, _, delays, frames = convert(name, "--start", "0.1", "--seconds", "0.5", "--fps", "5")
    assert delays == [200, 200, 100]
    assert [frame[0, 0].tolist() for frame in frames] == [BLUE, RED, GREEN]


PALETTE = [BLACK, BLUE, RED, [255, 255, 0], WHITE]


def art(side):
    picks = np.random.default_rng(1).integers(len(PALETTE), size=(side, side))
    return Image.fromarray(np.array(PALETTE, np.uint8)[picks])


@pytest.mark.parametrize("side, exported", [(24, 240), (24, 100), (32, 96), (16, 16), (8, 1024)])
def test_pixel_art_stays_crisp(side, exported, capsys):
    art(side).resize((exported, exported), Image.Resampling.NEAREST).save("a.png")
    frame = shown("a.png", size="32x32")
    assert colours(frame) == PALETTE
    if 32 % side == 0:
        assert np.array_equal(frame, art(side).resize((32, 32), Image.Resampling.NEAREST))
    assert not capsys.readouterr().err


def test_pixel_art_saved_as_jpeg_gets_no_blends():
    art(24).resize((240, 240), Image.Resampling.NEAREST).save("a.jpg", quality=95, subsampling=0)
    frame = shown("a.jpg", size="32x32")
    assert np.minimum(frame, 255 - frame).max() < 40


@pytest.mark.parametrize("exported", [48, 480])
def test_pixel_art_finer_than_the_panel_is_crisp_and_says_so(exported, capsys):
    art(48).resize((exported, exported), Image.Resampling.NEAREST).save("a.png")
    assert colours(shown("a.png", size="32x32")) == PALETTE
    assert "some of its pixels are left out" in capsys.readouterr().err
    assert len(colours(shown("a.png", "--no-pixel-art", size="32x32"))) > len(PALETTE)


def test_fine_detail_is_blended_unless_called_pixel_art():
    art(240).save("a.png")
    assert len(colours(shown("a.png", size="32x32"))) > 50
    assert colours(shown("a.png", "--pixel-art", size="32x32")) == PALETTE


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("still.png", None),
        ("clear.png", "blank"),
        ("clear.png --background white", "blank"),
        ("pages.tif", "only the first is used"),
        ("still.png --fit cover", "--fit has no effect"),
        ("still.png --background red", "--background has no effect"),
        ("still.png --pixel-art", "--pixel-art has no effect"),
        ("still.png --colour red", "--colour has no effect"),
        ("still.png --font nonesuch", "--font has no effect"),
        ("still.png --speed 0", "--speed has no effect"),
        ("still.png --scroll", "--scroll has no effect"),
        ("still.png --start 1", "--start has no effect"),
        ("a.gif --seconds 9", "--seconds has no effect"),
        ("a.gif --fps 50", "--fps has no effect"),
        ("a.gif --fps 5 --seconds 0.3 --background lime", None),
    ],
)
def test_warnings(arguments, words, capsys):
    paletted().save("still.png")
    paletted().save("pages.tif", save_all=True, append_images=[paletted()])
    Image.new("RGBA", (2, 1)).save("clear.png")
    gif([(0, 0, 1, 10)] * 4)
    convert(*arguments.split())
    lines = capsys.readouterr().err.splitlines()
    assert [words in line for line in lines] == [True] * bool(words)


@pytest.mark.parametrize(
    "frames, words",
    [
        (3, ""),
        (5, "a Pico W may have no room"),
        (14, "too big for a Pico W, which has room for 848 KB in all. Take less"),
        (23, "and for a Pico"),
    ],
)
def test_room_on_a_pico(frames, words, capsys):
    convert(gif([(0, 0, 1, 7)] * frames), size="256x128")  # 64 KB a frame
    error = capsys.readouterr().err
    assert words in error if words else not error


def test_a_long_run_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(messages, "_SECONDS_BETWEEN_REPORTS", 0)
    convert(gif([(0, 0, 1, 7)] * 2))
    assert capsys.readouterr().err == "Frame 1 of 2\nFrame 2 of 2\n"


def test_an_output_named_as_a_picture_is_told_of(capsys):
    assert main(["convert", gif([(0, 0, 1, 7)]), "-o", "b.gif"]) == 0
    assert "End the name in .leds" in capsys.readouterr().err


NOISE = Image.effect_noise((64, 64), 50)


@pytest.mark.parametrize(
    "data, words",
    [
        (png((10_001, 10_000), 8, 0, b"IDAT"), "100 megapixels"),
        (encoded(NOISE, "PNG")[:900], "cut off"),
        (encoded(NOISE, "GIF")[:900], "cut off"),
        (encoded(NOISE, "JPEG")[:900], "cut off"),
        (encoded(NOISE, "WEBP")[:900], "cut off"),
        (encoded(NOISE, "BMP")[:1900], "cut off"),
        (b"", "is empty"),
        (b"hello", "no picture"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused(data, words, capsys):
    Path("in").write_bytes(data)
    assert words in refusal(capsys, "in")


@pytest.mark.parametrize(
    "data, words",
    [
        (bmp(64, 0, [], bytes(16)), "cannot decode in as BMP"),
        (b'<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"/>', "SVG"),
        (encoded(paletted(), "PDF"), "PDF"),
        (b"STARTFONT 2.1\n", "--font"),
        (b"LEDS\1", "needs no converting"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_sound_file_that_we_cannot_read_is_not_called_damaged(data, words, capsys):
    Path("in").write_bytes(data)
    error = refusal(capsys, "in")
    assert words in error
    assert "damaged" not in error and "cut off" not in error


@pytest.mark.parametrize(
    "frames, size, words",
    [(10_001, (2, 1), "10,000 frames"), (25, (9000, 9000), "times frames is 2,000,000,000")],
)
def test_too_much_work_is_refused_before_any_is_done(frames, size, words, monkeypatch, capsys):
    monkeypatch.delattr(Image, "open")
    assert words in refusal(capsys, gif([(0, 0, 1, 7)] * frames, size=size))


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("", "either"),
        ("a.png --text x", "either"),
        ("b.png", "there is no file b.png"),
        ("a.png --fps 0", "--fps is 0"),
        ("a.png -o a.png", "is an input"),
        ("a.png -o code.py", "is no LEDS file"),
    ],
)
def test_wrong_arguments(arguments, words, capsys):
    paletted().save("a.png")
    Path("code.py").write_text("print(1)")
    assert words in refusal(capsys, *arguments.split())
