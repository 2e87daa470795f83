"""For engines that have no OE time to shorten: to dim, they scale the levels and convert again."""

from .._core import allocate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes


class KeepsLastFrame:
    """Gives an engine show() and dim(), from a copy of the frame last shown."""

    _last: "Bytes" = b""
    _last_size = 0  # of its pixels; 0 until there is one

    if TYPE_CHECKING:  # each engine supplies these

        def _rescale(self, brightness: float) -> None:
            """Multiply every level from here on."""

        def _present(self, source: Bytes, size: int) -> None:
            """Convert a frame, and show it."""

    def show(self, source: "Bytes", size: int) -> None:
        if len(self._last) != len(source):
            self._last, self._last_size = b"", 0  # first make room
            self._last = allocate(len(source))[0]
        memoryview(self._last)[:] = source
        self._last_size = size
        self._present(source, size)

    def dim(self, brightness: float) -> None:
        self._rescale(brightness)
        if self._last_size:
            self._present(self._last, self._last_size)
