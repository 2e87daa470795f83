"""The current that a frame draws, and the brightness that keeps it under a limit."""

import sys

from .._core import number
from ..engine import Engine
from ..planes import FIELDS, RGB565_SIZE, levels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Ints, Sequence
    from ..engine import Spec

_MARGIN = 0.98  # for lit times that round up


def total(source: "Bytes", pixels: int, size: int, field: "Sequence[int]", table: "Ints") -> int:
    """Add up one colour's levels. field is its byte in RGB888, or its FIELDS entry in RGB565."""
    if size != RGB565_SIZE:
        return sum(table[source[i]] for i in range(field[0], 3 * pixels, 3))
    shift, mask, start = field
    words = (source[i] | source[i + 1] << 8 for i in range(0, 2 * pixels, 2))
    return sum(table[start + (word >> shift & mask)] for word in words)


class Meter:
    """Works out the LEDs' mean current at full brightness, and holds the limit on it."""

    def __init__(self, spec: "Spec", limit_ma: "float | None" = None) -> None:
        if spec.rext is None:
            raise ValueError("the current is unknown. Pass rext=, the chips' resistor in ohms.")
        self.limit_ma = 1e30  # none
        if limit_ma is not None:
            self.limit_ma = _MARGIN * number("limit_ma", limit_ma, 1, 1_000_000)
        self._spec, self._output_ma = spec, spec.chip.sheet.current_ma(spec.rext)
        self._tables: dict[int, Ints] = {}
        self._total = total
        if sys.implementation.name == "micropython":
            try:
                from ._power_viper import total as fast
            except (SyntaxError, ValueError):  # this firmware has no viper
                return
            self._total = fast

    def full_ma(self, engine: Engine, source: "Bytes", size: int) -> float:
        spec, layout, depth = self._spec, self._spec.layout, min(12, engine.depth)
        if size not in self._tables:
            self._tables[size] = levels(depth, spec.gamma, size)
        lit, pixels = 0.0, layout.width * layout.height
        for name in spec.wires.order:
            colour = "RGB".index(name)
            field = FIELDS[colour] if size == RGB565_SIZE else (colour, 0, 0)
            lit += (
                self._total(source, pixels, size, field, self._tables[size]) * engine.gains[colour]
            )
        return lit * engine.duty / layout.scan / ((1 << depth) - 1) * self._output_ma


class Limited(Engine):
    """A running engine, dimmed to stay under a meter's limit."""

    def __init__(self, engine: Engine, meter: Meter, brightness: float) -> None:
        self._engine, self._meter = engine, meter
        self.name, self.depth, self.hz = engine.name, engine.depth, engine.hz
        self.duty, self.background, self.gains = engine.duty, engine.background, engine.gains
        self.matrix = engine.matrix
        self._wanted = self._level = brightness
        self._allowed = 1.0

    def dim(self, brightness: float) -> None:
        self._wanted = brightness
        level = min(brightness, self._allowed)
        if level != self._level:
            self._engine.dim(level)
            self._level = level

    def show(self, source: "Bytes", size: int) -> None:
        """Dim before a brighter frame, and brighten only after a darker one."""
        limit_ma = self._meter.limit_ma
        allowed = limit_ma / max(limit_ma, self._meter.full_ma(self, source, size))
        self._allowed = min(self._allowed, allowed)
        self.dim(self._wanted)
        self._engine.show(source, size)
        self._allowed = allowed
        self.dim(self._wanted)

    def refresh(self) -> None:
        self._engine.refresh()

    def rest(self, seconds: float) -> None:
        self._engine.rest(seconds)
