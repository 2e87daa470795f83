"""Takes the letters wanted out of a font."""

import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from ..errors import UserError
from ..files import whole
from ..messages import warn
from . import finding, pcf
from .pixels import Glyph, PixelFont

_USUAL_SIZE = 16
_ROOMY_BYTES = 150_000  # about what a Pico W has left beside the library
_FEW = 0.1  # of a set's letters. Many good fonts lack the rarer half.
_LARGEST = 255  # pixels that a board's reader takes, each way
_UNDRAWN = ("Cc", "Cf", "Cs", "Zl", "Zp", "Zs")  # a board needs no glyph for these categories


def _needs_glyph(letter: str) -> bool:
    return unicodedata.category(letter) not in _UNDRAWN and not "\ufe00" <= letter <= "\ufe0f"


def _named(letters: set[str]) -> str:
    listed = sorted(letters)
    return " ".join(listed[:10]) + (f" and {len(listed) - 10:,} more" if listed[10:] else "")


class Cut:
    """A letter of `text` that the font lacks gets a warning, as does a named set that it nearly
    lacks. The letters of `extra` are taken in silence.
    """

    def __init__(
        self, name: str, size: int | None, text: str, sets: Mapping[str, set[str]], extra: set[str]
    ) -> None:
        if re.search("[\udc80-\udcff]", text):
            raise UserError("--text is not in this terminal's encoding. Set the terminal to UTF-8.")
        text = unicodedata.normalize("NFC", text)
        needed = set(filter(_needs_glyph, text))
        face = finding.find(name, size or _USUAL_SIZE, needed.issubset)
        self._font = font = PixelFont(face, size or _USUAL_SIZE)
        self._is_outline = not face.sizes
        self.size, self.sources = font.size, [face.path] if face.path else []
        self.stem = re.sub(
            r"\W+", "-", face.path.name.partition(".")[0] if face.path else font.name
        )
        if size and size != font.size:
            warn(f"{font.name} is a bitmap font, and is never scaled. Its size is {font.size}.")
        held = {chr(code) for code in font if code <= pcf.LAST_CODE}
        in_sets = set[str]().union(*sets.values())
        if not held & (needed | in_sets):
            raise UserError(f"{font.name} has none of the letters wanted. Name another font.")
        if far := {letter for letter in needed if ord(letter) > pcf.LAST_CODE}:
            warn(f"PCF cannot hold {_named(far)}. Each will show as a box.")
        if lacking := needed - far - held:
            warn(f"{font.name} lacks {_named(lacking)}. Each will show as a box.")
        for title, members in sets.items():
            letters = {each for each in members if each.isalpha() and not each.isascii()}
            if title not in ("", "all") and len(letters & held) < _FEW * len(letters):
                warn(
                    f"{font.name} lacks {len(letters - held):,} of the {len(letters):,} letters of "
                    f"--set {title}. Each will show as a box. Name another font."
                )
        wanted = held & {*text, *in_sets, *extra, " "}
        self._codes = sorted(ord(e) for e in wanted if _needs_glyph(e) or e.isspace() and e >= " ")

    def _line(self, glyphs: list[Glyph]) -> tuple[int, int]:
        """Return ascent and descent. An outline font's leave room for letters that are not here."""
        inked = [glyph for glyph in glyphs if any(glyph.rows)]
        if not inked:
            raise UserError(f"these letters of {self._font.name} are blank. Try a larger --size.")
        if not self._is_outline and self._font.ascent + self._font.descent > 0:
            return self._font.ascent, self._font.descent
        ascent = max(glyph.bottom + glyph.height for glyph in inked)
        return max(ascent, 1), max(0, *(-glyph.bottom for glyph in inked))

    def write(self, out: Path) -> None:
        glyphs = {code: _trimmed(self._font[code]) for code in self._codes}
        ascent, descent = self._line(list(glyphs.values()))
        if max(ascent + descent, *(max(g.width, g.height) for g in glyphs.values())) > _LARGEST:
            raise UserError(f"some letters take over {_LARGEST} pixels. Give a smaller --size.")
        data = pcf.encode(glyphs, self._font.name, self.size, ascent, descent)
        with whole(out, marked=True) as part:
            part.write_bytes(data)
        height = ascent + descent
        print(f"Wrote {out}: {len(glyphs):,} letters, {height} pixels high, {len(data):,} bytes.")
        if len(data) > _ROOMY_BYTES:
            warn("that may not fit a Pico W beside the library. Take fewer letters.")


def _trimmed(glyph: Glyph) -> Glyph:
    """Drop the blank rows over and under a glyph."""
    used = (glyph.width + 7) // 8
    inked = [y for y in range(glyph.height) if any(glyph.rows[y * used : y * used + used])]
    if not inked:
        return Glyph(0, 0, 0, 0, glyph.advance, b"")
    top, end = inked[0], inked[-1] + 1
    return glyph._replace(
        height=end - top,
        bottom=glyph.bottom + glyph.height - end,
        rows=glyph.rows[top * used : end * used],
    )
