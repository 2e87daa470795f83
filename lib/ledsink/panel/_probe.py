"""Lights one output of a panel whose layout is unknown, at a duty that any panel can bear."""

from .. import port
from .._core import Device, const
from ..engine._rows import select
from ..engine._wires import darken, take
from ._options import check_wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._channels import Channels
    from .._types import Line, Pin
    from ..port._contract import Pwm
    from ._wiring import Wiring

_LIT = const(2048)  # of 65535: what a row of a 1/32-scan panel gets
_BLINK_HZ = const(1000)
_GCLK_HZ = const(8_000_000)


class Probe(Device):
    """Hardware PWM keeps the duty, so it holds while Python waits for input."""

    _pwm: "Pwm | None" = None
    _chips: "Channels | None" = None

    def __init__(self, chip: "type[Channels]", wiring: "Wiring", pixels: int) -> None:
        wires, named = check_wiring(chip, wiring)
        if wires.rows == "chain":
            raise ValueError("rows='chain' cannot be probed. Describe the panel with a Layout.")
        self._wires, lines = wires, wires.given
        self._along = len(wires.order) if wires.interleaved else 1
        self._length = min(2 * pixels + 15 & -16, 1024) * self._along  # more than any real chain
        scans = {"binary": 1 << min(lines, 5), "lines": lines, "sm5266": 1 << min(max(lines, 3), 5)}
        self._rows = select(wires, scans.get(wires.rows, 32))
        self._lines: dict[Pin, Line] = {}
        self._claim(named)
        try:
            self._lines = take(wires, self._length)
            if wires.gclk is not None:
                from ..hx5042 import HX5042
                from ._lanes import Lanes

                self._pwm = port.pwm(wires.gclk, _GCLK_HZ, 32768)
                lanes = Lanes(wires, self._lines, wires.frequency or _GCLK_HZ)
                assert issubclass(chip, HX5042)
                self._chips = chip(lanes, self._length // 16 * len(wires.data), sync="manual")
        except BaseException:
            self.deinit()
            raise

    def _dark(self) -> None:
        wires = self._wires
        if self._chips is not None:
            self._chips._darken()
        elif self._pwm:
            self._pwm.duty(65535 * (1 - wires.oe_on))
            port.delay_us(1_100_000 // _BLINK_HZ)  # let the pulse under way end whole
            self._lines[wires.oe], self._pwm = self._pwm.stop(1 - wires.oe_on), None
        if wires.oe in self._lines:
            self._lines[wires.oe](1 - wires.oe_on)

    def _pulse(self, pin: "Pin") -> None:
        for level in (1, 0):
            self._lines[pin](level)
            if self._wires.frequency:
                port.delay_us(port.pause_us(self._wires.frequency))

    def light(self, group: int, address: int, position: int) -> bool:
        """Light the first colour of one pixel. Return False if the wiring cannot reach it."""
        wires, lines = self._wires, self._lines
        self._dark()
        run = wires.interleaved or 1  # outputs count from the last shifted
        output = (position // run * self._along + self._along - 1) * run + position % run
        if group >= wires.groups or address >= len(self._rows) or output >= self._length:
            return False
        for words in self._rows + self._rows[: address + 1]:  # a round clears a shift register
            for word in words:
                for i in range(len(wires.address) - 1, -1, -1):
                    lines[wires.address[i]](word >> i & 1)
        lane = group * len(wires.data) // wires.groups
        if self._chips is not None:
            self._chips[lane * self._length + output] = _LIT
            self._chips.show()
            self._chips[lane * self._length + output] = 0
            if wires.oe is not None:
                lines[wires.oe](wires.oe_on)
            return True
        for left in range(self._length - 1, -1, -1):
            lines[wires.data[lane]]((left == output) == wires.data_on)
            self._pulse(wires.clk)
        lines[wires.data[lane]](1 - wires.data_on)
        self._pulse(wires.le)
        port.release(lines.pop(wires.oe))
        self._pwm = port.pwm(wires.oe, _BLINK_HZ, _LIT if wires.oe_on else 65535 - _LIT)
        return True

    def _stop(self) -> None:
        wires = self._wires
        if wires.oe is not None:
            self._pwm = self._pwm if wires.gclk is not None else None
            port.output(wires.oe, 1 - wires.oe_on)
        if self._chips is not None:
            self._chips._darken()
            self._chips.deinit()
        else:
            darken(wires, self._length)
        if self._pwm:
            self._pwm.stop(0)
