"""Plays a list of steps on pin objects. It is the specification of _lines_viper.

A step is a code in its low three bits, and an argument above them.
"""

import time

from .. import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SET = 0  # argument: 2 x an index into controls, plus the level
SHIFT = 1  # clock a row out of frame, from this byte
FLASH = 2  # light OE for this many ticks
WAIT = 3  # wait for this many ticks
LOCK = 4  # hold interrupts off
UNLOCK = 5
SEND = 6  # write frame[argument] to SPI


def timed_ns(action: "Any", *arguments: "Any") -> int:
    """Return the least time that a call takes, of three."""
    clock: Any = time
    best = []
    for _ in range(3):
        if hasattr(time, "ticks_us"):
            start = clock.ticks_us()
            action(*arguments)
            best.append(1000 * clock.ticks_diff(clock.ticks_us(), start))
        else:
            start = clock.monotonic_ns()
            action(*arguments)
            best.append(clock.monotonic_ns() - start)
    return min(best)


class Lines:
    """controls: LE, CLK, OE (or LE again, if there is none), then the address lines.

    shape: a row is `bursts` runs of `size` bytes, each `pitch` after the last; a clock takes
    `width` bytes, with data line n in bit n.
    """

    frame: "Any" = None
    send: "Any" = None
    tick_ns: float = 1000

    def __init__(
        self, outputs: "Any", controls: "Any", wiring: "Any", shape: "Any", hz: int
    ) -> None:
        self._controls = [outputs.get(pin) for pin in controls]
        self._data = [outputs.get(pin) for pin in wiring.data]
        self._shape, self._lit = shape, wiring.oe_on
        self._pause = 499_999 // hz + 1 if hz < 1_000_000 else 0
        self._dark = 0 if wiring.oe is None else 1 - self._lit
        self.least_ns = timed_ns(self._idle) / 32  # a FLASH of no ticks

    def _idle(self) -> None:
        oe, dark, delay = self._controls[2], self._dark, port.delay_us
        for _ in range(32):
            delay(0)
            oe(dark)

    def _shift(self, start: int) -> None:
        bursts, size, pitch, width = self._shape
        frame, clk, pause = self.frame, self._controls[1], self._pause
        last = None
        for burst in range(start, start + bursts * pitch, pitch):
            for at in range(burst, burst + size, width):
                bits = frame[at] if width == 1 else int.from_bytes(frame[at : at + width], "little")
                if bits != last:
                    changed = -1 if last is None else bits ^ last
                    last = bits
                    for line in self._data:
                        if changed & 1:
                            line(bits & 1)
                        changed >>= 1
                        bits >>= 1
                if pause:
                    port.delay_us(pause)
                clk(1)
                if pause:
                    port.delay_us(pause)
                clk(0)

    def run(self, steps: "Any") -> None:
        """Play the steps. Python cannot hold interrupts off on CircuitPython, so LOCK is idle."""
        oe, lit, dark, delay = self._controls[2], self._lit, self._dark, port.delay_us
        for step in steps:
            code, argument = step & 7, step >> 3
            if code == SET:
                self._controls[argument >> 1](argument & 1)
            elif code == SHIFT:
                self._shift(argument)
            elif code == SEND:
                self.send(self.frame[argument])
            elif code == WAIT:
                delay(argument)
            elif code == FLASH:
                try:
                    oe(lit)
                    delay(argument)
                finally:
                    oe(dark)
