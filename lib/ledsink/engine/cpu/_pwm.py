"""The CPU engine for HX5042 panels. The chips make the grey levels; this loads them, and scans."""

from array import array

from ... import port
from ..._core import warn
from ...hx5042 import HX5042
from .._hx5042 import GCLK_HZ, configure, gains
from .._last_frame import KeepsLastFrame
from ._lines import LOCK, SHIFT, UNLOCK, WAIT, timed_ns
from ._scanner import CLK, CPU_SHARE, LATCH, LE, OE, Scanner, level

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Bytes
    from ...port._contract import Pwm
    from .. import Spec


class CpuPwmEngine(KeepsLastFrame, Scanner):
    depth = 16
    _gclk: "Pwm | None" = None

    def __init__(self, spec: "Spec") -> None:
        wires, self._scans = spec.wires, spec.layout.scan > 1
        if self._scans and wires.oe is None and not wires.blanks:
            raise ValueError(
                f"HX5042 chips have no OE, and rows={wires.rows!r} cannot switch all rows off. "
                + "Pass the row driver's enable line as oe=, or use binary rows on PIO."
            )
        self.gains = gains(spec)
        super().__init__(spec)
        self._allocate(16, 0, True, self._scans)
        self._gclk_hz = GCLK_HZ
        self._off: list[int] = []  # the steps that switch every row off

    def _configure(self) -> None:
        sync = "manual" if self._scans else "auto"
        configure(self._spec, self.gains, self._outputs, sync, self._gclk_hz)

    def _load(self, row: int) -> "list[int]":
        """Return the steps that fill the chips' buffers: OUT15 of every chip first."""
        size, steps = self._planes.row // 16, []
        for channel in range(16):
            steps += [SHIFT | (16 * row + channel) * size << 3] + LATCH
        return steps

    def _start_gclk(self, hz: float) -> int:
        """Return the rate reached."""
        slowest, fastest = HX5042._GCLK_HZ
        self._gclk_hz = int(min(max(hz, slowest), 0.8 * fastest))  # PWM may round upwards
        self._gclk = port.pwm(self._wires.gclk, self._gclk_hz, 32768)
        return self._gclk.hz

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
        lines.run(array("I", self._off))
        self._configure()
        clock = [level(CLK, 1)] + self._wait(5e8 / spec.clock_hz)
        clock += [level(CLK, 0)] + clock[1:]
        switch = [level(LE, 1)] + clock * HX5042._GLOBAL_EDGES + [level(LE, 0)]
        if not self._scans:
            gclk_hz = self._start_gclk(max(GCLK_HZ, period * (spec.refresh_hz or 0)))
            self.hz, self.duty, self.background = gclk_hz / period, 1.0, True
            lines.steps = array(
                "I", self._load(0) + switch + self._address(self._rows[0], None) + on
            )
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
        steps = array("I", self._load(0))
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
        if self._opened:
            self._lines.run(array("I", self._off + [level(LE, 0), level(CLK, 0)]))
            self._configure()

    def _end(self) -> None:
        try:
            self._darken()
        finally:
            if self._gclk:
                port.release(self._gclk.stop(0))
