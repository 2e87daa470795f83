"""BitBangBus on the GPIO set and clear registers. MicroPython only; twin: PinBus._bits."""

from array import array

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._viper_types import ptr8, ptr32


# Viper keeps a function's first three variables in registers, so they are the busiest ones.
@micropython.viper
def _write(bits: int, clk: int, left: int, lines: ptr32, data: ptr8, size: int):  # noqa: ANN202
    sdi_high = ptr32(lines[0])
    sdi_low = ptr32(lines[1])
    sdi = lines[2]
    clk_high = ptr32(lines[3])
    clk_low = ptr32(lines[4])
    clk = lines[5]
    le_high = ptr32(lines[6])
    pad = lines[9]
    i = 0
    while i < size:
        bits = data[i] << 1 | 1  # the 1 marks the byte's end
        i += 1
        while bits & 255:
            if bits & 256:
                sdi_high[0] = sdi
            else:
                sdi_low[0] = sdi
            if pad:
                n = pad + pad
                while n:  # half of these turns hold CLK low, and half hold it high
                    clk_low[0] = 0
                    n -= 1
                    if n == pad:
                        clk_high[0] = clk
            clk_high[0] = clk
            bits <<= 1
            left -= 1
            if not left:
                le_high[0] = lines[8]
            clk_low[0] = clk


class Kernel:
    """Shifts bytes with no Python call for a bit."""

    def __init__(self, gpio: "Any", sdi: int, clk: int, le: int, hz: int) -> None:
        self._lines = array(
            "I", gpio.line(sdi) + gpio.line(clk) + gpio.line(le) + (gpio.padding(hz),)
        )

    def write(self, data: "Any", latch: int) -> None:
        """Clock data out, raising LE for the last `latch` bits."""
        _write(0, 0, 8 * len(data) - latch if latch else -1, self._lines, data, len(data))
