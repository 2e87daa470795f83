"""BitBangBus on the GPIO set and clear registers. MicroPython only; twin: PinBus._bits."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._viper_types import ptr8, ptr32, uint


class Kernel:
    """Shifts bytes with no Python call for a bit."""

    def __init__(self, gpio: "Any", sdi: int, clk: int, le: int, hz: int) -> None:
        self._sdi, self._clk, self._le = gpio.line(sdi), gpio.line(clk), gpio.line(le)
        self._pad = gpio.padding(hz)

    @micropython.viper
    def write(self, data: ptr8, size: int, latch: int):  # noqa: ANN202
        """Clock data out, raising LE for the last `latch` bits."""
        sdi_high = ptr32(uint(self._sdi[0]))
        sdi_low = ptr32(uint(self._sdi[1]))
        sdi = int(uint(self._sdi[2]))
        clk_high = ptr32(uint(self._clk[0]))
        clk_low = ptr32(uint(self._clk[1]))
        clk = int(uint(self._clk[2]))
        le_high = ptr32(uint(self._le[0]))
        le = int(uint(self._le[2]))
        pad = int(self._pad)
        end = size << 3
        latch = end - latch
        i = 0
        while i < end:
            if data[i >> 3] & (128 >> (i & 7)):
                sdi_high[0] = sdi
            else:
                sdi_low[0] = sdi
            if i == latch:
                le_high[0] = le
            n = pad
            while n:
                clk_low[0] = clk
                n -= 1
            clk_high[0] = clk
            n = pad
            while n:
                clk_high[0] = clk
                n -= 1
            i += 1
            clk_low[0] = clk
