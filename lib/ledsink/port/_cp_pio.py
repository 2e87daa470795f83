"""PIO state machines and DMA streams on CircuitPython, once _cp_loader has set them up."""

from array import array

from .._core import allocate
from ._pio import NO_ROOM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Machine:
    """One running state machine."""

    def __init__(self, sm: "Any", code: "Any") -> None:
        self.sm, self._code = sm, code  # the runtime keeps no reference to the code

    def halt(self, instruction: int) -> None:
        """Stop, then run one instruction."""
        self.sm.stop()
        self.sm.run(array("H", (instruction,)))

    def stop(self) -> None:
        self.sm.stop()
        self.sm.stop_background_write()
        self.sm.run(array("H", (0x8080,) * 8))  # pull noblock: leave no words behind
        self.sm.deinit()


class Stream:
    """Feeds a state machine from two buffers in turn, as chunks of `size` bytes in `order`.

    rp2pio loops over one plain buffer, so an order that repeats chunks is copied out in full.
    """

    def __init__(self, size: int, order: "Any") -> None:
        self._size, self._order = size, order
        self._buffers = allocate(size * len(order), 2)
        chunks = max(order) + 1
        self._work = None if list(order) == list(range(chunks)) else allocate(size * chunks)[0]
        self._front = 0
        self._looping = False
        self._sm: Any = None

    def _wait(self) -> None:
        for _ in range(200_000):
            if not self._looping or not self._sm.pending:
                return
        raise OSError("the panel's DMA has stopped. Call deinit(), and construct it anew.")

    def back(self) -> bytearray:
        """Return a buffer that is not playing."""
        if self._work:
            return self._work
        self._wait()
        return self._buffers[1 - self._front]

    def swap(self) -> None:
        """Play the back buffer from the next cycle on."""
        if self._work:
            self._wait()
            size, work = self._size, memoryview(self._work)
            out = memoryview(self._buffers[1 - self._front])
            for i, chunk in enumerate(self._order):
                out[i * size : (i + 1) * size] = work[chunk * size : (chunk + 1) * size]
        self._front = 1 - self._front
        if self._looping:
            self.play(True)

    def play(self, loop: bool) -> None:
        """Play the front buffer once, or for ever."""
        words = memoryview(self._buffers[self._front]).cast("I")
        self._looping = loop
        try:
            self._sm.background_write(None if loop else words, loop=words if loop else None)
        except OSError:
            raise RuntimeError(NO_ROOM) from None

    def stop(self) -> None:
        """The machine's own stop() ends its DMA."""
