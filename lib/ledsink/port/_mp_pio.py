"""PIO state machines and DMA streams on MicroPython, once _mp_loader has set them up."""

from machine import mem32
from uctypes import addressof as addressof

from .._core import const
from . import CHIP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

EXECCTRL = const(0xCC)
UNTOUCHED = const(0x1F000)  # EXECCTRL at power-up
DMA = const(0x50000000)
RP2040 = CHIP == "RP2040"


def abort(channel: int) -> None:
    """Stop a DMA channel. Before 1.27, neither close() nor a soft reset does."""
    mem32[DMA + 64 * channel + 16] = channel << (11 if RP2040 else 13)  # off, and unchained
    at = DMA + (0x444 if RP2040 else 0x464)
    mem32[at] = 1 << channel
    while mem32[DMA + 64 * channel + 16] >> (24 if RP2040 else 26) & 1:
        pass


class Machine:
    """One state machine, with its registers at `at` and its DMA request number."""

    def __init__(self, sm: "Any", pio: "Any", code: "Any", at: int, request: int) -> None:
        self.sm, self._pio, self._code, self.at, self.request = sm, pio, code, at, request

    def halt(self, instruction: int) -> None:
        """Stop, then run one instruction."""
        self.sm.active(0)
        self.sm.exec(instruction)

    def stop(self) -> None:
        self.sm.active(0)
        self.sm.restart()  # ends a wait
        mem32[self.at + EXECCTRL] = UNTOUCHED
        self._pio.remove_program(self._code)


class Stream:
    """Feeds a state machine from two buffers in turn.

    One DMA channel moves the data. A second loads it from a list of control blocks, whose
    last block copies _next into the second channel: that is both the loop and the swap.
    """

    _front = 0
    _looping = False
    if TYPE_CHECKING:
        _buffers: list[bytearray]
        _lists: list[Any]  # of control blocks, for each buffer
        _next: Any  # a list's address, then a block that stops
        _channels: list[Any]  # data, then loader

    def back(self) -> bytearray:
        """Return the buffer that is not playing, once DMA has left it."""
        if self._looping:
            loader, first = self._channels[1], self._next[0]
            last = first + 4 * len(self._lists[0]) - 16
            for _ in range(200_000):
                if first < loader.read <= last:
                    break
            else:
                raise OSError("the panel's DMA has stopped. Call deinit(), and construct it anew.")
        return self._buffers[1 - self._front]

    def swap(self) -> None:
        """Play the back buffer from the next cycle on."""
        self._front = 1 - self._front
        if self._looping:
            self._next[0] = addressof(self._lists[self._front])

    def play(self, loop: bool) -> None:
        """Play the front buffer once, or for ever."""
        first = addressof(self._lists[self._front])
        self._next[0] = first if loop else addressof(self._next) + 4
        self._looping = loop
        self._channels[1].config(read=first, trigger=True)

    def stop(self) -> None:
        for channel in self._channels * 2:  # twice: each can restart the other
            abort(channel.channel)
        while self._channels:
            self._channels.pop().close()
