"""The current that a frame draws, and the brightness that keeps it under a limit."""

import sys

from .._core import number
from ._planes import FIELDS, levels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MARGIN = 0.98  # for lit times that round up


def total(source: "Any", pixels: int, size: int, field: "Any", table: "Any") -> int:
    """Add up one colour's levels. field is its byte in RGB888, or its FIELDS entry in RGB565."""
    if size == 3:
        return sum(table[source[i]] for i in range(field[0], 3 * pixels, 3))
    shift, mask, start = field
    words = (source[i] | source[i + 1] << 8 for i in range(0, 2 * pixels, 2))
    return sum(table[start + (word >> shift & mask)] for word in words)


class Meter:
    """full_ma: the LEDs' mean current for the frame last measured, at full brightness."""

    def __init__(self, panel: "Any", engine: "Any", limit_ma: "float | None") -> None:
        if panel.rext is None:
            raise ValueError("the current is unknown. Pass rext=, the chips' resistor in ohms.")
        self.limit_ma = None if limit_ma is None else number("limit_ma", limit_ma, 1, 1e6)
        self._panel, self._engine = panel, engine
        self._tables: dict[int, Any] = {}
        self._total: Any = total
        self.full_ma = 0.0
        if sys.implementation.name == "micropython":
            try:
                from ._power_viper import total as fast

                self._total = fast
            except (SyntaxError, ValueError):  # this firmware has no viper
                pass

    def measure(self, source: "Any", size: int) -> None:
        panel, engine = self._panel, self._engine
        depth = min(12, panel.depth)
        if size not in self._tables:
            self._tables[size] = levels(depth, panel.gamma, size)
        lit = 0.0
        for name in panel.wiring.order:
            colour = "RGB".index(name)
            field = FIELDS[colour] if size == 2 else (colour, 0, 0)
            levels_sum = self._total(source, panel.width * panel.height, size, field, self._tables[size])
            lit += levels_sum * (engine.gains[colour] if hasattr(engine, "gains") else 1)
        lit *= engine.duty / panel.layout.scan / ((1 << depth) - 1)
        self.full_ma = lit * panel.chip.sheet.current_ma(panel.rext)

    def allowed(self, brightness: float) -> float:
        """Return the brightness to use, of that wanted."""
        if self.limit_ma is None or not self.full_ma:
            return brightness
        return min(brightness, _MARGIN * self.limit_ma / self.full_ma)


def estimate_ma(panel: "Any", frame: "Any") -> float:
    meter = Meter(panel, panel._engine, panel._meter and panel._meter.limit_ma)
    if frame is None:
        meter.measure(panel._pixels, 2)
    else:
        meter.measure(panel._check_frame(frame), 3)
    return meter.full_ma * meter.allowed(panel.brightness)
