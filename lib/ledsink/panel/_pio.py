"""The PIO engine as it runs: two state machines and DMA, with no CPU. _pio_plan sets it up."""

from struct import pack_into

from .. import port
from .._core import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Engine:
    name = "pio"
    _machines: "Any" = ()
    if TYPE_CHECKING:
        hz: float
        duty: float
        background: bool
        start: Any
        _cycle_us: int
        _slots: Any  # for each: its plane, its full lit time, and that plus its dark time
        _form: Any  # of the row machine's records
        _shape: Any  # the arguments of Planes
        _row: int  # clocks
        _dark: int  # the side-set that blanks
        _kernels: Any  # by bytes a pixel
        _data: Any
        _times: Any

    def refresh(self) -> None:
        try:
            self._data.play(self.background)
        finally:  # the two streams must stay in step
            self._times.play(self.background)
        if not self.background:
            port.delay_us(self._cycle_us + 50)

    def show(self, source: "Any", size: int) -> None:
        if size not in self._kernels:
            self._kernels[size] = load("panel._planes").Planes(*self._shape).kernel(size)
        run, jobs, _ = self._kernels[size]
        target = self._data.back()
        for job in jobs:
            run(source, target, job)
        self._data.swap()

    def dim(self, brightness: float) -> None:
        records, size, shared, lit_bits, pulse = self._form
        buffer, slots, at = self._times.back(), self._slots, 0
        owed = [0.0] * 12  # what rounding takes from a plane goes to its next slot
        for i in range(0, len(slots), 3):
            due = owed[slots[i]] + slots[i + 1] * brightness
            lit = min(slots[i + 1], max(pulse, int(due + 0.5))) if 2 * due >= pulse else 0
            owed[slots[i]] = due - lit
            times = (slots[i + 2] - lit << lit_bits | max(0, lit - 1)) << shared
            for word in records:
                at += 1
                pack_into("<I", buffer, 4 * at - 4, word if at % size else word | times)
        self._times.swap()

    def _release(self) -> None:
        """Leave zeros in the chips, so that even a floating OE is dark."""
        port.release(*self._shape[0].wiring._darken(self._row + 8).values())

    def stop(self) -> None:
        side = self._dark
        for machine in self._machines:
            machine.halt(0xA042 | side)  # nop
            side = 0
        self._times.stop()
        self._data.stop()
        for machine in self._machines:
            machine.stop()
        self._data = self._times = self._kernels = None  # the next panel may need the RAM
        self._release()
