"""Plays a list of steps on the GPIO registers. MicroPython only; twin: _lines.

Native code never polls for Ctrl-C or for callbacks, so a run always reaches its dark end.
"""

from array import array
from time import ticks_diff, ticks_us

import micropython

from ._lines import WAIT, timed_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._viper_types import ptr8, ptr32, uint


class Lines:
    """See _lines.Lines. A tick is one write to a register."""

    send: "Any" = None
    least_ns = 0

    def __init__(
        self, gpio: "Any", controls: "Any", wiring: "Any", shape: "Any", hz: int
    ) -> None:
        self._lock, self._unlock = gpio.lock, gpio.unlock
        self._set0, self._clear0, self._set1, self._clear1 = gpio.addresses
        self._shape = array("I", shape)
        self._pad = gpio.padding(hz)
        # For each control: its bank, then its mask.
        self._controls = array("I", [n for pin in controls for n in (pin // 32, 1 << pin % 32)])
        self._lit = wiring.oe_on
        # For each byte of a clock and each bank, 256 masks; then CLK and all data, in each bank.
        masks = [0] * 2
        self._masks = array("I", bytes(2048 * shape[3] + 8))
        for line, pin in enumerate(wiring.data):
            masks[pin // 32] |= 1 << pin % 32
            for byte in range(256):
                if byte >> line % 8 & 1:
                    self._masks[line // 8 * 512 + pin // 32 * 256 + byte] |= 1 << pin % 32
        masks[wiring.clk // 32] |= 1 << wiring.clk % 32
        self._masks[-2], self._masks[-1] = masks
        self._quick = not self._pad and shape[3] == 1 and not masks[1 - wiring.clk // 32]
        self.steps = array("I")
        self.rest_us = 0
        self._ended = ticks_us()
        self.frame: Any = b""
        waits = [timed_ns(self.run, array("I", (WAIT | n << 3,))) for n in (1, 8001)]
        self.tick_ns = max(1, waits[1] - waits[0]) / 8000

    @micropython.native
    def tick(self, timer: "Any") -> None:
        """The timer's callback. It is native, or a Ctrl-C that came during it would be lost."""
        if not 0 <= ticks_diff(ticks_us(), self._ended) < self.rest_us:  # drop ticks that queued
            self.run(self.steps)
            self._ended = ticks_us()

    @micropython.viper
    def run(self, steps_object):  # noqa: ANN001, ANN201
        steps = ptr32(steps_object)
        count = int(len(steps_object))
        frame = self.frame
        controls = ptr32(self._controls)
        masks = ptr32(self._masks)
        shape = ptr32(self._shape)
        set0 = ptr32(uint(self._set0))
        clear0 = ptr32(uint(self._clear0))
        set1 = ptr32(uint(self._set1))
        clear1 = ptr32(uint(self._clear1))
        lock = self._lock
        unlock = self._unlock
        quick = int(self._quick)
        pad = int(self._pad)
        width = shape[3]
        lines0 = masks[512 * width]
        lines1 = masks[512 * width + 1]
        clk = controls[3]
        clk_high = set0
        clk_low = clear0
        lines = lines0
        if controls[2]:
            clk_high = set1
            clk_low = clear1
            lines = lines1
        bank = controls[2] << 8
        lit = set0
        dark = clear0
        if controls[4]:
            lit = set1
            dark = clear1
        if not int(self._lit):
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
            if code == 0:  # SET
                if controls[n & -2]:
                    register = clear1
                    if n & 1:
                        register = set1
                else:
                    register = clear0
                    if n & 1:
                        register = set0
                register[0] = controls[n | 1]
            elif code == 1:  # SHIFT
                data = ptr8(frame)
                bursts = shape[0]
                while bursts:
                    i = n
                    end = n + shape[1]
                    if quick:
                        while i < end:
                            clk_low[0] = lines
                            clk_high[0] = masks[data[i] + bank]
                            i += 1
                            clk_high[0] = clk
                    while i < end:
                        clear0[0] = lines0
                        clear1[0] = lines1
                        k = 0
                        while k < width:
                            set0[0] = masks[(k << 9) + data[i]]
                            set1[0] = masks[(k << 9) + 256 + data[i]]
                            i += 1
                            k += 1
                        k = pad
                        while k:
                            clk_low[0] = clk
                            k -= 1
                        clk_high[0] = clk
                        k = pad
                        while k:
                            clk_high[0] = clk
                            k -= 1
                    n += shape[2]
                    bursts -= 1
                clk_low[0] = clk
            elif code < 4:  # FLASH, WAIT
                mask = 0
                if code == 2:
                    mask = controls[5]
                while n:
                    lit[0] = mask
                    n -= 1
                dark[0] = mask
            elif code == 4:  # LOCK
                state = lock()
            elif code == 5:  # UNLOCK
                unlock(state)
            else:  # SEND
                self.send(frame[n])
