"""The CPU engine for HX5042 panels. The chips make the grey levels; this loads them, and scans."""

from array import array

from ... import port
from ..._core import warn
from ...hx5042 import HX5042
from .._hx5042 import GCLK_HZ, Hx5042Engine
from ._lines import LATCHED, LOCK, UNLOCK, WAIT, timed_ns
from ._scanner import CLK, CPU_SHARE, LE, OE, Scanner, level

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Bytes
    from .. import Spec


class CpuPwmEngine(Hx5042Engine, Scanner):
    """A frame has a part for each channel of each row; then one of zeros, and one of status."""

    def __init__(self, spec: "Spec") -> None:
        from .._status import Status

        wires, self._scans = spec.wires, spec.layout.scan > 1
        if self._scans and wires.oe is None and not wires.blanks:
            raise ValueError(
                f"HX5042 chips have no OE, and rows={wires.rows!r} cannot switch all rows off. "
                + "Pass the row driver's enable line as oe=, or use binary rows on PIO."
            )
        status = Status(spec)
        self.gains = status.gains
        Scanner.__init__(self, spec)
        self._allocate(16, 0, True, self._scans, 2 * spec.outputs)
        planes = self._planes
        tail = planes.dark(0)[: planes.row // 16]
        tail += status.clocks(planes.bits, planes.bases[0], planes.width)
        for frame in self._frames:
            frame[-len(tail) :] = tail
        self._off: list[int] = []  # the steps that switch every row off
        self._zeros: list[int] = []  # and those that clear the chips

    def _latched(self, part: int, edges: int) -> int:
        """Return the step that shifts a part, with a command over its end."""
        return LATCHED | (part * self._planes.row + edges) << 3  # a row is 16 parts

    def _load(self, row: int) -> "list[int]":
        """Return the steps that fill the chips' buffers: OUT15 of every chip first."""
        return [self._latched(16 * row + channel, HX5042._DATA_EDGES) for channel in range(16)]

    def _begin(self) -> None:
        spec, wires, period = self._spec, self._wires, HX5042._PERIOD
        self._open(self._planes.row // 16)
        lines = self._lines
        lines.frame = self._frames[0]
        idle = wires.idle
        self._off = self._address((idle,), None) if wires.blanks and self._scans else []
        on = []
        if wires.oe is not None:
            on = [level(OE, wires.oe_on)]
            self._off.insert(0, level(OE, 1 - wires.oe_on))
        clock = [level(CLK, 1)] + self._wait(5e8 / spec.clock_hz)
        clock += [level(CLK, 0)] + clock[1:]
        switch = [level(LE, 1)] + clock * HX5042._GLOBAL_EDGES + [level(LE, 0)]
        dark = 16 * len(self._rows)  # the part of zeros
        status = [
            self._latched(dark, HX5042._ENABLE_EDGES),
            self._latched(dark + 1, HX5042._WRITE_EDGES),
        ]
        # Twice: after a broken-off frame the first may start at any channel.
        self._zeros = status + ([self._latched(dark, HX5042._DATA_EDGES)] * 16 + switch) * 2
        self._darken()
        if not self._scans:
            self.hz, self.duty, self.background = self._start_static(), 1.0, True
            power = self._address(self._rows[0], None) + on
            lines.steps = array("I", status + self._load(0) + switch + power)
            self.refresh()
            return

        # A row stays lit while the next one loads, for whole PWM periods: two, if GCLK allows.
        turn = array("I", (self._load(0) + [WAIT] + self._off[:1]) * 4)
        load_ns = (timed_ns(lines.run, turn) - timed_ns(lines.run, b"")) / 4
        # Plain pins keep no exact time, so they get many periods, of which one more hardly shows.
        gclk_hz = self._start_gclk(0.93e9 * 2 * period / load_ns if self._gpio else 2 * GCLK_HZ)
        periods = max(2, int(load_ns * gclk_hz / 1e9 / period) + 1)
        lit_ns = periods * period * 1e9 / gclk_hz
        blank = self._wait(spec.blanking_ns + 2e9 / gclk_hz)  # outputs follow on GCLK
        steps = array("I", status + self._load(0))
        for row, words in enumerate(self._rows):
            new = blank + switch
            if on:
                new += self._address(words, None) + blank + [LOCK] + on
            else:  # the last word lights the row
                new += self._address(words[:-1], idle) + blank + [LOCK]
                new += self._address(words[-1:], ([idle] + words)[-2])
            new += self._load((row + 1) % len(self._rows)) + self._wait(lit_ns - load_ns)
            new += (self._off if on else self._address((idle,), words[-1])) + [UNLOCK]
            steps.extend(array("I", new))
        steps.extend(array("I", switch))  # ends the last load, so the next starts at OUT15
        frame_ns = timed_ns(lines.run, steps)
        self.hz = hz = (CPU_SHARE if self.background else 1) * 1e9 / frame_ns
        self.duty = lit_ns * len(self._rows) * hz / 1e9
        if hz < 0.9 * (spec.refresh_hz or 0):
            warn(f"refresh_hz={spec.refresh_hz} is out of reach: the CPU gives {hz:.0f}.")
        if hz < 50:
            warn(f"this panel scans at {hz:.1f} Hz here, and will flicker. Use MicroPython.")
        self._play(steps)

    def _rescale(self, brightness: float) -> None:
        self._planes.rescale(brightness)

    def _present(self, source: "Bytes", size: int) -> None:
        self._convert(source, size)
        if self._opened:
            self._lines.frame = self._frames[0]
            if not self._scans:
                self.refresh()

    def _darken(self) -> None:
        if self._zeros:
            self._lines.run(array("I", self._off + [level(LE, 0), level(CLK, 0)] + self._zeros))
            if self._gclk:  # outputs change only on GCLK
                port.delay_us(2 * HX5042._PERIOD * 1_000_000 // self._gclk.hz)

    def _end(self) -> None:
        self._darken()
        self._stop_gclk()
