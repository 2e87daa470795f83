"""The PIO engine for on/off chips."""

from struct import pack_into

from ... import port
from .._wires import darken
from . import PioEngine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Bytes
    from .. import Spec


class OnOffEngine(PioEngine):
    """Its streams are the times, and the data."""

    depth = 8

    def __init__(self, spec: "Spec") -> None:
        self._spec, self.background = spec, spec.auto_refresh
        self.depth = spec.depth or self.depth
        frame = self.depth * spec.layout.scan * spec.outputs
        # A stream plays a frame once, or in about four passes that repeat its heavy half.
        room = port.pio().hold(5 * frame // 2 if spec.refresh_hz else frame, frame)
        from ._onoff_programs import Programs

        programs = Programs(spec, self.depth)
        self._programs = (programs.rows, programs.data), programs.levels
        self._planes, self.hz, self.duty = (
            programs.planes,
            programs.schedule.hz,
            programs.schedule.duty,
        )
        self._cycle_us, self._blank = programs.cycle_us, programs.blank
        self._slots, self._pulse = programs.slots, programs.pulse
        self._records, self._record_size = programs.records, programs.record_size
        self._lit_at, self._dark_at = programs.lit_at, programs.dark_at
        order, header = programs.order, programs.header
        # A short heap needs their module's room for the kernel, and `del` frees nothing there.
        programs = Programs = None  # type: ignore[assignment]
        self._make_kernel(room)
        data = port.pio().stream(self._planes.stride, order, header, room)
        for _ in range(2 if self._planes.trailers else 0):
            self._planes.clear(data.back())
            data.swap()
        times = port.pio().stream(4 * len(order) * len(self._records), b"\0", header)
        self._streams = times, data

    def start(self) -> None:
        programs, self._programs = self._programs, None  # they would keep a module in RAM
        assert programs
        darken(self._spec.wires, self._spec.outputs + 16)
        # The first cycle is dark, and clears a shift-register row driver.
        self._run(*programs)

    def show(self, source: "Bytes", size: int) -> None:
        if self._again:  # a call costs time
            self._mend()
        data = self._streams[1]
        self._planes.convert(source, size, data.back())
        data.swap()

    def dim(self, brightness: float) -> None:
        """Write every row's record for every slot, with that slot's times in its last word."""
        self._mend()
        buffer, slots, pulse, at = self._streams[0].back(), self._slots, self._pulse, 0
        owed = [0.0] * self.depth  # what rounding takes from a plane goes to its next slot
        for i in range(0, len(slots), 3):
            plane, full, room = slots[i], slots[i + 1], slots[i + 2]
            due = owed[plane] + full * brightness
            lit = min(full, max(pulse, int(due + 0.5))) if 2 * due >= pulse else 0
            owed[plane] = due - lit
            times = room - lit << self._dark_at | max(0, lit - 1) << self._lit_at
            for word in self._records:
                at += 1
                pack_into(
                    "<I", buffer, 4 * at - 4, word if at % self._record_size else word | times
                )
        self._streams[0].swap()

    def _cut(self) -> None:
        wires = self._spec.wires
        port.output(wires.oe, 1 - wires.oe_on)

    def stop(self) -> None:
        self._release()
        darken(self._spec.wires, self._spec.outputs + 16)
