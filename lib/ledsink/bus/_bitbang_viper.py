"""BitBangBus on the GPIO set and clear registers. MicroPython only; twin: PinBus._bits."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._viper_types import ptr8, ptr32, uint


# Viper keeps a function's first three variables in registers, so they are the busiest ones.
@micropython.viper
def _write(bits: int, clk: int, left: int, kernel, data: ptr8, size: int):  # noqa: ANN001, ANN202
    sdi_high = ptr32(uint(kernel._sdi[0]))
    sdi_low = ptr32(uint(kernel._sdi[1]))
    sdi = int(uint(kernel._sdi[2]))
    clk_high = ptr32(uint(kernel._clk[0]))
    clk_low = ptr32(uint(kernel._clk[1]))
    clk = int(uint(kernel._clk[2]))
    pad = int(kernel._pad)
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
                n = pad
                while n:
                    clk_low[0] = clk
                    n -= 1
            clk_high[0] = clk
            n = pad
            while n:
                clk_high[0] = clk
                n -= 1
            bits <<= 1
            left -= 1
            clk_low[0] = clk
            if not left:
                ptr32(uint(kernel._le[0]))[0] = int(uint(kernel._le[2]))


class Kernel:
    """Shifts bytes with no Python call for a bit."""

    def __init__(self, gpio: "Any", sdi: int, clk: int, le: int, hz: int) -> None:
        self._sdi, self._clk, self._le = gpio.line(sdi), gpio.line(clk), gpio.line(le)
        self._pad = gpio.padding(hz)

    def write(self, data: "Any", latch: int) -> None:
        """Clock data out, raising LE for the last `latch` bits."""
        _write(0, 0, 8 * len(data) - latch if latch else -1, self, data, len(data))
