"""Brightness for engines that have no OE time to shorten: scale the levels, and convert again."""

from .._core import allocate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Rescaling:
    """Keeps the last frame. Subclasses supply _rescale(brightness) and _present(source, size)."""

    _last: "Any" = None
    _rescale: "Any"
    _present: "Any"

    def show(self, source: "Any", size: int) -> None:
        if not self._last or len(self._last[0]) != len(source):
            self._last = None
            self._last = allocate(len(source))
        memoryview(self._last[0])[:] = source
        self._size = size
        self._present(source, size)

    def dim(self, brightness: float) -> None:
        self._rescale(brightness)
        if self._last:
            self._present(self._last[0], self._size)
