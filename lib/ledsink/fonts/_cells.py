"""text() beyond ASCII: each letter has one cell of 8 by 8, with SMALL's picture of it."""

from . import SMALL
from ._glyph import paint
from ._letters import is_mark, letters

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..framebuf import FrameBuffer


def cells(text: str) -> "list[int]":
    """Return the code point for each cell."""
    return [code for code in letters(text) if not is_mark(code)]


def write(panel: "FrameBuffer", codes: "Iterable[int]", x: int, y: int, colour: int) -> None:
    for code in codes:
        if code < 0x80:
            panel.text(chr(code), x, y, colour)
        else:
            glyph = SMALL._glyph(code)
            paint(panel, glyph, x + (9 - glyph[0]) // 2, y, colour, 1)
        x += 8
