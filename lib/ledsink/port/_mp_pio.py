"""PIO state machines and DMA streams on MicroPython."""

from array import array

import rp2
from machine import Pin, freq, mem32
from uctypes import addressof as addressof

from .._core import allocate, const
from . import CHIP
from ._pio import NO_ROOM, Program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

system_hz = freq

_CLKDIV = const(0xC8)
_EXECCTRL = const(0xCC)
_PINCTRL = const(0xDC)
_UNTOUCHED = const(0x1F000)  # EXECCTRL at power-up
_OURS = const(11)  # in EXECCTRL's unused STATUS_N: tells our leftovers after a soft reset
_DMA = const(0x50000000)
_RP2040 = CHIP == "RP2040"


def _abort(channel: int) -> None:
    """Stop a DMA channel. Before 1.27, neither close() nor a soft reset does."""
    mem32[_DMA + 64 * channel + 16] = channel << (11 if _RP2040 else 13)  # off, and unchained
    at = _DMA + (0x444 if _RP2040 else 0x464)
    mem32[at] = 1 << channel
    while mem32[_DMA + 64 * channel + 16] >> (24 if _RP2040 else 26) & 1:
        pass


class Machine:
    """One state machine, loaded but not yet started."""

    def __init__(self, block: int, index: int, program: Program) -> None:
        self._sm = sm = rp2.StateMachine(4 * block + index)
        self._pio = rp2.PIO(block)
        self._at = 0x50200000 + (block << 20) + 24 * index
        self.fifo = 0x50200010 + (block << 20) + 4 * index
        self.request = 8 * block + index
        self._code: Any = rp2.PIOASMEmit().prog  # its length differs between releases
        self._code[0] = program.code
        self._code[-5] = program.optional << 30 | program.wrap << 12 | _OURS
        self._code[-4] = 0x10020000 if program.bytewise else 0x400A0000  # SHIFTCTRL
        self._pio.add_program(self._code)
        for channel in range(12 if _RP2040 else 16):
            if mem32[_DMA + 64 * channel + 4] == self.fifo:
                _abort(channel)
        mem32[self._at + _PINCTRL] = 0
        for _ in range(8):
            sm.exec(0x8080)  # pull noblock: drop what an earlier program left
        # No pins are passed: init() would take every GPIO between the lowest and the highest.
        sm.init(self._code)
        while sm.rx_fifo():
            sm.get()
        mem32[self._at + _CLKDIV] = program.divider << 16

    def transfer(self, header: "Any", parts: "Any") -> int:
        """Send the header and each part in turn. Return the last word pushed back."""
        put, get = self._sm.put, self._sm.get
        for part in parts:
            put(header)
            put(part, 24)
            word = get()
        return word

    def halt(self, instruction: int) -> None:
        """Stop, then run one instruction."""
        self._sm.active(0)
        self._sm.exec(instruction)

    def stop(self) -> None:
        self._sm.active(0)
        mem32[self._at + _EXECCTRL] = _UNTOUCHED
        self._pio.remove_program(self._code)


def _load(block: int, programs: "Any", levels: "Any", fussy: int) -> "list[Machine] | None":
    base = 0x50200000 + (block << 20)
    running = mem32[base] & 15
    pio: Any = rp2.PIO(block)
    if hasattr(pio, "gpio_base") and pio.gpio_base() != Pin(0):
        return None
    bank = 0x40014004 if _RP2040 else 0x40028004
    for program in programs:  # OUT writes all of its range, so no neighbour may lie in it
        for pin in range(program.out, program.out + program.count):
            if running and pin not in levels and mem32[bank + 8 * pin] & 31 == 6 + block:
                return None
    machines: list[Machine] = []
    for index in (3, 2, 1, 0):
        state = mem32[base + 24 * index + _EXECCTRL]
        if not running >> index & 1 and (not fussy or state == _UNTOUCHED or state & 15 == _OURS):
            try:
                machines.append(Machine(block, index, programs[len(machines)]))
            except (OSError, ValueError):  # no room for the code, or the wireless chip has it
                continue
            if len(machines) == len(programs):
                return machines
    for machine in machines:
        machine.stop()
    return None


def start(programs: "Any", levels: "dict[int, int]") -> "list[Machine]":
    """Run programs side by side in one PIO block. levels: each output pin's first level."""
    blocks = 2 if _RP2040 else 3
    for attempt in range(2 * blocks):  # a machine that is set up but stopped is the last resort
        block = attempt % blocks
        machines = _load(block, programs, levels, attempt < blocks)
        if machines:
            break
    else:
        raise RuntimeError(NO_ROOM)
    for pin, level in levels.items():
        mem32[machines[0]._at + _PINCTRL] = 1 << 26 | pin << 5
        machines[0]._sm.exec(0xE000 | level)  # set pins
        machines[0]._sm.exec(0xE081)  # set pindirs, 1
        Pin(pin, Pin.ALT, alt=6 + block)
    for i, machine in enumerate(machines):
        each = programs[i]
        if each.read is not None:
            Pin(each.read, Pin.IN)
        pins = each.count << 20 | (each.read or 0) << 15 | each.side << 10 | each.set << 5
        mem32[machine._at + _PINCTRL] = 1 + each.optional << 29 | 1 << 26 | pins | each.out
        for instruction in each.init:
            machine._sm.exec(instruction)
        machine._sm.active(1)
    return machines


class Stream:
    """Feeds a state machine from two buffers in turn, as chunks of `size` bytes in `order`.

    One DMA channel moves the data. A second loads it from a list of control blocks, whose
    last block copies _next into the second channel: that is both the loop and the swap.
    """

    def __init__(self, size: int, order: "Any") -> None:
        self._size, self._order = size, order
        self._buffers = allocate(size * (max(order) + 1), 2)
        self._next = array("I", (0, 0, 0, 0, 0))  # a list's address, then a block that stops
        self._lists: list[Any] = []
        self._channels: list[Any] = []
        self._front = 0
        self._looping = False

    def connect(self, machine: Machine) -> None:
        try:
            for _ in range(2):
                self._channels.append(rp2.DMA())
                _abort(self._channels[-1].channel)
        except OSError:
            raise RuntimeError(NO_ROOM) from None
        data, loader = self._channels
        pack, to = data.pack_ctrl, loader.channel
        feed = pack(inc_write=0, treq_sel=machine.request, chain_to=to, ring_size=0, ring_sel=0)
        jump = pack(inc_write=0, chain_to=to, ring_size=0, ring_sel=0)
        for buffer in self._buffers:
            blocks = array("I")
            for chunk in self._order:
                at = addressof(buffer) + chunk * self._size
                blocks.extend(array("I", (at, machine.fifo, self._size // 4, feed)))
            blocks.extend(array("I", (addressof(self._next), _DMA + 64 * to, 1, jump)))
            self._lists.append(blocks)
        ring = pack(chain_to=to, ring_size=4, ring_sel=1)
        loader.config(write=_DMA + 64 * data.channel, count=4, ctrl=ring)

    def back(self) -> bytearray:
        """Return the buffer that is not playing, once DMA has left it."""
        if self._looping:
            loader, first = self._channels[1], self._next[0]
            last = first + 16 * len(self._order)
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
            _abort(channel.channel)
        while self._channels:
            self._channels.pop().close()
