"""Any font at one size, as glyphs of one bit a pixel."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import freetype
import numpy as np
from freetype.ft_enums import FT_LOAD_FLAGS, FT_LOAD_TARGETS, FT_PIXEL_MODES

from ..errors import UserError
from ..messages import warn
from . import bitmap, charsets, faces, finding
from .faces import Face

_MONOCHROME = (
    FT_LOAD_FLAGS["FT_LOAD_RENDER"]
    | FT_LOAD_FLAGS["FT_LOAD_NO_AUTOHINT"]  # made-up hints distort a font that is drawn in pixels
    | FT_LOAD_TARGETS["FT_LOAD_TARGET_MONO"]
)
# A BDF font may be grey, and so may the bitmaps inside a TTF.
_BITS = {
    FT_PIXEL_MODES["FT_PIXEL_MODE_" + mode]: bits
    for mode, bits in {"MONO": 1, "GRAY2": 2, "GRAY4": 4, "GRAY": 8}.items()
}
_UNITS = 64  # FreeType's, to a pixel


class Glyph(NamedTuple):
    """A letter's bitmap. Distances are in pixels from the pen, which stands on the baseline."""

    width: int
    height: int
    left: int  # to the bitmap's left edge
    bottom: int  # up to its lower edge, so negative for a letter that hangs below the line
    advance: int  # to the next letter's pen
    rows: bytes  # from the top, each in whole bytes, with the leftmost pixel in the highest bit


def _scaled(face: Face, size: int) -> freetype.Face:
    font = freetype.Face(faces.source(face), face.number)
    if face.axes:
        font.set_var_design_coords(face.axes)
    font.set_pixel_sizes(0, size)
    return font


class PixelFont(Mapping[int, Glyph]):
    """Glyphs by Unicode code point. Each is drawn when it is asked for.

    `size` is in pixels to the em. A font that has only some sizes takes the largest that is not
    too large, or else its smallest, so `size` may differ from what was asked for. `ascent` and
    `descent` are the pixels that a line takes above and below its baseline.
    """

    def __init__(self, face: Face, size: int) -> None:
        self.name = face.name
        self.size = faces.best_size(face.sizes, size) if face.sizes else size
        if face.is_colour:
            raise UserError(f"{face.name} holds pictures in colour. Name a font of one colour.")
        if face.path and face.is_bitmap:
            file = bitmap.load(face.path)
            self._font, self._codes = file.font, charsets.own_codes(file.codes, file.charset)
            if not charsets.is_known(file.charset):
                warn(
                    f"{face.name} is encoded as {file.charset}, for which this computer has no"
                    " table. It is taken as ASCII. Check the result."
                )
        else:
            self._codes = {point: point for point in map(ord, faces.letters(face))}
            with faces.reading(face.name):
                self._font = _scaled(face, self.size)
        self.ascent: int = self._font.size.ascender // _UNITS
        self.descent: int = -self._font.size.descender // _UNITS

    def __len__(self) -> int:
        return len(self._codes)

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self._codes))

    def __contains__(self, point: object) -> bool:
        return point in self._codes

    def __getitem__(self, point: int) -> Glyph:
        lit = self.coverage(point) > 127
        (height, width), drawn = lit.shape, self._font.glyph
        left, bottom = drawn.bitmap_left, drawn.bitmap_top - height
        advance = round(drawn.advance.x / _UNITS)
        return Glyph(width, height, left, bottom, advance, np.packbits(lit, axis=1).tobytes())

    def coverage(self, point: int) -> np.ndarray:
        """A glyph's rows, from 0 to 255. Only grey bitmaps have values in between."""
        try:
            self._font.load_char(self._codes[point], _MONOCHROME)
        except freetype.FT_Exception as error:
            raise UserError(
                f"cannot read U+{point:04X} in the font {self.name} ({bitmap.reason(error)})."
                " Fetch the font again, or name another."
            ) from None
        drawn = self._font.glyph.bitmap
        height, width, depth = drawn.rows, drawn.width, _BITS.get(drawn.pixel_mode, 1)
        rows = np.array(drawn.buffer, np.uint8).reshape(height, drawn.pitch)
        bits = np.unpackbits(rows, axis=1, count=width * depth).reshape(height, width, depth)
        levels = bits @ (1 << np.arange(depth)[::-1])
        return (levels * 255 // (2**depth - 1)).astype(np.uint8)


def open_font(name: str, size: int, letters: str = "") -> PixelFont:
    """Open a TTF, OTF, BDF or PCF font by its path, its file's name or its family.

    A family of bitmap fonts has a file for each encoding. `letters` picks one that has them.
    """
    return PixelFont(finding.find(name, size, set(letters).issubset), size)
