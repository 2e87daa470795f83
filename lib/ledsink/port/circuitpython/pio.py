"""PIO state machines and DMA streams on CircuitPython."""

import gc
from array import array

from ..._core import const
from .. import CHIP
from .._pio import NO_ROOM, Stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..._types import Bytes, Ints, Sequence, Target
    from .._pio import Machine

_SRAM_BYTES = const(520 * 1024)  # a bigger heap is in PSRAM, which is then used first


def heap_in_psram() -> bool:
    return CHIP != "RP2040" and getattr(gc, "mem_free", int)() > _SRAM_BYTES


running: "list[StateMachine]" = []


class StateMachine:
    """One running state machine."""

    def __init__(self, sm: "Any", code: "Sequence[Ints]", lowered: "int | None") -> None:
        """code: what sm was made from, as it keeps no reference. lowered: as its flags are."""
        self.sm, self._code, self.lowered = sm, code, lowered
        running.append(self)

    def halt(self, instruction: int) -> None:
        if self in running:
            self.sm.stop()
            self.sm.run(array("H", (instruction,)))

    def stop(self) -> None:
        if self in running:
            self.sm.stop()
            self.sm.stop_background_write()
            running.remove(self)
        self.sm.deinit()

    def transfer(self, header: "Ints", parts: "Sequence[Bytes]") -> int:
        word = array("I", (0,))
        for part in parts:
            self.sm.write(header)
            self.sm.write(part)
            self.sm.readinto(word)
        return word[0]


class LoopStream(Stream):
    """rp2pio loops over one plain buffer, so an order that repeats chunks is copied out in full."""

    def __init__(self, wholes: "list[memoryview]", header: bytes, size: int, copies: bytes) -> None:
        """copies: pairs of (from, to), which put a buffer's chunks of `size` bytes in order."""
        self._wholes, self._size, self._copies = wholes, size, copies
        for whole in wholes:
            whole[: len(header)][:] = header
        self._buffers = [whole[len(header) :] for whole in wholes]

    def connect(self, machine: "Machine") -> None:
        assert isinstance(machine, StateMachine)
        self._sm, self._looping = machine.sm, False
        if CHIP != "RP2040":
            from . import dma

            self._dma = dma
            dma.clear_errors()

    def in_psram(self) -> bool:
        return heap_in_psram()

    def faulted(self) -> bool:
        """rp2pio does not say which channel is ours, so any one's error counts."""
        return bool(self._dma.faulted())

    def _swapped(self) -> bool:
        return not self._sm.pending

    def back(self) -> "Target":
        self._wait()
        return self._buffers[1 - self._front]

    def swap(self) -> None:
        size, copies, out = self._size, self._copies, self._buffers[1 - self._front]
        for i in range(0, len(copies), 2):
            start, to = copies[i] * size, copies[i + 1] * size
            # Assigning to a part of `out` would move all that lies after it, too.
            out[to : to + size][:] = out[start : start + size]
        self._front = 1 - self._front
        if self._looping:
            self.play(True)

    def play(self, loop: bool) -> None:
        words = self._wholes[self._front].cast("I")
        self._looping = True
        self._wait()  # or rp2pio would, with no bound
        self._looping = loop
        try:
            self._sm.background_write(None if loop else words, loop=words if loop else None)
        except OSError:
            raise RuntimeError(NO_ROOM) from None

    def finish(self) -> None:
        self.play(False)

    def stop(self) -> None:
        """The machine's own stop() ends its DMA."""
        self._looping = False
