"""What the CPU engines share: two frames, lines to play steps on, and a timer."""

from .. import port
from .._core import allocate
from ._lines import SET, WAIT, Lines
from ._planes import Planes
from ._rows import select

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

LE, CLK, OE, ADDRESS = range(4)  # indices into the control lines
CPU_SHARE = 0.78  # the most that background refresh takes

_timed: "list[Any]" = []


def level(control: int, high: int) -> int:
    """Return the step that sets a control line."""
    return SET | (2 * control + high) << 3


LATCH = [level(LE, 1), level(LE, 0)]


class Scanner:
    """Subclasses supply _begin(), _end(), _darken(), dim() and show()."""

    name = "cpu"
    _begin: "Any"
    _darken: "Any"
    _end: "Any"
    hz: float = 1
    duty: float = 1
    _gpio: "Any" = None  # the registers, if the viper kernel can have them

    def _prepare(self, panel: "Any", base: int, words: bool, scans: bool) -> None:
        self._panel, self._wiring = panel, panel.wiring
        wiring, layout = panel.wiring, panel.layout
        self._rows = select(wiring, layout.scan)
        bases = [base | (1 - wiring.data_on) * (1 if base else 255)] * layout.scan
        self._planes = planes = Planes(panel, range(len(wiring.data)), bases, words)
        self._frames = allocate(layout.scan * planes.row * (1 if words else planes.depth), 2)
        self._outputs: dict[Any, Any] = {}
        self._timer: Any = None
        self._lines: Any = None
        self.background = bool(scans and panel._auto and self._gpio)
        if self.background and _timed:
            raise ValueError("one panel at most can use the timer. Pass auto_refresh=False.")

    def start(self) -> None:
        self._outputs = self._wiring._darken(self._panel._outputs + 16)
        self._begin()

    def _open(self, shape: "tuple[int, int, int]") -> None:
        wiring = self._wiring
        controls = (wiring.le, wiring.clk, wiring.le if wiring.oe is None else wiring.oe)
        options = (
            controls + wiring.address,
            wiring,
            shape + (self._planes.width,),
            self._panel._clock_hz,
        )
        if self._gpio:
            from ._lines_viper import Lines as FastLines

            self._lines = FastLines(self._gpio, *options)
        else:
            self._lines = Lines(self._outputs, *options)

    def _address(self, words: "Any", before: "int | None") -> "list[int]":
        """Return the steps that put words on the address lines, one after another."""
        steps = []
        for word in words:
            for i in range(len(self._wiring.address) - 1, -1, -1):  # A last: it may be a clock
                if before is None or (word ^ before) >> i & 1:
                    steps.append(level(ADDRESS + i, word >> i & 1))
            before = word
        return steps

    def _wait(self, ns: float) -> "list[int]":
        ticks = int(ns / self._lines.tick_ns + 0.5)
        return [WAIT | ticks << 3] if ticks > 0 else []

    def _play(self, steps: "Any") -> None:
        """Have these steps played from now on."""
        self._lines.steps = steps
        if self.background and not self._timer:
            self._lines.rest_us = int((1 - CPU_SHARE) * 250_000 / self.hz)
            self._timer = port.driver("timer").start(self.hz, self._lines.tick)
            _timed.append(self)

    def refresh(self) -> None:
        try:
            self._lines.run(self._lines.steps)
        except BaseException:
            self._darken()
            raise

    def stop(self) -> None:
        if self._timer:
            self._lines.steps = b""  # a tick may be queued already
            self._timer.deinit()
            _timed.remove(self)
        try:
            self._end()
        finally:
            port.release(*self._outputs.values())
