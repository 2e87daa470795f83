"""Text in any font: our SMALL and LARGE, a PCF file, or a font_to_py module."""

from .._core import const, whole
from ._glyph import box, gap, paint
from ._letters import is_mark, is_space, letters

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from os import PathLike
    from typing import Self

    from ..framebuf import FrameBuffer
    from ._font_to_py import FontModule
    from ._glyph import Glyph, Source

    SMALL: "Font"
    LARGE: "Font"

_KEPT = const(20)  # glyphs in each half of the cache
_SPACE = const(32)


class Font:
    """A PCF file, which stays open and is read a glyph at a time, or a font_to_py module."""

    def __init__(self, source: "str | PathLike[str] | FontModule | Source") -> None:
        self._source = _open(source)
        self.height = self._source.height
        self._recent: "dict[int, Glyph]" = {}
        self._older: "dict[int, Glyph]" = {}

    def draw(
        self, panel: "FrameBuffer", text: str, x: int, y: int, colour: int, scale: int = 1
    ) -> None:
        """Draw with (x, y) as the top left. A line break starts a new line under it."""
        scale = whole("scale", scale, 1, 64)
        right = getattr(panel, "width", None)
        for line in _lines(text):
            pen = x
            for glyph in self._glyphs(line):
                paint(panel, glyph, pen, y, colour, scale)
                pen += glyph[0] * scale
                if right is not None and pen > right + self.height * scale:
                    break
            y += self.height * scale

    def width(self, text: str, scale: int = 1) -> int:
        """Return how far the longest line moves the pen, the gap after its last letter included."""
        widths = (sum(glyph[0] for glyph in self._glyphs(line)) for line in _lines(text))
        return max(widths) * whole("scale", scale, 1, 64)

    def _glyphs(self, text: str) -> "Iterator[Glyph]":
        for code in letters(text):
            yield self._glyph(code)

    def _glyph(self, code: int) -> "Glyph":
        glyph = self._recent.get(code)
        if not glyph:
            glyph = self._older.get(code) or self._source.glyph(code) or self._stand_in(code)
            if len(self._recent) == _KEPT:
                self._older, self._recent = self._recent, {}
            self._recent[code] = glyph
        return glyph

    def _stand_in(self, code: int) -> "Glyph":
        if is_space(code):
            return self._source.glyph(_SPACE) or gap((self.height + 3) // 4)
        return gap(0) if is_mark(code) else box(self._source.ascent)

    def deinit(self) -> None:
        """Close the file, if there is one."""
        self._recent, self._older = {}, {}
        self._source.close()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()


def _lines(text: str) -> "list[str]":
    if not isinstance(text, str):
        raise TypeError(f"{text!r} is no string. Use str().")
    return text.split("\n")


def _open(source: "str | PathLike[str] | FontModule | Source") -> "Source":
    if isinstance(source, str) or hasattr(source, "__fspath__"):
        from ._pcf import Pcf

        return Pcf(str(source))
    if hasattr(source, "get_ch"):
        from ._font_to_py import FontToPy

        return FontToPy(source)  # type: ignore[arg-type]
    if hasattr(source, "glyph"):
        return source  # type: ignore[return-value]
    raise TypeError(f"{source!r} is no font. Give a PCF file's path, or a font_to_py module.")


def __getattr__(name: str) -> Font:
    """Each of our own fonts loads on first use."""
    if name not in ("SMALL", "LARGE"):
        raise AttributeError(name)
    from ._drawn import Drawn

    font = globals()[name] = Font(Drawn(name == "LARGE"))
    return font
