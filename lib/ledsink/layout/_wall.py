"""What every layout is: a module, and a wall of copies of it, each moved and turned.

A wall holds no map of its own, so it costs no more RAM than its module.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    from .._types import Place, Sequence

    # Its first group and clock; where its pixel (0, 0) lies; and where its x, then its y, point.
    Tile: TypeAlias = tuple[int, int, int, int, int, int, int, int]

SETUP_ONLY = True


class Module:
    """An indoor panel. Pixels are numbered row after row, and width * height stands for none."""

    def __init__(self, width: int, height: int, groups: int, scan: int, clocks: int) -> None:
        self.width, self.height = width, height
        self.groups, self.scan, self.clocks = groups, scan, clocks

    def row(self, address: int) -> "Sequence[int]":
        """Return the pixel of each group, at each clock of an address."""
        width, groups = self.width, self.groups
        starts = [(group * self.scan + address) * width for group in range(groups)]
        spare = [width * self.height] * ((self.clocks - width) * groups)
        return [start + x for x in range(width) for start in starts] + spare

    def place(self, x: int, y: int) -> "Place":
        return y // self.scan, y % self.scan, x

    def regular(self) -> bool:
        """Say whether each address lights what the one before does, moved down by one step."""
        return True


class Wall:
    """A column is the tiles that take the same clocks, one from each parallel chain."""

    def __init__(
        self, module: Module, width: int = 0, height: int = 0, tiles: "Sequence[Tile]" = ()
    ) -> None:
        """With a module alone, it is that module as it stands."""
        self.module, self.width, self.height = (
            module,
            width or module.width,
            height or module.height,
        )
        self.tiles = tiles or ((0, 0, 0, 0, 1, 0, 0, 1),)
        self.groups = max(tile[0] for tile in self.tiles) + module.groups
        self.clocks = max(tile[1] for tile in self.tiles) + module.clocks

    def column(self, first: int, address: int) -> "list[int]":
        """As a module's row(), for the column that starts at clock `first`."""
        module, width, groups = self.module, self.width, self.groups
        own, none = module.row(address), module.width * module.height
        across, lines = module.width, module.groups
        pixels = [width * self.height] * (module.clocks * groups)
        for group, clock, x, y, xx, xy, yx, yy in self.tiles:
            if clock == first:
                origin, right, down = x + y * width, xx + xy * width, yx + yy * width
                for i, pixel in enumerate(own):
                    if pixel != none:
                        moved = origin + pixel % across * right + pixel // across * down
                        pixels[i // lines * groups + group + i % lines] = moved
        return pixels

    def row(self, address: int) -> "list[int]":
        """As a module's row(), for the whole chain."""
        firsts = range(0, self.clocks, self.module.clocks)
        return [pixel for first in firsts for pixel in self.column(first, address)]

    def place(self, x: int, y: int) -> "Place":
        module = self.module
        for group, clock, left, top, xx, xy, yx, yy in self.tiles:
            across, down = (x - left) * xx + (y - top) * xy, (x - left) * yx + (y - top) * yy
            if 0 <= across < module.width and 0 <= down < module.height:
                own = module.place(across, down)
                return group + own[0], own[1], clock + own[2]
        raise IndexError((x, y))
