"""What the CPU engines share: two frames, lines to play steps on, and a timer."""

from ..._core import allocate
from ...planes import Planes
from ...port._check import registers
from .. import Engine
from .._rows import ROW_PULSE_NS, select, trailers
from .._wires import take
from ._lines import SET, WAIT, PinLines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Bytes, Line, Pin, Sequence
    from ...port.micropython.timer import Periodic
    from .. import Spec
    from ._lines import Lines

LE, CLK, OE, ADDRESS = range(4)  # indices into the control lines
CPU_SHARE = 0.78  # the most that background refresh takes

_timed: "list[Scanner]" = []


def level(control: int, high: int) -> int:
    """Return the step that sets a control line."""
    return SET | (2 * control + high) << 3


LATCH = [level(LE, 1), level(LE, 0)]


class Scanner(Engine):
    """Subclasses supply _begin(), _darken(), _end(), dim() and show()."""

    name = "cpu"
    _lines: "Lines"
    _opened = False  # whether there is a _lines yet
    _timer: "Periodic | None" = None

    def __init__(self, spec: "Spec") -> None:
        self._spec, self._wires = spec, spec.wires
        self._gpio = registers(spec.wires.pins)
        self._rows = select(spec.wires, spec.layout.scan)
        self._outputs: dict[Pin, Line] = {}

    def _allocate(self, depth: int, base: int, words: bool, scans: bool, tail: int = 0) -> None:
        """base: the byte of a clock with no data line high. words: as for Planes.

        tail: the clocks to keep after each frame.
        """
        spec, wires, scan = self._spec, self._wires, len(self._rows)
        bits = range(len(wires.data))
        bases = [base | (1 - wires.data_on) * ((1 << len(bits)) - 1)] * scan
        self.depth, width = depth, (len(bits) + 7) // 8
        self._planes = planes = Planes(
            spec.layout,
            depth,
            spec.gamma,
            wires.order,
            wires.interleaved,
            bits,
            bases,
            words,
            trailers=trailers(wires, bits, bases, width),
        )
        self._frames = allocate(scan * planes.row * (1 if words else depth) + tail * width, 2)
        for frame in self._frames:
            planes.clear(frame)
        self.background = bool(scans and spec.auto_refresh and self._gpio)
        if self.background and _timed:
            raise ValueError("one panel at most can use the timer. Pass auto_refresh=False.")

    def _begin(self) -> None:
        """Open the lines, set hz and duty, and play the first steps."""
        raise NotImplementedError

    def _darken(self) -> None:
        """Mend a frame that was broken off."""
        raise NotImplementedError

    def _end(self) -> None:
        """Leave the chips dark."""
        raise NotImplementedError

    def start(self) -> None:
        self._outputs = take(self._wires, self._spec.outputs + 16)
        self._begin()

    def _open(self, size: int) -> None:
        """size: the bytes of one SHIFT."""
        wires, hz = self._wires, self._spec.clock_hz
        controls = (wires.le, wires.clk, wires.le if wires.oe is None else wires.oe) + wires.address
        shape = size, self._planes.width
        if self._gpio:
            from ._lines_viper import RegisterLines

            self._lines = self._fast = RegisterLines(self._gpio, controls, wires, shape, hz)
        else:
            self._lines = PinLines(self._outputs, controls, wires, shape, hz)
        self._opened = True

    def _address(self, words: "Sequence[int]", before: "int | None") -> "list[int]":
        """Return the steps that put words on the address lines, one after another."""
        steps = []
        for word in words:
            for i in range(len(self._wires.address) - 1, -1, -1):  # A last: it may be a clock
                if before is None or (word ^ before) >> i & 1:
                    steps.append(level(ADDRESS + i, word >> i & 1))
            before = word
            if len(words) > 1:
                steps += self._wait(ROW_PULSE_NS)
        return steps

    def _wait(self, ns: float) -> "list[int]":
        ticks = int(ns / self._lines.tick_ns + 0.5)
        return [WAIT | ticks << 3] if ticks > 0 else []

    def _play(self, steps: "Sequence[int]") -> None:
        """Have these steps played from now on."""
        self._lines.steps = steps
        if self.background and self.hz and not self._timer:
            from ...port.micropython import timer

            self._fast.rest_us = int((1 - CPU_SHARE) * 250_000 / self.hz)
            self._timer = timer.Periodic(self.hz, self._fast.tick)
            _timed.append(self)

    def _convert(self, source: "Bytes", size: int) -> None:
        """Make this the front frame."""
        if self._timer:
            self._timer.keep()
        self._planes.convert(source, size, self._frames[1])
        self._frames.reverse()

    def refresh(self) -> None:
        try:
            self._lines.run(self._lines.steps)
        except BaseException:
            self._darken()
            raise

    def stop(self) -> None:
        if self._timer:
            self._lines.steps = b""  # a tick may be queued already
            self._timer.stop()
            self._timer = None
        if self in _timed:
            _timed.remove(self)
        self._end()
