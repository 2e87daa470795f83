"""The PIO engines: a data machine and a row machine, each fed by DMA, with no CPU."""

import gc

from ... import port
from ..._core import release_setup
from ...planes import RGB565_SIZE
from .. import CannotServe, Engine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Sequence
    from ...planes import Planes
    from ...port._contract import Hook
    from ...port._pio import Machine, Stream
    from ...port._pioasm import Program
    from .. import Spec


class PioEngine(Engine):
    """Subclasses set the attributes below, and supply _cut(), dim(), show(), start() and stop()."""

    name = "pio"
    _spec: "Spec"
    _planes: "Planes"
    _streams: "Sequence[Stream]"  # one for each machine
    _cycle_us: int
    _blank: int  # an instruction for the first machine to end on
    _machines: "list[Machine] | tuple[()]" = ()
    _hook: "Hook | None" = None
    _again: "tuple[Sequence[Program], dict[int, int]] | None" = None  # for a second _run()

    def _cut(self) -> None:
        """Go dark, the machines having stopped. A soft reset calls this: allocate nothing."""
        raise NotImplementedError

    def _at_soft_reset(self) -> None:
        self._cut()
        for stream in self._streams:
            stream.cut()

    def _make_kernel(self, room: "list[bytearray]") -> None:
        """room: what the port's hold() gave."""
        if room:  # so RAM is short, and each step's set-up must go before the next
            release_setup()
            gc.collect()
        try:
            self._planes.kernel(RGB565_SIZE)
        except MemoryError:
            if len(room) <= 2:
                raise
            room.pop()  # the program's share
            self._planes.kernel(RGB565_SIZE)
        if room:
            release_setup()

    def _run(self, programs: "Sequence[Program]", levels: "dict[int, int]") -> None:
        try:
            self._machines = []
            port.pio().start(programs, levels, self._machines)
            for stream, machine in zip(self._streams, self._machines):
                stream.connect(machine)
            self._play()
        except (RuntimeError, ValueError) as error:  # it is full, or a pin is in use
            raise CannotServe(str(error)) if self._spec.engine == "auto" else error from None
        self._hook = self._hook or port.on_soft_reset(self._at_soft_reset)
        if port.CHIP != "RP2040":
            self._again = programs, levels

    def _mend(self) -> None:
        """Start again if DMA has halted, as it does on reading PSRAM while flash is written."""
        if self._again and (self._streams[0].faulted() or self._streams[-1].faulted()):
            self._halt()
            self._run(*self._again)

    def _play(self) -> None:
        loop = self.background and len(self._streams) > 1
        try:
            self._streams[-1].play(loop)
        finally:  # whatever comes, the two streams stay in step
            if len(self._streams) > 1:
                self._streams[0].play(loop)
        if not loop:
            port.delay_us(self._cycle_us + 50)

    def refresh(self) -> None:
        self._mend()
        self._play()

    def _halt(self) -> None:
        for machine in self._machines[:1]:
            machine.halt(self._blank)
        for stream in self._streams:
            stream.stop()
        for machine in self._machines:
            machine.stop()
        self._machines = ()

    def _release(self) -> None:
        self._halt()
        if self._hook:
            self._hook.cancel()
        # The next panel may need their RAM, and `del` would not free it on a board.
        self._streams, self._planes = (), None  # type: ignore[assignment]
