"""The current that a frame draws, and the brightness that keeps it under a limit."""

import sys

from .._core import load, number
from ._images import checked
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
    """Works out the LEDs' mean current at full brightness."""

    def __init__(self, panel: "Any", engine: "Any") -> None:
        if panel.rext is None:
            raise ValueError("the current is unknown. Pass rext=, the chips' resistor in ohms.")
        self._panel, self._engine = panel, engine
        self._tables: dict[int, Any] = {}
        self._total: Any = total
        if sys.implementation.name == "micropython":
            try:
                self._total = load("panel._power_viper").total
            except (SyntaxError, ValueError):  # this firmware has no viper
                pass

    def full_ma(self, source: "Any", size: int) -> float:
        panel, engine = self._panel, self._engine
        depth = min(12, panel.depth)
        if size not in self._tables:
            self._tables[size] = levels(depth, panel.gamma, size)
        lit = 0.0
        for name in panel.wiring.order:
            colour = "RGB".index(name)
            field = FIELDS[colour] if size == 2 else (colour, 0, 0)
            share = self._total(source, panel.width * panel.height, size, field, self._tables[size])
            lit += share * (engine.gains[colour] if hasattr(engine, "gains") else 1)
        lit *= engine.duty / panel.layout.scan / ((1 << depth) - 1)
        return lit * panel.chip.sheet.current_ma(panel.rext)


class Limited:
    """An engine that dims itself to stay under a current."""

    def __init__(self, panel: "Any", engine: "Any", limit_ma: float) -> None:
        self._meter, self._engine = Meter(panel, engine), engine
        self.limit_ma = _MARGIN * number("limit_ma", limit_ma, 1, 1_000_000)
        self._wanted, self._allowed, self._level = 0.0, 1.0, -1.0

    def __getattr__(self, name: str) -> "Any":
        return getattr(self._engine, name)

    def dim(self, brightness: float) -> None:
        self._wanted = brightness
        level = min(brightness, self._allowed)
        if level != self._level:
            self._engine.dim(level)
            self._level = level

    def show(self, source: "Any", size: int) -> None:
        """Dim before a brighter frame, and brighten only after a darker one."""
        full_ma = self._meter.full_ma(source, size)
        allowed = self.limit_ma / max(self.limit_ma, full_ma)
        self._allowed = min(self._allowed, allowed)
        self.dim(self._wanted)
        self._engine.show(source, size)
        self._allowed = allowed
        self.dim(self._wanted)


def estimate_ma(panel: "Any", frame: "Any") -> float:
    source, size = (panel._pixels, 2) if frame is None else (checked(panel, frame), 3)
    ma = Meter(panel, panel._engine).full_ma(source, size) * panel.brightness
    return min(ma, getattr(panel._engine, "limit_ma", ma))
