"""Draws a run of letters in one font."""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple, Protocol

import numpy as np
from PIL import Image, ImageDraw, features

from ..errors import UserError
from ..fonts import Glyph, PixelFont, faces
from ..fonts.faces import Face
from ..messages import warn
from . import spelling

Colour = tuple[int, int, int]
# In ems. Any other space is a third of one.
_SPACES = {"\u2000\u2002\u2007": 1 / 2, "\u2001\u2003\u3000": 1, "\u2005\u2008": 1 / 4}
_SPACES |= {"\u2006\u2009\u202f\u205f": 1 / 6, "\u200a": 1 / 12}


class Extent(NamedTuple):
    """In pixels from where the pen starts, on the baseline. y grows downwards."""

    left: int
    top: int
    right: int
    bottom: int
    advance: int


class Pen(Protocol):
    """`size` is in pixels. A font with fixed sizes takes the nearest."""

    face: Face

    @property
    def letters(self) -> Collection[str]: ...

    def measure(self, text: str, size: int) -> Extent: ...

    def draw(self, text: str, size: int, colour: Colour) -> Image.Image:
        """Return an RGBA picture of the text's extent."""
        ...


def _space_width(letter: str, em: int) -> int:
    share = next((share for spaces, share in _SPACES.items() if letter in spaces), 1 / 3)
    return max(1, round(em * share))


def _coloured(mask: Image.Image, colour: Colour) -> Image.Image:
    image = Image.new("RGBA", mask.size, colour)
    image.putalpha(mask)
    return image


class _BitmapPen:
    """For BDF and PCF."""

    def __init__(self, face: Face) -> None:
        self.face, self._font = face, PixelFont(face, face.sizes[0])
        self.letters = set(map(chr, self._font))

    def _placed(self, text: str) -> tuple[list[tuple[int, int, Glyph]], int]:
        """Each glyph after its left edge and code point, and where the pen ends."""
        placed, pen, before = [], 0, 0
        for letter in text:
            point = ord(letter)
            glyph = self._font.get(point)
            if spelling.is_invisible(letter):  # even if the font has a picture of it
                continue
            if glyph is None:
                pen += _space_width(letter, self._font.ascent + self._font.descent)
            elif placed and glyph.advance and unicodedata.category(letter) in ("Mn", "Me"):
                # A terminal's accent fills a cell, which goes over the letter before.
                placed.append((before + glyph.left, point, glyph))
            else:
                placed.append((pen + glyph.left, point, glyph))
                before, pen = pen if glyph.advance else before, pen + glyph.advance
        return placed, pen

    def measure(self, text: str, size: int) -> Extent:
        placed, pen = self._placed(text)
        boxes = [(x, -g.bottom - g.height, x + g.width, -g.bottom) for x, _, g in placed]
        lefts, tops, rights, bottoms = zip((0, 0, pen, 0), *boxes, strict=True)
        return Extent(min(lefts), min(tops), max(rights), max(bottoms), pen)

    def draw(self, text: str, size: int, colour: Colour) -> Image.Image:
        if spelling.reads_leftwards(text):
            warn(
                "a bitmap font draws letters from left to right, and joins none. For Hebrew or"
                " Arabic, name a TTF or OTF font."
            )
        left, top, right, bottom, _ = self.measure(text, size)
        mask = np.zeros((bottom - top, right - left), np.uint8)
        for x, point, glyph in self._placed(text)[0]:
            y = -glyph.bottom - glyph.height - top
            area = mask[y : y + glyph.height, x - left : x - left + glyph.width]
            area[:] = np.maximum(area, self._font.coverage(point))
        return _coloured(Image.fromarray(mask), colour)


class _OutlinePen:
    """For TTF, OTF and their kin."""

    def __init__(self, face: Face) -> None:
        self.face, self.letters = face, faces.letters(face)

    def _pieces(self, text: str) -> list[str]:
        """Text and spaces that the font lacks, in turn."""
        if not features.check("raqm"):
            if re.search("[\u0590-\u109f]", text):
                raise UserError(
                    "this script's letters join or reorder, which needs FriBiDi. Install it."
                )
            text = "".join(each for each in text if not spelling.is_invisible(each))
        elif " " in self.letters:  # HarfBuzz makes other spaces from it, and hides the joiners
            return [text]
        lacking = "".join(each for each in set(text) if each not in self.letters)
        spaces = "".join(filter(spelling.is_space, lacking))
        return re.split(f"([{spaces}])", text) if spaces else [text]

    def _lay_out(self, text: str, size: int) -> tuple[list[tuple[int, str]], Extent]:
        font, placed, boxes, pen = faces.open_at(self.face, size), [], [], 0
        for number, piece in enumerate(self._pieces(text)):
            if number % 2:
                pen += _space_width(piece, size)
                boxes.append((0, 0, pen, 0))
                continue
            left, top, right, bottom = map(int, font.getbbox(piece, anchor="ls"))
            placed.append((pen, piece))
            boxes.append((pen + left, top, pen + right, bottom))
            pen += round(font.getlength(piece))
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return placed, Extent(min(lefts), min(tops), max(rights), max(bottoms), pen)

    def _own_size(self, size: int) -> int:
        if self.face.is_colour and self.face.sizes:
            return max(self.face.sizes)
        return faces.best_size(self.face.sizes, size) if self.face.sizes else size

    def measure(self, text: str, size: int) -> Extent:
        own = self._own_size(size)
        scale = size / own if self.face.is_colour else 1
        return Extent(*(round(edge * scale) for edge in self._lay_out(text, own)[1]))

    def draw(self, text: str, size: int, colour: Colour) -> Image.Image:
        own, in_colour = self._own_size(size), self.face.is_colour
        placed, (left, top, right, bottom, _) = self._lay_out(text, own)
        font = faces.open_at(self.face, own)
        image = Image.new("RGBA" if in_colour else "L", (right - left, bottom - top))
        for x, piece in placed:
            ink, at = colour if in_colour else 255, (x - left, -top)
            ImageDraw.Draw(image).text(at, piece, ink, font, "ls", embedded_color=in_colour)
        if not in_colour:
            return _coloured(image, colour)
        left, top, right, bottom, _ = self.measure(text, size)
        return image.resize((max(1, right - left), max(1, bottom - top)), Image.Resampling.BOX)


def pen_for(face: Face) -> Pen:
    return _BitmapPen(face) if face.is_bitmap else _OutlinePen(face)
