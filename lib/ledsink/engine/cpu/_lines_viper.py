"""Plays a list of steps on the GPIO registers. MicroPython only; twin: _lines.

Native code never polls for Ctrl-C or for callbacks, so a run always reaches its dark end.
"""

from array import array
from time import ticks_diff, ticks_us  # type: ignore[attr-defined]

import micropython

from ..._core import const
from ._lines import WAIT, Lines, timed_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Sequence
    from ..._viper_types import ptr8, ptr32, uint
    from ...port.micropython.gpio import Gpio
    from .._wires import Wires

# The codes of _lines, again: viper can fold only a constant of its own file.
_SHIFT = const(1)
_FLASH = const(2)
_LOCK = const(4)
_UNLOCK = const(5)
_LATCHED = const(7)
_QUICK_CYCLES = const(20)  # the least that a clock takes in the quick loop
# The slots of `shape`.
_SIZE = const(0)
_WIDTH = const(1)
# The slots of `controls`, which has a bank and a mask for each line.
_LE_BANK = const(0)
_LE = const(1)
_CLK_BANK = const(2)
_CLK = const(3)
_OE_BANK = const(4)
_OE = const(5)


# Viper keeps a function's first three variables in registers, so they are the busiest ones.
@micropython.viper
def _play(out: ptr32, table: ptr32, n: int, lines, steps_object):  # noqa: ANN001, ANN202
    steps = ptr32(steps_object)
    count = int(len(steps_object))
    frame = lines.frame
    parts = lines.parts
    controls = ptr32(lines._controls)
    masks = ptr32(lines._masks)
    shape = ptr32(lines._shape)
    set0 = ptr32(uint(lines._set0))
    clear0 = ptr32(uint(lines._clear0))
    set1 = ptr32(uint(lines._set1))
    clear1 = ptr32(uint(lines._clear1))
    lock = lines._lock
    unlock = lines._unlock
    quick = int(lines._quick)
    pad = int(lines._pad)
    width = shape[_WIDTH]
    all0 = masks[512 * width]
    all1 = masks[512 * width + 1]
    every = all0 | all1
    clk = controls[_CLK]
    clk_low = clear0
    if controls[_CLK_BANK]:
        clk_low = clear1
    le_high = set0
    le_low = clear0
    if controls[_LE_BANK]:
        le_high = set1
        le_low = clear1
    lit = set0
    dark = clear0
    if controls[_OE_BANK]:
        lit = set1
        dark = clear1
    if not int(lines._lit):
        register = lit
        lit = dark
        dark = register
    state = frame
    at = 0
    while at < count:
        n = steps[at]
        at += 1
        code = n & 7
        n >>= 3
        if not code:  # SET
            if controls[n & -2]:
                register = clear1
                if n & 1:
                    register = set1
            else:
                register = clear0
                if n & 1:
                    register = set0
            register[0] = controls[n | 1]
        elif code == _SHIFT or code == _LATCHED:
            data = ptr8(frame)
            words = ptr32(frame)
            edges = 0
            if code == _LATCHED:
                edges = n & 15
                n >>= 4
            i = n
            last = n + shape[_SIZE]
            under = last - edges * width
            end = under & -4
            if quick == 1:  # four clocks a turn; the look-up pads CLK high, and the shift CLK low
                while i < end:
                    n = words[i >> 2]
                    mask = table[n & 255]
                    out[1] = every
                    n >>= 8
                    out[0] = mask
                    out[0] = clk
                    mask = table[n & 255]
                    out[1] = every
                    n >>= 8
                    out[0] = mask
                    out[0] = clk
                    mask = table[n & 255]
                    out[1] = every
                    n >>= 8
                    out[0] = mask
                    out[0] = clk
                    mask = table[n & 255]
                    out[1] = every
                    i += 4
                    out[0] = mask
                    out[0] = clk
            elif quick == 2:  # again, as only a constant index is quick
                while i < end:
                    n = words[i >> 2]
                    mask = table[n & 255]
                    out[2] = every
                    n >>= 8
                    out[0] = mask
                    out[0] = clk
                    mask = table[n & 255]
                    out[2] = every
                    n >>= 8
                    out[0] = mask
                    out[0] = clk
                    mask = table[n & 255]
                    out[2] = every
                    n >>= 8
                    out[0] = mask
                    out[0] = clk
                    mask = table[n & 255]
                    out[2] = every
                    i += 4
                    out[0] = mask
                    out[0] = clk
            while quick and i < last:  # those that are left, as LE rises among them
                clk_low[0] = every
                out[0] = table[data[i]]
                if i == under:
                    le_high[0] = controls[_LE]
                i += 1
                out[0] = clk
            while i < last:
                clear0[0] = all0
                clear1[0] = all1
                if i == under:
                    le_high[0] = controls[_LE]
                n = 0
                while n < width:
                    set0[0] = masks[(n << 9) + data[i]]
                    set1[0] = masks[(n << 9) + 256 + data[i]]
                    i += 1
                    n += 1
                n = pad
                while n:
                    clk_low[0] = clk
                    n -= 1
                out[0] = clk
                n = pad
                while n:
                    out[0] = clk
                    n -= 1
            clk_low[0] = clk
            if edges:
                le_low[0] = controls[_LE]
        elif code < _LOCK:  # FLASH, WAIT
            mask = 0
            if code == _FLASH:
                mask = controls[_OE]
            while n:
                lit[0] = mask
                n -= 1
            dark[0] = mask
        elif code == _LOCK:
            state = lock()
        elif code == _UNLOCK:
            unlock(state)
        else:  # SEND
            lines.send(parts[n])


