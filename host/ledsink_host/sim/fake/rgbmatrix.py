"""CircuitPython's rgbmatrix module: a plain binary-coded scan of an RGB565 buffer."""

from array import array
from typing import Any

from .chip import GPIO, Chip, unbroken
from .circuitpython import Owner

_PERIOD_NS = 5e6
_EDGE_NS = 50


class RGBMatrix(Owner, array):  # type: ignore[type-arg]
    """Like the real one, it is its own buffer."""

    def __new__(cls, *, width: int, rgb_pins: Any, addr_pins: Any, **options: Any) -> Any:
        if len(rgb_pins) % 6:
            raise ValueError(f"Must use a multiple of 6 rgb pins, not {len(rgb_pins)}")
        return array.__new__(cls, "H", bytes(2 * width * len(rgb_pins) // 3 << len(addr_pins)))

    @unbroken
    def __init__(
        self, *, width: int, bit_depth: int, rgb_pins: Any, addr_pins: Any, **options: Any
    ) -> None:
        if not 1 <= bit_depth <= 6:
            raise ValueError("bit_depth must be 1-6")
        if ("display bus", 0) in Chip.current.claimed:
            raise RuntimeError("Too many display busses; forgot displayio.release_displays() ?")
        control = [options[name + "_pin"] for name in ("output_enable", "clock", "latch")]
        pins = self._hold(*control, *rgb_pins, *addr_pins)
        self._chip.claimed.add(("display bus", 0))
        self._oe, self._clk, self._le = pins[:3]
        self._rgb, self._address = pins[3 : 3 + len(rgb_pins)], pins[3 + len(rgb_pins) :]
        self._width, self._depth = width, bit_depth
        for pin in pins:
            self._chip.select(pin, GPIO, pin == self._oe)
        self.refresh()
        Chip.current.clock.every(_PERIOD_NS, self._scan, True)

    def deinit(self) -> None:
        if self._held:
            self._chip.claimed.discard(("display bus", 0))
        super().deinit()

    def refresh(self) -> None:
        """Show the buffer: the top bit_depth bits of each colour, as six bits."""
        self._levels = [
            [
                value >> 6 - self._depth
                for value in (p >> 11 << 1 | p >> 15, p >> 5 & 63, (p & 31) << 1 | p >> 4 & 1)
            ]
            for p in self
        ]

    def _put(self, pins: Any, bits: Any, ns: float = _EDGE_NS) -> None:
        values = sum((bit & 1) << pin for pin, bit in zip(pins, bits, strict=True))
        self._chip.wire.drive(sum(1 << pin for pin in pins), values)
        self._chip.clock.advance(ns)

    def _scan(self) -> bool:
        rows = 1 << len(self._address)
        for row in range(rows if self._held else 0):
            self._put(self._address, [row >> i for i in range(len(self._address))])
            for plane in range(self._depth):
                for x in range(self._width):
                    pixels = self._levels[row * self._width + x :: rows * self._width]
                    self._put(self._rgb, [level >> plane for pixel in pixels for level in pixel])
                    for level in (1, 0):
                        self._put([self._clk], [level])
                for level in (1, 0):
                    self._put([self._le], [level])
                self._put([self._oe], [0], _PERIOD_NS / 2 / rows / (1 << self._depth - plane))
                self._put([self._oe], [1])
        return bool(self._held)

    __hash__ = object.__hash__  # type: ignore[assignment]
