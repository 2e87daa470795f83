"""A module whose pixel order is not straight, and so is held in a map."""

from array import array

from ._wall import Module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Place, Sequence

SETUP_ONLY = True


class PixelMap(Module):
    """table holds each address's row() in turn. It starts empty."""

    _inverse: "Sequence[int]" = ()

    def __init__(self, width: int, height: int, groups: int, scan: int, clocks: int) -> None:
        super().__init__(width, height, groups, scan, clocks)
        none = (width * height).to_bytes(2, "little")
        self.table = array("H", none * (scan * clocks * groups))

    def index(self, group: int, address: int, clock: int) -> int:
        """Return where a place lies in the table."""
        return (address * self.clocks + clock) * self.groups + group

    def row(self, address: int) -> "Sequence[int]":
        return self.table[self.index(0, address, 0) : self.index(0, address + 1, 0)]

    def place(self, x: int, y: int) -> "Place":
        """The first call builds the inverse map."""
        if not self._inverse:
            inverse = array("I", bytes(4 * (self.width * self.height + 1)))
            for at, pixel in enumerate(self.table):
                inverse[pixel] = at
            self._inverse = inverse
        position, group = divmod(self._inverse[y * self.width + x], self.groups)
        address, clock = divmod(position, self.clocks)
        return group, address, clock

    def regular(self) -> bool:
        table, size, none = self.table, self.clocks * self.groups, self.width * self.height
        step = None
        for at in range(size, len(table)):
            pixel, before = table[at], table[at - size]
            if pixel != none or before != none:
                step = pixel - before if step is None else step
                if pixel - before != step or pixel == none or before == none:
                    return False
        return not step or step % self.width == 0
