"""The list-like front that all four chips share."""

from ._core import Device, number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .datasheet import Sheet


class Channels(Device):
    """A chain of chips. Index 16 * chip + n is OUTn, and chip 0 is nearest the board.

    Subclasses supply _get, _put, _transmit, _darken and _stop.
    """

    sheet: "Sheet"
    count: int
    _bus: "Any"
    _TOP: int
    _get: "Any"
    _put: "Any"
    _transmit: "Any"
    _darken: "Any"

    def __len__(self) -> int:
        return 16 * self.count

    def _indices(self, index: "Any") -> "Any":
        size = len(self)
        if isinstance(index, slice):
            return range(size)[index]
        if not isinstance(index, int) or not -size <= index < size:
            raise IndexError(f"there is no output {index!r}. Use 0 to {size - 1}, or raise count.")
        return (index % size,)

    def __getitem__(self, index: "int | slice") -> "Any":
        values = [self._get(i) for i in self._indices(index)]
        return values if isinstance(index, slice) else values[0]

    def __setitem__(self, index: "int | slice", value: "Any") -> None:
        self._check()
        indices = self._indices(index)
        if not isinstance(index, slice) or isinstance(value, (int, bool)):
            values = [number("value", value, 0, self._TOP, True)] * len(indices)
        else:
            values = [number("value", each, 0, self._TOP, True) for each in value]
        if len(values) != len(indices):
            raise ValueError(f"got {len(values)} values. Give this slice {len(indices)}.")
        for i, each in enumerate(values):
            self._put(indices[i], each)
        if self.auto_write:
            self.show()

    auto_write = False

    def fill(self, value: int) -> None:
        """Set every output."""
        self[:] = number("value", value, 0, self._TOP, True)

    def show(self) -> None:
        """Send every output. If this is interrupted, the chain is left dark."""
        self._check()
        try:
            self._transmit()
        except BaseException:
            self._darken()
            raise

    def check(self) -> int:
        """Count the chips over SDO, lighting nothing. Raise OSError unless count answer."""
        self._check()
        found: int = self._bus.count_chips()
        if found != self.count:
            raise OSError(f"{found} chips answer, not {self.count}. Check the chain, or count.")
        return found
