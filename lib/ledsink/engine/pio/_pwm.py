"""The PIO engine for HX5042 panels. The chips make the grey levels; this loads them, and scans."""

from ... import port
from ..._core import allocate, warn
from ...planes import RGB565_SIZE
from ...port._pioasm import assemble
from .. import CannotServe
from .._hx5042 import Hx5042Engine, send_zeros
from .._rows import select
from . import PioEngine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..._types import Bytes, Line
    from .. import Spec


class PwmEngine(Hx5042Engine, PioEngine):
    """A scanned panel's streams are the addresses, and the data.

    A static panel has data alone, which is sent once for each show(), and GCLK from PWM.
    """

    hungry = True
    _looping = False

    def __init__(self, spec: "Spec") -> None:
        # The copy takes its room now, while the heap is whole.
        self._last = allocate(RGB565_SIZE * (spec.layout.width * spec.layout.height + 1))[0]
        room = port.pio().hold(16 * (spec.layout.scan + 2) * (spec.outputs + 2) + spec.outputs + 48)
        from ._pwm_programs import Programs

        self._spec, self._scans = spec, spec.layout.scan > 1
        programs = Programs(spec)
        self.gains = programs.gains
        self._programs = programs.programs, programs.levels
        self._planes, self._cycle_us = programs.planes, programs.cycle_us
        self.background = spec.auto_refresh or not self._scans
        self._held: list[Line] = []  # a static panel's address and enable
        wires = spec.wires
        self._resting = [] if wires.oe is None else [(wires.oe, 1 - wires.oe_on)]
        if wires.blanks:
            self._resting += [(pin, wires.idle >> i & 1) for i, pin in enumerate(wires.address)]
        self._resting += [(pin, 1 - wires.data_on) for pin in wires.data]
        self._resting += (wires.clk, 0), (wires.le, 0), (wires.gclk, 0)
        self._taken: list[Any] = [None] * len(self._resting)  # room for _cut() to keep them
        self._blank = assemble("nop")[0][0]
        row, slots, status = self._planes.row, spec.layout.scan + programs.darks, programs.status
        records = b""
        if self._scans:
            self.hz, self.duty, records = programs.hz, programs.duty, bytes(programs.records)
        # A short heap needs their module's room for the kernel, and `del` frees nothing there.
        programs = Programs = None  # type: ignore[assignment]
        self._make_kernel(room)
        data = port.pio().stream(slots * row + len(status), b"\0", None, room)
        dark = self._planes.dark(0)
        for _ in range(2):
            buffer = data.back()
            for at in range(0, slots * row, row):
                buffer[at : at + row] = dark
            buffer[slots * row : slots * row + len(status)] = status
            data.swap()
        always_on = self._scans and wires.oe is None and not wires.blanks
        if always_on and data.in_psram():
            raise CannotServe(
                "the frames lie in PSRAM, where saving a file would stop DMA with a row lit. Pass "
                "the row driver's enable line as oe=, or construct the panel first."
            )
        if always_on and spec.blanking_ns > 120:
            warn("blanking_ns does nothing where the rows cannot be switched off. Pass oe=.")
        self._streams = (data,)
        if self._scans:
            addresses = port.pio().stream(len(records), b"\0", slots - 1)
            addresses.back()[:] = records
            addresses.swap()
            self._streams = addresses, data
            if (self.hz or 0) < (spec.refresh_hz or 0):
                reach = (
                    f"refresh_hz={spec.refresh_hz} is out of reach. Use up to {int(self.hz or 0)}."
                )
                if spec.engine != "auto":
                    raise ValueError(reach)
                warn(f"{reach} The panel runs at that rate.")

    def start(self) -> None:
        programs, self._programs, spec = self._programs, None, self._spec
        assert programs
        wires = spec.wires
        self._darken()  # for zeros to reach the outputs, before any row has power
        self._run(*programs)
        self._looping = self._scans and self.background
        if not self._scans:
            self.hz, self.duty = self._start_static(), 1.0
            for word in select(wires, 1)[0]:
                port.release(*self._held)
                pins = enumerate(wires.address)
                self._held = [port.output(pin, word >> i & 1) for i, pin in pins]
            if wires.oe is not None:
                self._held.append(port.output(wires.oe, wires.oe_on))

    def _rescale(self, brightness: float) -> None:
        self._planes.rescale(brightness)

    def _present(self, source: "Bytes", size: int) -> None:
        self._mend()
        data = self._streams[-1]
        self._planes.convert(source, size, data.back())
        data.swap()
        if self._machines and not self._scans:
            self._play()

    def _cut(self) -> None:
        held = self._taken
        for i in range(len(held)):
            pin, level = self._resting[i]
            held[i] = port.output(pin, level)
        send_zeros(self._spec, held[-3], held[-2], held[-1])

    def _darken(self) -> None:
        try:
            self._cut()
        finally:
            port.release(*self._taken)

    def stop(self) -> None:
        looping, self._looping = self._looping, False
        try:
            if looping:  # let it end on its zeros
                for stream in self._streams:
                    stream.finish()
                port.delay_us(2 * self._cycle_us)
        finally:
            self._release()
            self._stop_gclk()
            port.release(*self._held)
            self._darken()
