"""Reads a module that font_to_py has made, as nano-gui's fonts are."""

from ._glyph import from_rows, reflected

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from ._glyph import Glyph

    class FontModule(Protocol):
        def height(self) -> int: ...

        def hmap(self) -> bool: ...

        def reverse(self) -> bool: ...

        def get_ch(self, ch: str) -> "tuple[memoryview, int, int]": ...


class FontToPy:
    """For a letter that it lacks, a module gives the picture of another: as a rule, of "?"."""

    def __init__(self, module: "FontModule") -> None:
        self._module = module
        self.height = module.height()
        self.ascent = getattr(module, "baseline", module.height)()
        self._default = self._picture(0xFFFF)
        alike = [code for code in range(32, 127) if self._picture(code) == self._default]
        self._owner = alike[0] if len(alike) == 1 else ord("?")

    def _picture(self, code: int) -> "tuple[bytes, int]":
        data, _, width = self._module.get_ch(chr(code))
        return bytes(data), width

    def glyph(self, code: int) -> "Glyph | None":
        data, width = picture = self._picture(code)
        if picture == self._default and code != self._owner:
            return None
        if self._module.hmap():
            rows = _lines(data, self.height, width, not self._module.reverse())
        else:
            rows = [0] * self.height
            for column in _lines(data, width, self.height, self._module.reverse()):
                for y in range(self.height):
                    rows[y] = rows[y] << 1 | column >> self.height - 1 - y & 1
        return from_rows(width, 0, 0, width, rows)

    def close(self) -> None:
        """There is no file."""


def _lines(data: bytes, count: int, length: int, high_bit_first: bool) -> "list[int]":
    """Return rows or columns of so many pixels, each with its first in the highest bit."""
    size = (length + 7) // 8
    lines = [data[size * i : size * i + size] for i in range(count)]
    if high_bit_first:
        return [int.from_bytes(line, "big") >> -length % 8 for line in lines]
    return [reflected(int.from_bytes(line, "little"), length) for line in lines]
