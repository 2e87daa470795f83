"""Plays a list of steps on pin objects. It is the specification of _lines_viper.

A step is a code in its low three bits, and an argument above them.
"""

import time

from ... import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, NoReturn

    from ..._types import Bytes, Callable, Line, Pin, Sequence, T
    from .._wires import Wires

SET = 0  # argument: 2 x an index into controls, plus the level
SHIFT = 1  # clock a row out of frame, from this byte
FLASH = 2  # light OE for this many ticks
WAIT = 3  # wait for this many ticks
LOCK = 4  # hold interrupts off
UNLOCK = 5
SEND = 6  # write parts[argument] to SPI
LATCHED = 7  # as SHIFT, with LE over the last clocks. Argument: 16 x the byte, plus those clocks


def timed_ns(action: "Callable[[T], object]", argument: "T") -> int:
    """Return the least time that a call takes, of three."""
    clock: Any = time  # each runtime's is another
    best = []
    for _ in range(3):
        if hasattr(time, "ticks_us"):
            start = clock.ticks_us()
            action(argument)
            best.append(1000 * clock.ticks_diff(clock.ticks_us(), start))
        else:
            start = clock.monotonic_ns()
            action(argument)
            best.append(clock.monotonic_ns() - start)
    return min(best)


def _unused(level: "int | None" = None) -> "NoReturn":
    raise ValueError("SPI has this pin.")


class Lines:
    """What plays steps. Its owner sets frame, or else send and parts; and steps, for a timer.

    controls: LE, CLK, OE (or LE again, if there is none), then the address lines.
    shape: a SHIFT takes `size` bytes, and a clock `width` of them, with data line n in bit n.
    """

    frame: "Bytes" = b""
    parts: "Sequence[bytes]" = ()
    send: "Callable[[Bytes], object]"
    steps: "Sequence[int]" = b""
    tick_ns: float = 1000
    least_ns: float = 0  # a FLASH of no ticks

    def run(self, steps: "Sequence[int]") -> None:
        raise NotImplementedError


class PinLines(Lines):
    def __init__(
        self,
        outputs: "dict[Pin, Line]",
        controls: "Sequence[Pin]",
        wires: "Wires",
        shape: "Sequence[int]",
        hz: int,
    ) -> None:
        self._controls = [outputs.get(pin, _unused) for pin in controls]
        self._data = [outputs.get(pin, _unused) for pin in wires.data]
        self._shape, self._lit, self._pause = shape, wires.oe_on, port.pause_us(hz)
        self._dark = 0 if wires.oe is None else 1 - self._lit
        self.least_ns = timed_ns(self._idle, 32) / 32

    def _idle(self, turns: int) -> None:
        oe, dark, delay = self._controls[2], self._dark, port.delay_us
        for _ in range(turns):
            delay(0)
            oe(dark)

    def _shift(self, start: int, edges: int) -> None:
        size, width = self._shape
        frame, clk, pause = self.frame, self._controls[1], self._pause
        last, under = None, start + size - edges * width
        for at in range(start, start + size, width):
            bits = frame[at] if width == 1 else int.from_bytes(frame[at : at + width], "little")
            if bits != last:
                changed = -1 if last is None else bits ^ last
                last = bits
                for line in self._data:
                    if changed & 1:
                        line(bits & 1)
                    changed >>= 1
                    bits >>= 1
            if at == under:
                self._controls[0](1)
            if pause:
                port.delay_us(pause)
            clk(1)
            if pause:
                port.delay_us(pause)
            clk(0)

    def run(self, steps: "Sequence[int]") -> None:
        """Play the steps. Python cannot hold interrupts off on CircuitPython, so LOCK is idle."""
        oe, lit, dark, delay = self._controls[2], self._lit, self._dark, port.delay_us
        for step in steps:
            code, argument = step & 7, step >> 3
            if code == SET:
                self._controls[argument >> 1](argument & 1)
            elif code == SHIFT:
                self._shift(argument, 0)
            elif code == SEND:
                self.send(self.parts[argument])
            elif code == WAIT:
                delay(argument)
            elif code == FLASH:
                try:
                    oe(lit)
                    delay(argument)
                finally:
                    oe(dark)
            elif code == LATCHED:
                self._shift(argument >> 4, argument & 15)
                self._controls[0](0)
