"""Writes the glyphs of SMALL and LARGE into lib/ledsink/fonts, from the drawings in this folder.

A letter with an accent is put together here, so that a board has only to look it up.
"""

import itertools
import textwrap
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ledsink.fonts._drawn import BITS, FIRST_PAGE, ZERO

HERE = Path(__file__).parent
Pixels = frozenset[tuple[int, int]]

_ACCENTED = [*map(chr, range(0xC0, 0x180)), *"ȘșȚțẀẁẂẃẄẅỲỳ"]
_TWINS = {"Đ": "Ð", "\u2212": "–"}
_MARKS = {
    0x300: "grave",
    0x301: "acute",
    0x302: "circumflex",
    0x303: "tilde",
    0x304: "macron",
    0x306: "breve",
    0x307: "dot",
    0x308: "diaeresis",
    0x30A: "ring",
    0x30B: "double_acute",
    0x30C: "caron",
    0x326: "comma",
    0x327: "cedilla",
    0x328: "ogonek",
}
# These are written with another mark than Unicode takes them apart into.
_WRITTEN = dict.fromkeys("ďľťĽ", "apostrophe") | dict.fromkeys("ĢĶķĻļŅņŖŗ", "comma")
_WRITTEN["ģ"] = "turned_comma"
_BELOW = "cedilla", "comma", "ogonek"
_DOTLESS = {"i": "ı", "j": "ȷ"}


class Shape(NamedTuple):
    pixels: Pixels
    width: int


class Face(NamedTuple):
    letters: dict[str, Shape]
    marks: list[tuple[str, Shape]]
    gap: int  # between two letters
    baseline: int  # the first row under a capital
    small_top: int  # the first row of an x
    mark_rows: int  # what an accent takes over a letter


def _moved(pixels: Pixels, right: int, down: int) -> Pixels:
    return frozenset((x + right, y + down) for x, y in pixels)


def _paragraphs(name: str) -> list[list[str]]:
    """Return a file's blocks of lines, without its opening comment."""
    return [block.splitlines() for block in (HERE / name).read_text("utf-8").split("\n\n")[1:]]


def _pictures(name: str) -> Iterator[tuple[str, Shape]]:
    for block in _paragraphs(name):
        for label, *rows in zip(*map(str.split, block), strict=True):
            lit = ((x, y) for y, row in enumerate(rows) for x, dot in enumerate(row) if dot == "#")
            yield label.replace("U+0020", " "), Shape(frozenset(lit), len(rows[0]))


def _line(start: tuple[int, ...], end: tuple[int, ...]) -> Iterator[tuple[int, int]]:
    (x1, y1), (x2, y2) = sorted((start, end), key=lambda point: point[::-1])
    steps = max(abs(x2 - x1), abs(y2 - y1), 1)
    for step in range(steps + 1):
        yield x1 + round((x2 - x1) * step / steps), y1 + round((y2 - y1) * step / steps)


def _stroked(path: str, top: int) -> Shape:
    pen = set()
    for stroke in path.split(";"):
        points = [tuple(map(int, point.split(","))) for point in stroke.split()]
        for start, end in itertools.pairwise([points[0], *points]):
            pen.update(_line(start, end))
    pixels = frozenset((x + dx, top + y + dy) for x, y in pen for dx in (0, 1) for dy in (0, 1))
    return Shape(pixels, 1 + max(x for x, _ in pixels))


def small() -> Face:
    return Face(dict(_pictures("small.txt")), list(_pictures("small_marks.txt")), 1, 7, 2, 2)


def large() -> Face:
    letters = {line[0]: _stroked(line[2:], 4) for line in _paragraphs("large.txt")[0]}
    letters[":"] = letters[":"]._replace(width=4)  # as wide as a space, so that it can blink
    letters[" "] = Shape(frozenset(), 4)
    return Face(letters, list(_pictures("large_marks.txt")), 2, 20, 9, 4)


def _squashed(pixels: Pixels) -> Pixels:
    """Take a letter of seven rows down to five, to make room over it."""
    new_rows = {0: 2, 2: 3, 3: 4, 4: 5, 6: 6}
    return frozenset((x, new_rows[y]) for x, y in pixels if y in new_rows)


def _accented(face: Face, letter: str, base: str, name: str) -> Shape:
    pixels, width = face.letters[base if name in _BELOW else _DOTLESS.get(base, base)]
    marks = [shape for label, shape in face.marks if label == name]
    mark = min(marks, key=lambda shape: (shape.width - width) % 2)
    top = min(y for _, y in pixels)
    x, y = (width - mark.width + 1) // 2, face.baseline
    if name == "apostrophe":
        y = min(y for _, y in face.letters["l"].pixels)
        x = 2 + max(x for x, row in pixels if row <= top + (letter != "ť"))
    elif name == "ogonek":
        x = width - mark.width
    elif name not in _BELOW:
        if top < face.mark_rows:
            pixels, top = _squashed(pixels), face.small_top
        y = top - face.mark_rows
        if base in "Llhȷj":  # over the stem
            stem = [x for x, row in pixels if row == top]
            x = min(stem) + (len(stem) - mark.width + 1) // 2
    both = _moved(pixels | _moved(mark.pixels, x, y), max(0, -x), 0)
    return Shape(both, max(width + max(0, -x), 1 + max(x for x, _ in both)))


def shapes(face: Face) -> dict[str, Shape]:
    found = face.letters | {letter: face.letters[twin] for letter, twin in _TWINS.items()}
    for letter in _ACCENTED:
        if letter not in found:
            base, mark = unicodedata.normalize("NFD", letter)
            found[letter] = _accented(face, letter, base, _WRITTEN.get(letter, _MARKS[ord(mark)]))
    return dict(sorted(found.items()))


def _encoded(letter: str, shape: Shape, gap: int, digits: int) -> str:
    """Return a glyph as lib/ledsink/fonts/_drawn.py describes it."""
    rows = [0] * max((y + 1 for _, y in shape.pixels), default=0)
    for x, y in shape.pixels:
        rows[y] |= 1 << BITS * digits - 1 - x
    numbers = [shape.width + gap]
    for row, same in itertools.groupby(rows):
        numbers += [len(list(same)), *(row >> BITS * i & 63 for i in reversed(range(digits)))]
    return f" {ord(letter):04x}" + "".join(chr(ZERO + number) for number in numbers)


def modules() -> dict[str, str]:
    """Return the source of each module, by its file's name."""
    found = {}
    for name, face, digits in (("small", small(), 1), ("large", large(), 3)):
        pages = {f"_{name}.py": "", f"_{name}_more.py": ""}
        for letter, shape in shapes(face).items():
            first = letter.isascii() or ord(letter) in FIRST_PAGE
            pages[list(pages)[not first]] += _encoded(letter, shape, face.gap, digits)
        for file, data in pages.items():
            chunks = textwrap.wrap(data + " ", 84, drop_whitespace=False, break_on_hyphens=False)
            lines = "".join('    b"{}"\n'.format(each.replace("\\", "\\\\")) for each in chunks)
            found[file] = (
                f'"""Glyphs of {name.upper()}. fonts/build.py writes this file."""\n\n'
                f"GLYPHS = (\n{lines})\n"
            )
    return found


if __name__ == "__main__":
    for file, source in modules().items():
        (HERE.parent / "lib/ledsink/fonts" / file).write_text(source, "ascii")
