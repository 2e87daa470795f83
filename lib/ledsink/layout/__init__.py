"""Where each pixel travels. Import Layout from ledsink: this package is private."""

from .._core import choice, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Unpack

    from .._types import Callable, Place, Runs, Sequence
    from ._runs import Shape
    from ._wall import Wall


class Layout:
    """A panel's pixel order. With only a scan it is straight; docs/layouts.md has the rest."""

    _own: "Wall | None" = None  # a straight layout makes one only on demand
    _literal = ""

    def __init__(
        self,
        width: int,
        height: int,
        *,
        scan: int,
        clocks: "int | None" = None,
        runs: "Runs | None" = None,
        **shape: "Unpack[Shape]",
    ) -> None:
        self.width = whole("width", width, 1, 16384)
        self.height = whole("height", height, 1, 65535 // self.width)
        self.scan = whole("scan", scan, 1, 32)
        if runs is not None or shape:
            from ._runs import build

            size = self.width, self.height, self.scan
            wall, self._literal = build(*size, clocks, runs or (), **shape)
            self._adopt(wall)
        elif height % scan:
            raise ValueError(f"scan={scan} does not divide height={height}. Mend either.")
        else:
            self.groups = self.height // self.scan
            self.clocks = whole("clocks", clocks or width, width, 16384)

    def _adopt(self, wall: "Wall") -> "Layout":
        self._own, self.groups, self.scan, self.clocks = (
            wall,
            wall.groups,
            wall.module.scan,
            wall.clocks,
        )
        return self

    @staticmethod
    def _of(wall: "Wall") -> "Layout":
        return Layout(wall.width, wall.height, scan=1)._adopt(wall)

    def _wall(self) -> "Wall":
        if self._own:
            return self._own
        from ._wall import Module, Wall

        return Wall(Module(self.width, self.height, self.groups, self.scan, self.clocks))

    def place(self, x: int, y: int) -> "Place":
        """Return a pixel's (group, address, clock). Clock 0 is the first bit shifted."""
        x, y = whole("x", x, 0, self.width - 1), whole("y", y, 0, self.height - 1)
        return self._wall().place(x, y)

    @staticmethod
    def from_function(
        width: int, height: int, place: "Callable[[int, int], Place]", clocks: "int | None" = None
    ) -> "Layout":
        """Take any wiring, as a function place(x, y) -> (group, address, clock)."""
        from ._function import build

        size = Layout(width, height, scan=1)
        return size._adopt(build(size.width, size.height, place, clocks))

    @staticmethod
    def named(name: str, width: int, height: int, *, scan: int) -> "Layout":
        """Return one of the common outdoor layouts."""
        from ._runs import named

        runs, repeat = named(name, width, height, scan)
        return Layout(width, height, scan=scan, runs=runs, repeat=repeat)

    def tile(
        self,
        columns: int,
        rows: int = 1,
        *,
        serpentine: bool = False,
        upside_down: "bool | Sequence[int] | None" = None,
        start: str = "bottom right",
        chains: int = 1,
    ) -> "Layout":
        """Chain modules of this layout into a wall, on one chain or on several in parallel."""
        from ._walls import tile

        return Layout._of(tile(self._wall(), columns, rows, serpentine, upside_down, start, chains))

    def rotate(self, degrees: int) -> "Layout":
        """Turn the picture clockwise by 0, 90, 180 or 270 degrees."""
        choice("degrees", degrees, (0, 90, 180, 270))
        return self._turn(degrees in (90, 270), degrees in (90, 180), degrees in (180, 270))

    def mirror(self, *, vertical: bool = False) -> "Layout":
        """Swap the picture's left and right, or its top and bottom."""
        return self._turn(False, not vertical, vertical)

    def _turn(self, swap: bool, flip_x: bool, flip_y: bool) -> "Layout":
        from ._walls import turn

        return Layout._of(turn(self._wall(), swap, flip_x, flip_y))

    def __repr__(self) -> str:
        width, height, scan, clocks = self.width, self.height, self.scan, self.clocks
        if not self._own:
            return f"Layout({width}, {height}, scan={scan}, clocks={clocks})"
        return self._literal or f"<Layout {width}x{height}, scan {scan}, {clocks} clocks>"
