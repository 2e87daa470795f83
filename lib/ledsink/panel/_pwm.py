"""The engine for HX5042 panels. The chips make the grey levels; this loads them, and scans."""

from array import array

from .. import port
from .._core import const
from ..datasheet.gain import code_for, gain_of
from ..hx5042 import _warn as warn
from ..port._check import registers
from ._lanes import Lanes
from ._lines import LOCK, SHIFT, UNLOCK, WAIT, timed_ns
from ._rescale import Rescaling
from ._scanner import CLK, CPU_SHARE, LATCH, LE, OE, Scanner, level
from ._wiring import ALL_OFF

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_GCLK_HZ = const(8_000_000)


def choose(panel: "Any", name: str) -> "Any":
    """Refuse what an HX5042 panel cannot do, and return its engine."""
    wiring = panel.wiring
    if name not in ("auto", "cpu"):
        raise ValueError(f"engine={name!r} cannot drive HX5042 panels. Use engine='cpu'.")
    if panel.layout.scan > 1 and wiring.oe is None and wiring.rows not in ALL_OFF:
        raise ValueError(
            f"HX5042 chips have no OE, and rows={wiring.rows!r} cannot switch all rows off. Pass "
            + f"the row driver's enable line as oe=, or use rows of {sorted(ALL_OFF)}."
        )
    if panel._outputs % 16:
        raise ValueError("HX5042 chains come in sixteens. Give the layout the chips' full clocks=.")
    return Engine


class Engine(Rescaling, Scanner):
    _gclk: "Any" = None

    def __init__(self, panel: "Any") -> None:
        wiring = panel.wiring
        self._scans = panel.layout.scan > 1
        self._gpio = registers(panel._pins)
        self._prepare(panel, 0, True, self._scans)
        self._rescale = self._planes.rescale
        gain = 1 if panel._gain is None else panel._gain
        if not isinstance(gain, (tuple, list)):
            gain = (gain,) * 3
        if len(gain) != 3 or wiring.interleaved and min(gain) != max(gain):
            raise ValueError(
                f"gain={gain!r} does not fit. Use one number, or (red, green, blue) where each "
                "colour has chips of its own."
            )
        self.gains = [gain_of(code_for(each)) for each in gain]
        self._gclk_hz = _GCLK_HZ
        self._off: list[int] = []  # the steps that switch every row off
        self._configure(panel.rext)  # with no pins yet, this only checks

    def _configure(self, rext: "float | None" = None) -> None:
        """Have the chain class latch zeros and write each chip's status."""
        panel, wiring = self._panel, self._wiring
        order = wiring.order * len(wiring.data)
        chips = panel._outputs // 16
        gains = [
            self.gains["RGB".index(order[i // chips])] for i in range(chips * len(wiring.data))
        ]
        panel.chip(
            Lanes(wiring, self._outputs, panel._clock_hz),
            len(gains),
            gclk_frequency=self._gclk_hz,
            rext=rext,
            vdd=panel.vdd,
            gain=gains,
            sync="manual" if self._scans else "auto",
        ).deinit()

    def _load(self, row: int) -> "list[int]":
        """Return the steps that fill the chips' buffers: OUT15 of every chip first."""
        steps = []
        for channel in range(16):
            steps += [SHIFT | row * self._planes.row + channel * self._word << 3] + LATCH
        return steps

    def _start_gclk(self, hz: float) -> None:
        slowest, fastest = self._panel.chip._GCLK_HZ
        self._gclk_hz = int(min(max(hz, slowest), 0.8 * fastest))  # PWM may round upwards
        self._gclk = port.driver("pwm").Pwm(self._wiring.gclk, self._gclk_hz, 32768)

    def _begin(self) -> None:
        panel, wiring, period = self._panel, self._wiring, self._panel.chip._PERIOD
        self._word = 16 * self._planes.width
        self._open((panel._outputs // 16, self._word, 16 * self._word))
        lines = self._lines
        lines.frame = self._frames[0]
        idle = ALL_OFF.get(wiring.rows, 0) ^ -bool(wiring.invert_rows)
        self._off = self._address((idle,), None) if wiring.rows in ALL_OFF and self._scans else []
        on = []
        if wiring.oe is not None:
            on = [level(OE, wiring.oe_on)]
            self._off.insert(0, level(OE, 1 - wiring.oe_on))
        lines.run(array("I", self._off))
        self._configure()
        clock = [level(CLK, 1)] + self._wait(5e8 / panel._clock_hz)
        clock += [level(CLK, 0)] + clock[1:]
        switch = [level(LE, 1)] + clock * panel.chip._GLOBAL_EDGES + [level(LE, 0)]
        if not self._scans:
            self._start_gclk(max(_GCLK_HZ, period * (panel._wanted_hz or 0)))
            self.hz, self.duty, self.background = self._gclk.hz / period, 1.0, True
            lines.steps = array(
                "I", self._load(0) + switch + self._address(self._rows[0], None) + on
            )
            self.refresh()
            return

        # A row stays lit while the next one loads, for whole PWM periods: two, if GCLK allows.
        turn = array("I", (self._load(0) + [WAIT] + self._off[:1]) * 4)
        load_ns = (timed_ns(lines.run, turn) - timed_ns(lines.run, b"")) / 4
        # Plain pins keep no exact time, so they get many periods, of which one more hardly shows.
        self._start_gclk(0.93e9 * 2 * period / load_ns if self._gpio else 2 * _GCLK_HZ)
        periods = max(2, int(load_ns * self._gclk.hz / 1e9 / period) + 1)
        lit_ns = periods * period * 1e9 / self._gclk.hz
        blank = self._wait(panel.blanking_ns + 2e9 / self._gclk.hz)  # outputs follow on GCLK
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
        self.hz = (CPU_SHARE if self.background else 1) * 1e9 / frame_ns
        self.duty = lit_ns * len(self._rows) * self.hz / 1e9
        if self.hz < 50:
            warn(f"this panel scans at {self.hz:.1f} Hz here, and will flicker. Use MicroPython.")
        self._play(steps)

    def _present(self, source: "Any", size: int) -> None:
        self._planes.convert(source, size, self._frames[1])
        self._frames.reverse()
        if self._lines:
            self._lines.frame = self._frames[0]
            if not self._scans:
                self.refresh()

    def _darken(self) -> None:
        if self._lines:
            self._lines.run(array("I", self._off + [level(LE, 0), level(CLK, 0)]))
            self._configure()

    def _end(self) -> None:
        try:
            self._darken()
        finally:
            if self._gclk:
                port.release(self._gclk.stop(0))
