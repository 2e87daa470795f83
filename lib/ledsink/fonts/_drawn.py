"""Reads the glyphs of SMALL and LARGE, which fonts/build.py packs into strings.

A glyph is a space, its code point in four hex digits, and then numbers of six bits, each as the
character ZERO + number. The first is the advance. Then, for each run of equal rows from the top,
come their count and their pixels: one number of them for SMALL, and three for LARGE.
"""

from ._glyph import from_rows

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._glyph import Glyph

ZERO, BITS = 48, 6
FIRST_PAGE = 0xB0, 0x20AC  # beside ASCII: the degree and the euro. The rest loads when it is needed


class Drawn:
    def __init__(self, large: bool) -> None:
        self._large = large
        self.height, self.ascent, self._digits = (24, 20, 3) if large else (8, 7, 1)

    def _page(self, code: int) -> bytes:
        first = code < 0x80 or code in FIRST_PAGE
        if self._large and first:
            from ._large import GLYPHS
        elif self._large:
            from ._large_more import GLYPHS
        elif first:
            from ._small import GLYPHS
        else:
            from ._small_more import GLYPHS
        return GLYPHS

    def glyph(self, code: int) -> "Glyph | None":
        if code > 0xFFFF:
            return None
        page, key = self._page(code), f" {code:04x}".encode()
        start = page.find(key) + len(key)
        if start < len(key):
            return None
        advance, digits, rows = page[start] - ZERO, self._digits, []
        for at in range(start + 1, page.find(b" ", start), 1 + digits):
            bits = 0
            for digit in page[at + 1 : at + 1 + digits]:
                bits = bits << BITS | digit - ZERO
            rows += [bits] * (page[at] - ZERO)
        return from_rows(advance, 0, 0, BITS * digits, rows)

    def close(self) -> None:
        """There is no file."""
