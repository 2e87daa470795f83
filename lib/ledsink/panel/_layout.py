"""Where each pixel travels."""

from .._core import load, number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Layout:
    """A panel's pixel order. With only a scan it is straight; docs/layouts.md has the rest.

    It is held as _map: for each address, each clock and each group, the index of
    a pixel, or width * height for none. Spare clocks lead each row, to make whole bytes.
    """

    _table: "Any" = None  # a straight layout builds it only on demand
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
        self.width: int = number("width", width, 1, 16384, True)
        self.height: int = number("height", height, 1, 65535 // self.width, True)
        self.scan: int = number("scan", scan, 1, 32, True)
        if runs is not None or shape:
            load("panel._runs").fill(self, clocks, runs, **shape)
        elif height % scan:
            raise ValueError(f"scan={scan} does not divide height={height}. Mend either.")
        else:
            self.groups = self.height // self.scan
            self.clocks: int = number("clocks", clocks or width, width, 16384, True)

    @property
    def _map(self) -> "Any":
        return self._table or load("panel._places").straight(self)

    def place(self, x: int, y: int) -> "tuple[int, int, int]":
        """Return a pixel's (group, address, clock). Clock 0 is the first bit shifted."""
        return load("panel._places").place(self, x, y)

    @staticmethod
    def from_function(
        width: int, height: int, place: "Any", clocks: "int | None" = None
    ) -> "Layout":
        """Take any wiring, as a function place(x, y) -> (group, address, clock)."""
        return load("panel._places").from_function(width, height, place, clocks)

    @staticmethod
    def named(name: str, width: int, height: int, *, scan: int) -> "Layout":
        """Return one of the common outdoor layouts."""
        return Layout(
            width, height, scan=scan, **load("panel._runs").named(name, width, height, scan)
        )

    def tile(self, columns: int, rows: int = 1, **options: "Any") -> "Layout":
        """Chain modules of this layout into a wall. Options: serpentine, upside_down."""
        return load("panel._walls").tile(self, columns, rows, **options)

    def rotate(self, degrees: int) -> "Layout":
        """Turn the picture clockwise by 0, 90, 180 or 270 degrees."""
        return load("panel._walls").rotate(self, degrees)

    def mirror(self, *, vertical: bool = False) -> "Layout":
        """Swap the picture's left and right, or its top and bottom."""
        return load("panel._walls").turn(self, False, not vertical, vertical)

    def __repr__(self) -> str:
        return (
            self._literal
            or f"Layout({self.width}, {self.height}, scan={self.scan}, clocks={self.clocks})"
        )
