"""An ESP32's parallel output: DMA puts a 16-bit word on any pins at each clock, for ever.

DMA follows a chain of descriptors, each naming some words and the next descriptor.
"""

import micropython
from machine import mem32
from uctypes import addressof as addressof

from ...._core import const
from ..._esp32 import FAMILY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...._viper_types import ptr32

SOURCE_HZ = 160_000_000  # half a clock is a whole number of these ticks
LONGEST_HALF = 255
CLOCK = -1  # in place of a word's bit

DESCRIPTOR = const(12)  # bytes: control, the words' address, the next descriptor's
MOST_WORDS = const(2046)  # of one descriptor. Their count is even, and their address aligned.
_NEXT = const(8)
_LENGTH = const(12)  # control's fields, by their lowest bit. Bit 0 starts the buffer's size.
_EOF = const(30)
_OWNER = const(31)

_GPIO_SIGNAL = const(256)  # of a pin's output select
INVERTED = const(1 << 9)
_ENABLE_BY_GPIO = const(1 << 10)

_taken: "list[int]" = []  # the bases of the blocks that panels hold


@micropython.viper
def describe(chain: ptr32, address: int, pieces: ptr32, size: int, rows: int, at: int) -> int:
    """Write descriptors from byte `at` of a chain that lies at `address`. Return where they end.

    Each row gets every piece. pieces has `size` numbers, three a piece: its address in row 0,
    the bytes from row to row, and its length in bytes. A chain's first descriptor is marked.
    """
    one = 1
    for row in range(rows):
        for i in range(0, size, 3):
            word = at >> 2
            length = pieces[i + 2]
            chain[word] = one << _OWNER | int(at == 0) << _EOF | length << _LENGTH | length
            chain[word + 1] = pieces[i] + row * pieces[i + 1]
            at += DESCRIPTOR
            chain[word + 2] = address + at
    return at


def link(descriptor: int, following: int) -> None:
    """Change what follows a descriptor. It is one write, so DMA may be running."""
    mem32[descriptor + _NEXT] = following


def shared(register: int) -> int:
    """Read a register that the other core uses too. An early ESP32 can misread it then."""
    for _ in range(100):
        value = mem32[register]
        if value == mem32[register]:
            return value
    raise OSError(f"register {register:#x} never reads the same twice")


def switch(register: int, bit: int, on: bool) -> None:
    """Change a bit of such a register. ESP-IDF's lock is out of reach, so write only if need be."""
    for _ in range(3):
        value = shared(register)
        if bool(value & bit) == on:
            return
        mem32[register] = value ^ bit


def pulse(register: int, bits: int) -> None:
    """Set and then clear some bits of our own register, as a reset asks."""
    mem32[register] |= bits
    mem32[register] &= ~bits


class Block:
    """One parallel output. Subclasses supply the methods that raise, and these attributes."""

    base: int  # of its registers
    swap = 0  # 2 if it sends the upper half of 32 bits first
    _signal: int  # that of a word's bit 0, in the GPIO matrix
    _clock_signal: int  # with its inversion, so that it rises in the middle of each word
    _marked: int  # the register that holds the last marked descriptor

    def take(self) -> None:
        """Claim and clock the block. Raise OSError, with the reason, if it cannot be had."""
        if self.base in _taken:
            raise OSError("another panel has it")
        self._open()
        _taken.append(self.base)

    def release(self) -> None:
        if self.base in _taken:
            _taken.remove(self.base)
            self.halt()

    def select(self, pin: int) -> int:
        """Return the register that route() and unroute() take for a pin."""
        return FAMILY.select + 4 * pin

    def route(self, select: int, bit: int, invert: int = 0) -> None:
        """Give an output pin to one bit of the words, or to CLOCK."""
        signal = self._clock_signal if bit == CLOCK else self._signal + bit
        mem32[select] = signal ^ INVERTED * invert | _ENABLE_BY_GPIO

    def unroute(self, select: int) -> None:
        """Give a pin back to GPIO, at the level that it had. This allocates nothing."""
        mem32[select] = _GPIO_SIGNAL

    def reached(self) -> int:
        """Return the last marked descriptor that DMA has read. This allocates nothing."""
        return mem32[self._marked]

    def _open(self) -> None:
        raise NotImplementedError

    def run(self, descriptor: int, half: int) -> None:
        """Start from a descriptor, with `half` ticks of SOURCE_HZ in each half of a clock."""
        raise NotImplementedError

    def halt(self) -> None:
        """Stop, leaving routed pins as they are. This allocates nothing."""
        raise NotImplementedError


def blocks() -> "list[Block]":
    """Return this chip's blocks, best first. None is touched yet."""
    if FAMILY.parallel == "I2S":
        from . import i2s as module
    else:
        from . import lcd_cam as module
    return module.blocks()
