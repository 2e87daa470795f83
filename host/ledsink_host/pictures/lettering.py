"""A line of text: which font draws each part of it, at what size, and where."""

from itertools import groupby
from typing import NamedTuple

from PIL import Image

from ..errors import UserError
from ..fonts import finding
from ..fonts.faces import Face
from ..messages import warn
from . import spelling
from .clip import MOST_FRAMES
from .pens import Colour, Extent, Pen, pen_for

_SMALLEST, _LARGEST = 4, 512  # pixels


class _Run(NamedTuple):
    pen: Pen
    text: str


def _in_named_font(text: str, name: str, size: int) -> list[_Run]:
    pen = pen_for(finding.find(name, size, lambda letters: not spelling.missing(text, letters)))
    spelled = spelling.spell(text, pen.letters)
    if spelled is None:
        raise UserError(
            f"{name} has no {spelling.missing(text, pen.letters)}. Name a font that has, or leave"
            " --font out to have one found."
        )
    return [_Run(pen, spelled)]


def _in_default_fonts(text: str, size: int) -> list[_Run]:
    """The first font that has every letter. Failing that, few fonts that have them together."""
    clusters = spelling.clusters(text)
    wanted, offers = set(clusters), dict[Face, set[str]]()
    for face, letters in finding.defaults(size):
        if face.is_bitmap and set().union(*offers.values()) == wanted:
            break  # they come last, and are many
        offers[face] = {each for each in wanted if spelling.spell(each, letters) is not None}
        if offers[face] == wanted:
            break
    pens: dict[str, Pen] = {}
    while left := wanted - pens.keys():
        best = max(offers, key=lambda face: len(offers[face] & left))
        if not offers[best] & left:
            lacking = spelling.missing("".join(each for each in clusters if each in left), ())
            raise UserError(
                f"no font on this computer has {lacking}. Install one, such as a Noto font, or"
                " give its file with --font."
            )
        pens |= dict.fromkeys(offers[best] & left, pen_for(best))
    runs = [
        _Run(pen, spelling.spell("".join(group), pen.letters) or "")
        for pen, group in groupby(clusters, pens.__getitem__)
    ]
    if len(runs) > 1 and spelling.reads_leftwards(text):
        raise UserError(
            "text that runs from right to left needs one font for all its letters, and this"
            " computer has none. Give one with --font."
        )
    return runs


class Line:
    """Text for a panel of a height. With no `size`, it is as large as fits."""

    def __init__(self, text: str, font: str | None, height: int, size: int | None) -> None:
        text, wanted = spelling.one_line(text), size or min(height, _LARGEST)
        self._runs = _in_named_font(text, font, wanted) if font else _in_default_fonts(text, wanted)
        self._height, self._size = height, wanted
        self.faces = list(dict.fromkeys(run.pen.face for run in self._runs))
        while not size and self._size > _SMALLEST and self._scales and self._is_too_tall():
            self._size -= 1

    @property
    def _scales(self) -> bool:
        return not all(face.is_bitmap for face in self.faces)

    def _is_too_tall(self) -> bool:
        extents = [pen.measure(text, self._size) for pen, text in self._runs]
        return max(e.bottom for e in extents) - min(e.top for e in extents) > self._height

    def _boxes(self) -> list[Extent]:
        """Each run's extent, from the start of the line."""
        boxes, x = [], 0
        for pen, text in self._runs:
            box = pen.measure(text, self._size)
            boxes.append(box._replace(left=x + box.left, right=x + box.right))
            x += box.advance
        return boxes

    def _top_row(self, letters: Image.Image) -> int:
        """Centre the letters, and cut their empty margin before their ink."""
        y, ink = (self._height - letters.height) // 2, letters.getchannel("A").getbbox()
        if not ink:
            return y
        _, top, _, bottom = ink
        if bottom - top <= self._height:
            return min(max(y, -top), self._height - bottom)
        warn(
            f"the text is {bottom - top} pixels tall and the panel {self._height}, so it is cut."
            f" Give a smaller {'--font-size' if self._scales else 'font'}, or the panel's --size."
        )
        return y

    def draw(self, colour: Colour, background: Colour) -> Image.Image:
        """Return the line in RGB, as wide as it comes out."""
        boxes = self._boxes()
        left, top = min(box.left for box in boxes), min(box.top for box in boxes)
        right, bottom = max(box.right for box in boxes), max(box.bottom for box in boxes)
        if right - left > MOST_FRAMES:
            raise UserError(f"the text would scroll for over {MOST_FRAMES:,} frames. Shorten it.")
        letters = Image.new("RGBA", (max(1, right - left), max(1, bottom - top)))
        for (pen, text), box in zip(self._runs, boxes, strict=True):
            if box.right > box.left and box.bottom > box.top:
                run = pen.draw(text, self._size, colour)
                letters.alpha_composite(run, (box.left - left, box.top - top))
        image = Image.new("RGB", (letters.width, self._height), background)
        image.paste(letters, (0, self._top_row(letters)), letters)
        return image
