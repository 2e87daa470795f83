"""A panel's data lines as a bus, so that the HX5042 class can set a panel's chips up."""

from .. import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Lanes:
    """Looks like a bus to the chain class, with the panel's lanes as one chain, end to end."""

    def __init__(self, wiring: "Any", outputs: "Any", hz: int) -> None:
        self._wiring, self._outputs, self._pause = wiring, outputs, 500_000 // hz

    def _admit(self, chain: "Any", *unused: "Any") -> None:
        chain._bus = self
        chain._claim(())

    def _attach(self, chain: "Any") -> None:
        """The panel holds the pins, and darkens them itself."""

    _detach = _attach

    def _send(self, parts: "Any", latch: int) -> None:
        wiring, outputs = self._wiring, self._outputs
        if not outputs:
            return
        clk, le = outputs[wiring.clk], outputs[wiring.le]
        lines = [outputs[pin] for pin in reversed(wiring.data)]  # the farthest chip comes first
        for part in parts:
            size, blank = max(2, len(part) // len(lines)), not any(part)
            for bit in range(8 * size):
                for i, line in enumerate(() if blank and bit else lines):
                    value = 0 if blank else part[i * size + bit // 8] >> 7 - bit % 8 & 1
                    line(value == wiring.data_on)
                if bit == 8 * size - latch:
                    le(1)
                for high in (1, 0):
                    if self._pause:
                        port.delay_us(self._pause)
                    clk(high)
            le(1)
            le(0)
