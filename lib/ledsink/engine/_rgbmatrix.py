"""The engine for CircuitPython boards that have the native rgbmatrix module."""

from array import array

from .. import port
from .._core import const, warn
from ..planes import RGB565_SIZE, levels
from . import CannotServe, Engine
from ._last_frame import KeepsLastFrame
from ._rows import select
from ._wires import darken

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Line
    from . import Spec

_MOST_DEPTH = const(6)
_USUAL_BLANKING_NS = const(120)
# The chips on which it is known; on the others the CPU sets the pace, and it is slower.
_CLOCK_HZ = {"ESP32S3": 17_800_000}
_SIX_LINES = ("ESP32S2", "ESP32S3")  # it takes more data lines there, but drives only six


def _obstacles(spec: "Spec") -> "list[str]":
    """Return what rgbmatrix cannot do, of all that was asked."""
    wires, native = spec.wires, _CLOCK_HZ.get(port.CHIP, 20_000_000)
    asked = (
        (f"rows={wires.rows!r}", wires.rows != "binary"),
        ("inverted lines", wires.data_on != 1 or wires.oe_on or wires.invert_rows),
        ("interleaved colours", wires.interleaved),
        ("data lines that are not sixes of RGB", len(wires.order) != 3 or wires.groups % 2),
        (f"frequency={wires.frequency}", (wires.frequency or native) < native),
        ("auto_refresh=False", not spec.auto_refresh),
        (f"{len(wires.data)} data lines", len(wires.data) > 6 and port.CHIP in _SIX_LINES),
        ("scan=1", spec.layout.scan == 1),
        (f"depth={spec.depth}", (spec.depth or 0) > _MOST_DEPTH),
    )
    return [name for name, found in asked if found]


def _warn_of_limits(spec: "Spec") -> None:
    if spec.refresh_hz or spec.blanking_ns != _USUAL_BLANKING_NS:
        warn(
            "rgbmatrix keeps its own time, and ignores refresh_hz and blanking_ns. Leave them out."
        )
    if _CLOCK_HZ.get(port.CHIP, 0) > spec.clock_hz:
        warn(
            f"rgbmatrix clocks faster than the {spec.clock_hz / 1e6:.1f} MHz that this chain is "
            + "guaranteed. If it sparkles, use MicroPython, whose DMA engine can go slower."
        )


class MatrixEngine(KeepsLastFrame, Engine):
    """Gives rgbmatrix a picture that is already in wire order, and after gamma."""

    name = "rgbmatrix"
    depth = _MOST_DEPTH
    background = True
    hz = None
    duty = 1  # unknown, so the current is overestimated

    def __init__(self, spec: "Spec") -> None:
        try:
            from ..port.circuitpython import matrix
        except ImportError:
            raise CannotServe("this board has no rgbmatrix. Use MicroPython.") from None
        obstacles = _obstacles(spec)
        if obstacles:
            raise CannotServe(
                f"rgbmatrix cannot do {', '.join(obstacles)}. Drop that, or use MicroPython."
            )
        select(spec.wires, spec.layout.scan)
        self._spec, self._driver, self.depth = spec, matrix, spec.depth or self.depth
        self._lines = len(f"{spec.layout.scan - 1:b}")
        self._width = spec.layout.clocks + 7 & -8
        wall, layout = spec.layout._wall(), spec.layout
        spare = [layout.width * layout.height] * ((self._width - layout.clocks) * layout.groups)
        self._places = array("H")  # for each address, each clock and each group: its pixel
        for address in range(layout.scan):
            self._places.extend(array("H", spare + wall.row(address)))
        self._spare: list[Line] = []  # address lines that rgbmatrix would leave floating

    def start(self) -> None:
        wires = self._spec.wires
        darken(wires, self._spec.outputs + 16)
        rgb = [
            wires.data[3 * group + wires.order.index(colour)]
            for group in range(wires.groups)
            for colour in "RGB"
        ]
        control = wires.clk, wires.le, wires.oe
        for pin in wires.address[self._lines :]:
            self._spare.append(port.output(pin, 0))
        try:
            self.matrix = self._driver.start(
                self._width, self.depth, rgb, wires.address[: self._lines], control
            )
        except RuntimeError as error:
            raise CannotServe(
                f"rgbmatrix cannot start ({error}). Call displayio.release_displays() first."
            ) from None
        _warn_of_limits(self._spec)

    def _rescale(self, brightness: float) -> None:
        self._brightness = brightness
        self._tables: dict[int, list[list[int]]] = {}

    def _table(self, size: int) -> "list[list[int]]":
        """Return, for each colour, each value's share of the RGB565 word that rgbmatrix takes.

        It makes a sixth bit for red and blue by repeating their top one. Green gets the same five
        bits and the same sixth, or greys would be tinted.
        """
        depth = min(5, self.depth)
        row = levels(depth, self._spec.gamma, size, self._brightness)
        five = [level << 5 - depth for level in (row[:32] if size == RGB565_SIZE else row)]
        green = [(level << 1 | level >> 4) << 5 for level in five]
        return [[level << 11 for level in five], green, five]

    def _present(self, source: "Bytes", size: int) -> None:
        if self.matrix is None:
            return
        if size not in self._tables:
            self._tables[size] = self._table(size)
        red, green, blue = self._tables[size]
        layout, out = self._spec.layout, memoryview(self.matrix)
        table, groups, none = self._places, layout.groups, layout.width * layout.height
        for group in range(groups):
            at = group * self._width << self._lines
            for index in range(group, len(table), groups):
                pixel = table[index]
                if pixel != none:
                    i = size * pixel
                    if size != RGB565_SIZE:
                        out[at] = red[source[i]] | green[source[i + 1]] | blue[source[i + 2]]
                    else:
                        word = source[i] | source[i + 1] << 8
                        out[at] = red[word >> 11] | green[word >> 6 & 31] | blue[word & 31]
                at += 1
        self.matrix.refresh()

    def stop(self) -> None:
        if hasattr(self.matrix, "deinit"):  # after release_displays() it has no attributes
            self.matrix.deinit()
        while self._spare:
            port.release(self._spare.pop())
        darken(self._spec.wires, self._spec.outputs + 16)
