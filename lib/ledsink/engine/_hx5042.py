"""What the engines for HX5042 panels share: a static panel's upkeep, and a way to darken.

The chips forget their status when their own supply dips, so every frame carries it.
"""

import time

from .. import port
from .._core import const, warn
from ..hx5042 import HX5042
from ._last_frame import KeepsLastFrame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._pace import Pace
    from .._types import Line
    from ..port._contract import Pwm
    from . import Spec

GCLK_HZ = const(8_000_000)  # where nothing calls for another rate
_RESEND_MS = const(500)
_NAP = 0.25  # seconds, between looks at the clock


class Hx5042Engine(KeepsLastFrame):
    """A static panel holds its picture by itself. It is sent again while the program rests."""

    depth = 16
    _spec: "Spec"
    _gclk: "Pwm | None" = None
    _resend: "Pace | None" = None  # while a static panel runs

    if TYPE_CHECKING:  # each engine supplies this

        def refresh(self) -> None: ...

    def _start_gclk(self, hz: float) -> int:
        """Start a GCLK that runs freely, and return the rate reached."""
        slowest, fastest = HX5042._GCLK_HZ
        hz = min(max(hz, slowest), 0.8 * fastest)  # PWM may round upwards
        self._gclk = port.pwm(self._spec.wires.gclk, int(hz), 32768)
        return self._gclk.hz

    def _start_static(self) -> float:
        """Return the refresh rate."""
        from .._pace import Pace

        wanted = self._spec.refresh_hz or 0
        hz = self._start_gclk(max(GCLK_HZ, HX5042._PERIOD * wanted)) / HX5042._PERIOD
        if hz < 0.9 * wanted:
            warn(f"refresh_hz={wanted} is out of reach: GCLK gives {hz:.0f}.")
        if self._spec.blanking_ns > 120:
            warn("blanking_ns does nothing on a static HX5042 panel. Leave it out.")
        self._resend = Pace()
        return hz

    def _stop_gclk(self) -> None:
        self._resend = None
        if self._gclk:
            port.release(self._gclk.stop(0))

    def rest(self, seconds: float) -> None:
        while self._resend:
            due = self._resend.left_ms()
            if due <= 0:
                self.refresh()
                seconds = max(0, seconds - (due - self._resend.left_ms()) / 1000)
                self._resend.wait(_RESEND_MS)
            if seconds <= _NAP:
                break
            time.sleep(_NAP)
            seconds -= _NAP
        time.sleep(seconds)


def send_zeros(spec: "Spec", clk: "Line", le: "Line", gclk: "Line") -> None:
    """Darken the chips, whatever their status, from dark data lines. This allocates nothing."""
    pause = port.pause_us(spec.clock_hz)
    _pulse(clk, spec.outputs, pause)
    for _ in range(2):  # after a broken-off frame, the first may start at any channel
        for latch in range(17):
            le(1)
            _pulse(clk, HX5042._DATA_EDGES if latch < 16 else HX5042._GLOBAL_EDGES, pause)
            le(0)
        _pulse(gclk, HX5042._PERIOD, 0)  # outputs change only on GCLK


def _pulse(line: "Line", times: int, pause_us: int) -> None:
    for _ in range(times):
        line(1)
        if pause_us:
            port.delay_us(pause_us)
        line(0)
        if pause_us:
            port.delay_us(pause_us)
