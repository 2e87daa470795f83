"""PIO state machines and DMA streams on MicroPython."""

from array import array

import rp2
from machine import mem32
from uctypes import addressof

from ..._core import allocate, const
from .. import CHIP
from .._pio import NO_ROOM, Stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..._types import Bytes, Ints, Sequence
    from .._pio import Machine

RP2040 = CHIP == "RP2040"
EXECCTRL_AT_RESET = const(0x1F000)
OURS = const(11)  # in EXECCTRL's unused STATUS_N: it tells our machines, even after a soft reset

_SRAM = const(0x20000000)
_DMA = const(0x50000000)
_CHANNEL = const(64)  # bytes of registers. The first four make a control block.
_WRITE_ADDR = const(4)
_CTRL = const(16)  # the alias that triggers nothing
_ERRORS = const(3 << 29)  # READ_ERROR and WRITE_ERROR, which a 1 clears
_CHAN_ABORT, _CHAIN_TO, _BUSY = (0x444, 11, 24) if RP2040 else (0x464, 13, 26)


def _abort_writes(channel: int) -> "tuple[int, int, int, int]":
    """Return two registers, each with its value, that stop a DMA channel.

    The first turns it off and unchains it, and clears any bus error. To work these out allocates.
    """
    ctrl = _DMA + _CHANNEL * channel + _CTRL
    return ctrl, channel << _CHAIN_TO | _ERRORS, _DMA + _CHAN_ABORT, 1 << channel


def _abort(writes: "tuple[int, int, int, int]") -> None:
    """Stop a DMA channel. Before 1.27, neither close() nor a soft reset does."""
    ctrl, off, abort, bit = writes
    mem32[ctrl] = off
    mem32[abort] = bit
    for _ in range(1000):  # it takes a few cycles; a fault must not hang the board
        if not mem32[ctrl] >> _BUSY & 1:
            break


class StateMachine:
    """One program, and the state machine that runs it."""

    sm: "Any" = None

    def __init__(self, pio: "Any", code: "Any") -> None:
        self._pio, self.code, self._loaded = pio, code, False

    def load(self) -> None:
        self._pio.add_program(self.code)
        self._loaded = True

    def take(self, sm: "Any", execctrl: int, fifo: int, request: int) -> None:
        """Stop whatever DMA was left feeding a machine, and make that machine this one's.

        execctrl, fifo: where those two registers are. request: its DMA request number.
        """
        self.execctrl, self.fifo, self.request = execctrl, fifo, request
        self._put, self._get = sm.put, sm.get  # to bind a method allocates
        self.sm = sm
        for channel in range(12 if RP2040 else 16):
            if mem32[_DMA + _CHANNEL * channel + _WRITE_ADDR] == fifo:
                _abort(_abort_writes(channel))

    def halt(self, instruction: int) -> None:
        if self.sm:
            self.sm.active(0)
            self.sm.exec(instruction)

    def stop(self) -> None:
        if self.sm:
            self.sm.active(0)
            self.sm.restart()  # ends a wait
            mem32[self.execctrl] = EXECCTRL_AT_RESET
            self.sm = None
        if self._loaded:
            self._loaded = False
            self._pio.remove_program(self.code)

    def transfer(self, header: "Ints", parts: "Sequence[Bytes]") -> int:
        if mem32[self.execctrl] & 15 != OURS:  # then get() would wait for ever
            self.sm = None
            raise OSError("the program took the chain's state machine. Construct its own first.")
        put, get, word = self._put, self._get, 0
        for part in parts:
            put(header)
            put(part, 24)
            word = get()
        return word


class DmaStream(Stream):
    """One DMA channel moves the data. A second loads it from a list of control blocks, whose
    last block copies _next into the second channel: that is both the loop and the swap.
    """

    def __init__(self, size: int, order: bytes, header: "int | None") -> None:
        self._size, self._order = size, order
        self._buffers = allocate(size * (max(order) + 1), 2)
        self._next = array(
            "I", (0, 0, 0, 0, 0, header or 0)
        )  # a list, a block that stops, the header
        self._headed = header is not None
        self._lists: list[Ints] = []  # of control blocks, for each buffer
        self._channels: list[Any] = []  # data, then loader
        self._aborts: list[tuple[int, int, int, int]] = []  # for each of them

    def connect(self, machine: "Machine") -> None:
        assert isinstance(machine, StateMachine)
        try:
            for _ in range(2):
                self._channels.append(rp2.DMA())
                self._aborts.append(_abort_writes(self._channels[-1].channel))
                _abort(self._aborts[-1])
        except OSError:
            raise RuntimeError(NO_ROOM) from None
        data, loader = self._channels
        pack, to = data.pack_ctrl, loader.channel
        feed = pack(inc_write=0, treq_sel=machine.request, chain_to=to, ring_size=0, ring_sel=0)
        jump = pack(inc_write=0, chain_to=to, ring_size=0, ring_sel=0)
        self._lists, self._looping = [], False
        for buffer in self._buffers:
            blocks: list[int] = []  # each is: from, to, words, control
            if self._headed:
                blocks += (addressof(self._next) + 20, machine.fifo, 1, feed)
            for chunk in self._order:
                at = addressof(buffer) + chunk * self._size
                blocks += (at, machine.fifo, self._size // 4, feed)
            blocks += (addressof(self._next), _DMA + _CHANNEL * to, 1, jump)
            self._lists.append(array("I", blocks))
        ring = pack(chain_to=to, ring_size=4, ring_sel=1)
        loader.config(write=_DMA + _CHANNEL * data.channel, count=4, ctrl=ring)

    def _swapped(self) -> bool:
        first = self._next[0]
        return first < self._channels[1].read <= first + 4 * len(self._lists[0]) - 16

    def back(self) -> bytearray:
        if self._looping and not self._swapped():  # a call costs time
            self._wait()
        return self._buffers[1 - self._front]

    def swap(self) -> None:
        self._front = 1 - self._front
        if self._looping:
            self._next[0] = addressof(self._lists[self._front])

    def play(self, loop: bool) -> None:
        first = addressof(self._lists[self._front])
        self._next[0] = first if loop else addressof(self._next) + 4
        self._looping = loop
        self._channels[1].config(read=first, trigger=True)

    def in_psram(self) -> bool:
        return min(addressof(self._buffers[0]), addressof(self._buffers[1])) < _SRAM

    def faulted(self) -> bool:
        return bool((self._channels[0].ctrl | self._channels[1].ctrl) & _ERRORS)

    def finish(self) -> None:
        self._next[0], self._looping = addressof(self._next) + 4, False

    def cut(self) -> None:
        for _ in range(2):  # each can restart the other
            for writes in self._aborts:
                _abort(writes)

    def stop(self) -> None:
        self._looping = False
        self.cut()
        self._aborts = []
        for channel in self._channels:
            channel.close()
        self._channels = []
