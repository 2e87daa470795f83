"""A line of text, drawn with the user's font."""

import codecs
import io
import re
import unicodedata
from pathlib import Path
from typing import Any

from fontTools.ttLib import TTFont, TTLibError
from PIL import Image, ImageDraw, ImageFont, features

from ..errors import UserError
from .images import MOST_FRAMES


def _bitmap_font(name: str, data: bytes) -> tuple[Any, set[int]]:
    """A BDF font has one size, which FreeType must be told. It wants plain, whole lines too."""
    if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        data = data.decode("utf-16", "replace").encode()
    data = b"\n".join(data.removeprefix(codecs.BOM_UTF8).strip().splitlines()) + b"\n"
    charset = re.search(rb'(?m)^CHARSET_REGISTRY\s+"?([\w.]+)', data)
    if charset and not charset[1].upper().startswith((b"ISO10646", b"ISO8859", b"ISO646")):
        raise UserError(
            f"{name} is encoded as {charset[1].decode()}. Use a Unicode (ISO10646) font."
        )
    codes = {int(code) for code in re.findall(rb"(?m)^ENCODING\s+(\d+)", data)}
    for size in range(1, 257):
        try:
            return ImageFont.truetype(
                io.BytesIO(data), size, layout_engine=ImageFont.Layout.BASIC
            ), codes
        except OSError:
            continue
    raise OSError("not a whole BDF file")


def _load(name: str, text: str, height: int, size: int | None) -> tuple[Any, set[int]]:
    """Return the font, at the largest size that fits, and the characters that it has."""
    path = Path(name)
    if not path.is_file():
        try:
            path = Path(str(ImageFont.truetype(name).path))  # it may be installed
        except OSError:
            raise UserError(
                f"there is no font {name}. Give the path of a TTF or BDF file."
            ) from None
    try:
        data = path.read_bytes()
        if b"STARTFONT" in data[:64].replace(b"\0", b""):
            return _bitmap_font(name, data)
        codes = set(TTFont(io.BytesIO(data), fontNumber=0, lazy=True).getBestCmap() or ())
        font = ImageFont.truetype(path, size or height)
        while not size and font.size > 4 and font.getbbox(text)[3] - font.getbbox(text)[1] > height:
            font = font.font_variant(size=font.size - 1)
        return font, codes
    except (OSError, TTLibError, KeyError) as error:
        raise UserError(
            f"cannot read the font {name} ({error}). Use a TTF, OTF or BDF file."
        ) from None


def draw(text: str, font_name: str, height: int, size: int | None, colours: Any) -> Image.Image:
    """Return the text, as wide as it comes out. colours: of the text and the background."""
    text = unicodedata.normalize("NFC", text).replace("\t", " ").rstrip("\r\n")
    if not text.strip() or len(text.splitlines()) > 1 or len(text) > MOST_FRAMES:
        raise UserError("--text is empty, too long or has a line break. Give one line.")
    font, codes = _load(font_name, text, height, size)
    missing = [
        c
        for c in dict.fromkeys(text)
        if ord(c) not in codes and unicodedata.category(c)[0] not in "ZC"
    ]
    if missing:
        raise UserError(f"{font_name} has no {' '.join(missing[:10])}. Name a font that has.")
    if not features.check("raqm") and any(0x590 <= ord(c) < 0x10A0 for c in text):
        raise UserError("this script's letters join or reorder, which needs FriBiDi. Install it.")
    left, top, right, bottom = (int(edge) for edge in font.getbbox(text))
    if right - left > MOST_FRAMES:
        raise UserError(f"the text would scroll for over {MOST_FRAMES:,} frames. Shorten it.")
    image = Image.new("RGB", (max(1, right - left), height), colours[1])
    ImageDraw.Draw(image).text((-left, (height - bottom - top) // 2), text, colours[0], font)
    return image
