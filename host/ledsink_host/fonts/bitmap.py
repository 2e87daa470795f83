"""Opens BDF and PCF files, plain or gzipped, with FreeType.

Pillow's own readers know only fonts of 256 letters, and its FreeType only those in Unicode.
"""

import codecs
import ctypes
import gzip
import re
import zlib
from pathlib import Path
from typing import NamedTuple

import freetype
from freetype.raw import FT_Get_BDF_Charset_ID

from ..errors import UserError

_PCF = b"\x01fcp"
_MOST_BYTES, _HEADER_BYTES = 200_000_000, 16_384


class BitmapFile(NamedTuple):
    font: freetype.Face  # with its one size and its one encoding selected
    charset: str  # such as "koi8-r", or "" if the font states none

    @property
    def codes(self) -> list[int]:
        """In the font's own encoding."""
        listed = [code for code, glyph in self.font.get_chars() if glyph]
        # FreeType's list skips a PCF font's first code if that is a multiple of 256.
        skipped = range(0, min(listed, default=0x10000), 256)
        return [*filter(self.font.get_char_index, skipped), *listed]


def _unreadable(path: Path, reason: object) -> UserError:
    return UserError(f"cannot read the font {path} ({reason}). Fetch or export it again.")


def _read(path: Path, most: int) -> bytes:
    with open(path, "rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        try:
            return (gzip.GzipFile(fileobj=file) if packed else file).read(most)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise _unreadable(path, error) from None


def _plain_bdf(data: bytes) -> bytes:
    """Undo what editors do. FreeType wants bytes, no indents, and no comment before the start."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        data = data.decode("utf-32", "replace").encode()
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    elif b"\0" in data[:2]:
        data = data.decode("utf-16-le" if data[0] else "utf-16-be", "replace").encode()
    lines = map(bytes.strip, data.removeprefix(codecs.BOM_UTF8).splitlines())
    return b"".join(line + b"\n" for line in lines if line and not line.startswith(b"COMMENT"))


def is_bitmap_font(path: Path) -> bool:
    start = _read(path, _HEADER_BYTES)
    return start.startswith(_PCF) or _plain_bdf(start).startswith(b"STARTFONT")


def _charset(font: freetype.Face, start: bytes) -> str:
    """From the font's properties, or else from the end of its long X11 name."""
    encoding, registry = ctypes.c_char_p(), ctypes.c_char_p()
    FT_Get_BDF_Charset_ID(font._FT_Face, ctypes.byref(encoding), ctypes.byref(registry))
    if registry.value:
        name = registry.value + b"-" + (encoding.value or b"")
    else:
        long_name = re.search(rb"FONT[ \0]+(?:-[^-\n\0]*){12}-([^\n\0]+)", start)
        name = long_name[1] if long_name else b""
    return re.sub(r"^iso[-_ ]", "iso", name.decode("latin-1").lower()).strip("-")


def load(path: Path) -> BitmapFile:
    data = _read(path, _MOST_BYTES)
    if not data.startswith(_PCF):
        data = _plain_bdf(data)
        if b"ENDFONT" not in data:
            if not data.endswith(b"ENDCHAR\n"):
                raise _unreadable(path, "it ends before its last glyph does")
            data += b"ENDFONT\n"
    try:
        font = freetype.Face.from_bytes(data)
        font.set_charmap(0)
        font.select_size(0)
    except freetype.FT_Exception as error:
        raise _unreadable(path, reason(error)) from None
    return BitmapFile(font, _charset(font, data[:_HEADER_BYTES]))


def reason(error: freetype.FT_Exception) -> str:
    """FreeType's own words, without the name of the exception."""
    return str(error).partition("(")[2].removesuffix(")")
