"""Where each pixel travels."""

from array import array

from .._core import number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Layout:
    """A panel's pixel order. With only a scan it is straight; docs/layouts.md has the rest.

    It is held as _map: for each address, each of _stride clocks and each group, the index of
    a pixel, or width * height for none. Spare clocks lead each row, to make whole bytes.
    """

    _places: "Any" = None
    _literal = ""

    def __init__(
        self,
        width: int,
        height: int,
        *,
        scan: int,
        clocks: "int | None" = None,
        runs: "Any" = None,
        **shape: "Any",
    ) -> None:
        self._size(width, height)
        scan = number("scan", scan, 1, 32, True)
        if runs is not None or shape:
            from ._runs import fill

            fill(self, scan, clocks, runs, **shape)
            return
        if height % scan:
            raise ValueError(f"scan={scan} does not divide height={height}. Mend either.")
        self._clear(height // scan, scan, number("clocks", clocks or width, width, 16384, True))
        for y in range(self.height):
            at = self._index(y // scan, y % scan, 0)
            for x in range(self.width):
                self._map[at + x * self.groups] = y * self.width + x

    def _size(self, width: int, height: int) -> None:
        self.width: int = number("width", width, 1, 16384, True)
        self.height: int = number("height", height, 1, 65535 // self.width, True)

    def _clear(self, groups: int, scan: int, clocks: int) -> None:
        self.groups, self.scan, self.clocks = groups, scan, clocks
        self._stride = clocks + 7 & -8
        none = (self.width * self.height).to_bytes(2, "little")
        self._map = array("H", none * (scan * self._stride * groups))

    def _index(self, group: int, address: int, clock: int) -> int:
        return ((address + 1) * self._stride - self.clocks + clock) * self.groups + group

    def place(self, x: int, y: int) -> "tuple[int, int, int]":
        """Return a pixel's (group, address, clock). Clock 0 is the first bit shifted."""
        from ._places import place

        return place(self, x, y)

    @staticmethod
    def from_function(
        width: int, height: int, place: "Any", clocks: "int | None" = None
    ) -> "Layout":
        """Take any wiring, as a function place(x, y) -> (group, address, clock)."""
        from ._places import from_function

        return from_function(object.__new__(Layout), width, height, place, clocks)

    @staticmethod
    def named(name: str, width: int, height: int, *, scan: int) -> "Layout":
        """Return one of the common outdoor layouts."""
        from ._runs import named

        return Layout(width, height, scan=scan, **named(name, width, height, scan))

    def tile(self, columns: int, rows: int = 1, **options: "Any") -> "Layout":
        """Chain modules of this layout into a wall. Options: serpentine, upside_down."""
        from ._walls import tile

        return tile(self, columns, rows, **options)

    def rotate(self, degrees: int) -> "Layout":
        """Turn the picture clockwise by 0, 90, 180 or 270 degrees."""
        from ._walls import rotate

        return rotate(self, degrees)

    def mirror(self, *, vertical: bool = False) -> "Layout":
        """Swap the picture's left and right, or its top and bottom."""
        from ._walls import turn

        return turn(self, False, not vertical, vertical)

    def __repr__(self) -> str:
        return self._literal or f"<Layout {self.width}x{self.height}, scan {self.scan}>"
