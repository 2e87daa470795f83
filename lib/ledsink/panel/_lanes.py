"""A panel's data lines as a bus, so that the probe can light HX5042 chips as a chain."""

from .. import port
from ..bus import Link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._core import Device
    from .._types import Bytes, Callable, Line, Pin, Sequence
    from ..datasheet import Sheet
    from ..engine._wires import Wires


class Lanes(Link):
    """The panel's lanes as one chain, end to end. The probe holds the pins, and darkens them."""

    def __init__(self, wires: "Wires", outputs: "dict[Pin, Line]", hz: int) -> None:
        self._wires, self._outputs, self._pause = wires, outputs, port.pause_us(hz)

    def _admit(self, sheet: "Sheet", name: str, pin: "Pin") -> None:
        pass

    def _attach(self, chain: "Device", hz: int) -> None:
        pass

    def _detach(self, chain: "Device", darken: "Callable[[], None]") -> None:
        pass

    def _send(self, parts: "Sequence[Bytes]", latch: "int | None") -> None:
        wires, outputs = self._wires, self._outputs
        clk, le = outputs[wires.clk], outputs[wires.le]
        lines = [outputs[pin] for pin in reversed(wires.data)]  # the farthest chip comes first
        for part in parts:
            size, blank = max(2, len(part) // len(lines)), not any(part)
            for bit in range(8 * size):
                for i, line in enumerate(() if blank and bit else lines):
                    value = 0 if blank else part[i * size + bit // 8] >> 7 - bit % 8 & 1
                    line(value == wires.data_on)
                if bit == 8 * size - (latch or 0):
                    le(1)
                for high in (1, 0):
                    if self._pause:
                        port.delay_us(self._pause)
                    clk(high)
            le(1)
            le(0)
