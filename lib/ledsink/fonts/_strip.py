"""A Ticker's text in a font. Only the glyphs that are on the panel are held."""

from ._glyph import cropped, paint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..framebuf import FrameBuffer
    from . import Font
    from ._glyph import Glyph


class Strip:
    def __init__(self, panel: "FrameBuffer", width: int, text: str, font: "Font") -> None:
        self._panel, self._width, self._text, self._font = panel, width, text, font
        self._shown: "list[Glyph]" = []
        self._coming = font._glyphs(text)
        self._start = self._end = width  # the pen, before and after what is shown

    def move(self, steps: int) -> None:
        shown, width = self._shown, self._width
        self._start -= steps
        self._end -= steps
        self._fill()
        if self._end <= 0:  # it has all gone by
            shown.clear()
            self._coming = self._font._glyphs(self._text)
            self._start = self._end = width + self._end % -width
            self._fill()
        while shown and self._start + max(shown[0][0], shown[0][1] + shown[0][3]) <= 0:
            self._start += shown.pop(0)[0]

    def _fill(self) -> None:
        """Take glyphs until past the right edge, as the next may reach left of its pen."""
        if self._end < self._width + self._font.height:
            for glyph in self._coming:
                self._shown.append(cropped(glyph, self._font.height))
                self._end += glyph[0]
                if self._end >= self._width + self._font.height:
                    break

    def draw(self, y: int, colour: int) -> None:
        x = self._start
        for glyph in self._shown:
            if x + glyph[1] < self._width:
                paint(self._panel, glyph, x, y, colour, 1)
            x += glyph[0]
