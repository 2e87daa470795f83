"""Lights one output of a panel whose layout is unknown, at a duty that any panel can bear."""

from .. import port
from .._core import Device, const, load
from ._rows import select
from ._setup import check_chip, claim

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LIT = const(2048)  # of 65535: what a row of a 1/32-scan panel gets
_BLINK_HZ = const(1000)
_GCLK_HZ = const(8_000_000)


class Probe(Device):
    """Hardware PWM keeps the duty, so it holds while Python waits for input."""

    _pwm: "Any" = None
    _chips: "Any" = None

    def __init__(self, chip: "Any", wiring: "Any", pixels: int) -> None:
        check_chip(chip, wiring)
        self._wiring, lines = wiring, len(wiring.address)
        self._along = len(wiring.order) if wiring.interleaved else 1
        self._length = min(2 * pixels + 15 & -16, 1024) * self._along  # more than any real chain
        scans = {"binary": 1 << min(lines, 5), "lines": lines, "sm5266": 1 << min(max(lines, 3), 5)}
        self._rows = select(wiring, scans.get(wiring.rows, 32))
        self._lines: Any = {}
        claim(self, wiring)
        try:
            self._lines = wiring._darken(self._length)
            if wiring.gclk is not None:
                self._pwm = port.driver("pwm").Pwm(wiring.gclk, _GCLK_HZ, 32768)
                lanes = load("panel._lanes").Lanes(
                    wiring, self._lines, wiring.frequency or _GCLK_HZ
                )
                self._chips = chip(lanes, self._length // 16 * len(wiring.data), sync="manual")
        except BaseException:
            self.deinit()
            raise

    def _dark(self) -> None:
        wiring = self._wiring
        if self._chips is not None:
            self._chips._darken()
        elif self._pwm:
            self._pwm.duty(65535 * (1 - wiring.oe_on))
            port.delay_us(1_100_000 // _BLINK_HZ)  # let the pulse under way end whole
            self._lines[wiring.oe], self._pwm = self._pwm.stop(1 - wiring.oe_on), None
        if wiring.oe in self._lines:
            self._lines[wiring.oe](1 - wiring.oe_on)

    def _pulse(self, pin: "Any") -> None:
        for level in (1, 0):
            self._lines[pin](level)
            if self._wiring.frequency:
                port.delay_us(500_000 // self._wiring.frequency)

    def light(self, group: int, address: int, position: int) -> bool:
        """Light the first colour of one pixel. Return False if the wiring cannot reach it."""
        wiring, lines = self._wiring, self._lines
        self._dark()
        output = (position + 1) * self._along - 1
        if group >= wiring.groups or address >= len(self._rows) or output >= self._length:
            return False
        for words in self._rows + self._rows[: address + 1]:  # a round clears a shift register
            for word in words:
                for i in range(len(wiring.address) - 1, -1, -1):
                    lines[wiring.address[i]](word >> i & 1)
        lane = group * len(wiring.data) // wiring.groups
        if self._chips is not None:
            self._chips[lane * self._length + output] = _LIT
            self._chips.show()
            self._chips[lane * self._length + output] = 0
            if wiring.oe is not None:
                lines[wiring.oe](wiring.oe_on)
            return True
        for left in range(self._length - 1, -1, -1):
            lines[wiring.data[lane]]((left == output) == wiring.data_on)
            self._pulse(wiring.clk)
        lines[wiring.data[lane]](1 - wiring.data_on)
        self._pulse(wiring.le)
        port.release(lines.pop(wiring.oe))
        self._pwm = port.driver("pwm").Pwm(
            wiring.oe, _BLINK_HZ, _LIT if wiring.oe_on else 65535 - _LIT
        )
        return True

    def _stop(self) -> None:
        try:
            self._dark()
        finally:
            if self._chips is not None:
                self._chips.deinit()
            if self._pwm:
                port.release(self._pwm.stop(0))
            port.release(*self._lines.values())
            if self._chips is None:
                port.release(*self._wiring._darken(self._length).values())
