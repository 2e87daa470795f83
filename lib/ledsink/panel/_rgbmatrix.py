"""The engine for CircuitPython boards that have the native rgbmatrix module."""

from .. import port
from ._planes import FIELDS, levels
from ._rescale import Rescaling
from ._rows import select

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def serves(panel: "Any", depth: "int | None", insist: bool) -> bool:
    """Say whether rgbmatrix can drive a panel. If it must and cannot, raise ValueError."""
    wiring = panel.wiring
    plain = wiring.rows == "binary" and wiring.data_on and not wiring.oe_on
    plain = plain and not (wiring.interleaved or wiring.invert_rows or wiring.frequency)
    fits = plain and len(wiring.order) == 3 and wiring.groups % 2 == 0 and panel._auto
    fits = fits and panel.layout.scan > 1 and depth in (None, 1, 2, 3, 4, 5, 6)
    try:
        fits = fits and not port.MICROPYTHON and port.driver("matrix")
    except ImportError:
        fits = False
    if insist and not fits:
        raise ValueError(
            "engine='rgbmatrix' needs CircuitPython with that module, a plain scanned HUB75 "
            "wiring, auto_refresh, and a depth of 6 or less. Use engine='auto'."
        )
    return bool(fits)


class Engine(Rescaling):
    """Gives rgbmatrix a picture that is already in wire order, and after gamma."""

    name = "rgbmatrix"
    background = True
    hz = 100  # only paces refresh()
    duty = 1  # unknown, so the current is overestimated

    def __init__(self, panel: "Any") -> None:
        self._panel = panel
        panel.depth = panel.depth or 6
        select(panel.wiring, panel.layout.scan)
        self._lines = len(f"{panel.layout.scan - 1:b}")
        self._width = panel.layout.clocks + 7 & -8
        self._matrix: Any = None

    def start(self) -> None:
        wiring, layout = self._panel.wiring, self._panel.layout
        port.release(*wiring._darken(layout.clocks + 16).values())
        rgb = [
            wiring.data[3 * group + wiring.order.index(colour)]
            for group in range(wiring.groups)
            for colour in "RGB"
        ]
        control = wiring.clk, wiring.le, wiring.oe
        self._matrix = port.driver("matrix").start(
            self._width, self._panel.depth, rgb, wiring.address[: self._lines], control
        )

    def _rescale(self, brightness: float) -> None:
        self._brightness = brightness
        self._tables: dict[int, Any] = {}

    def _table(self, size: int) -> "list[list[int]]":
        """Return, for each colour, each value's share of the RGB565 word that rgbmatrix takes."""
        tables = []
        for shift, mask, start in FIELDS:
            bits = 5 if mask == 31 else 6
            depth = min(bits, self._panel.depth)
            row = levels(depth, self._panel.gamma, size, self._brightness)
            row = row[start : start + mask + 1] if size == 2 else row
            tables.append([level << shift + bits - depth for level in row])
        return tables

    def _present(self, source: "Any", size: int) -> None:
        if self._matrix is None:
            return
        if size not in self._tables:
            self._tables[size] = self._table(size)
        red, green, blue = self._tables[size]
        layout, out = self._panel.layout, memoryview(self._matrix)
        table, groups, none = layout._map, layout.groups, layout.width * layout.height
        for group in range(groups):
            at = group * self._width << self._lines
            for index in range(group, len(table), groups):
                pixel = table[index]
                if pixel != none:
                    i = size * pixel
                    if size == 3:
                        out[at] = red[source[i]] | green[source[i + 1]] | blue[source[i + 2]]
                    else:
                        word = source[i] | source[i + 1] << 8
                        out[at] = red[word >> 11] | green[word >> 5 & 63] | blue[word & 31]
                at += 1
        self._matrix.refresh()

    def stop(self) -> None:
        if self._matrix is not None:
            self._matrix.deinit()
        port.release(*self._panel.wiring._darken(self._panel.layout.clocks + 16).values())