class RegisterLines(Lines):
    """A tick is one write to a register."""

    rest_us = 0  # a timer's call that comes this soon after a frame is dropped

    def __init__(
        self,
        gpio: "Gpio",
        controls: "Sequence[int]",
        wires: "Wires",
        shape: "Sequence[int]",
        hz: int,
    ) -> None:
        self._lock, self._unlock = gpio.lock, gpio.unlock
        self._set0, self._clear0, self._set1, self._clear1 = gpio.addresses
        self._shape = array("I", shape)
        self._pad = gpio.padding(hz)
        # For each control: its bank, then its mask.
        self._controls = array("I", [n for pin in controls for n in (pin // 32, 1 << pin % 32)])
        self._lit = wires.oe_on
        # For each byte of a clock and each bank, 256 masks; then CLK and all data, in each bank.
        masks = [0] * 2
        self._masks = array("I", bytes(2048 * shape[_WIDTH] + 8))
        for line, pin in enumerate(wires.data):
            masks[pin // 32] |= 1 << pin % 32
            for byte in range(256):
                if byte >> line % 8 & 1:
                    self._masks[line // 8 * 512 + pin // 32 * 256 + byte] |= 1 << pin % 32
        masks[wires.clk // 32] |= 1 << wires.clk % 32
        self._masks[-2], self._masks[-1] = masks
        # The quick loop needs one bank, a byte a clock, and chips that keep up. _quick is how many
        # registers lie from set to clear.
        bank = wires.clk // 32
        self._out, clear = gpio.addresses[2 * bank : 2 * bank + 2]
        self._table = memoryview(self._masks)[256 * bank :]
        quick = shape[_WIDTH] == 1 and not masks[1 - bank] and gpio.cpu_hz <= hz * _QUICK_CYCLES
        self._quick = (clear - self._out) // 4 if quick else 0
        self._ended = ticks_us()
        waits = [timed_ns(self.run, array("I", (WAIT | n << 3,))) for n in (1, 8001)]
        self.tick_ns = max(1, waits[1] - waits[0]) / 8000

    @micropython.native
    def tick(self, timer: object) -> None:
        """The timer's callback. It is native, or a Ctrl-C that came during it would be lost."""
        if not 0 <= ticks_diff(ticks_us(), self._ended) < self.rest_us:  # drop ticks that queued
            self.run(self.steps)
            self._ended = ticks_us()

    @micropython.native
    def run(self, steps: "Sequence[int]") -> None:
        _play(self._out, self._table, 0, self, steps)
