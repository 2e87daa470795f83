"""A bus on one PIO state machine of an RP2040 or RP2350."""

from array import array

from .. import port
from .._core import const
from ..datasheet import PULSE_NS
from ..port._pioasm import Program, clock
from ._base import Bus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Sequence
    from ..port._pio import Machine

_LENGTH_BITS = const(25)  # so a header is a small integer, which needs no allocation

# One transfer: a header word, then bytes, then one word back to say that it has ended.
# Side-set is CLK, and `set` is LE. Without LE it runs slowly enough to read SDO.
_PROGRAM = """
.side_set 1
    out y, 7            side 0          ; edges under LE + 1, or 0 for no LE
    out x, 25           side 0          ; bits ahead of LE - 1
    jmp y-- ahead       side 0
slow:
    out pins, 1         side 0 [15]
    nop                 side 0 [15]     ; SDO settles
    {read}              side 0
    jmp x-- slow        side 1 [15]
done:
    push noblock        side 0
.wrap
ahead:
    out pins, 1         side 0 [{low}]
    jmp x-- ahead       side 1 [{high}]
    jmp latch           side 0
under:
    out pins, 1         side 0 [{low}]
    nop                 side 1 [{high}]
latch:
    set pins, 1         side 0 [{low}]  ; with no edges under it, this is LE's pulse
    jmp y-- under       side 0
    set pins, 0         side 0
    jmp done            side 0
"""


class PIOBus(Bus):
    """A bus on PIO, on any pins: sdi, clk, le, and optionally sdo and frequency."""

    _machine: "Machine"
    _machines: "list[Machine] | tuple[()]" = ()

    def _check_pins(self) -> None:
        super()._check_pins()
        if not port.PIO or not all(isinstance(pin, int) and pin < 32 for _, pin in self._named):
            raise ValueError(
                "PIOBus needs an RP2040 or RP2350, and GPIO 0 to 31. Use SPIBus or BitBangBus."
            )

    def _open(self) -> None:
        divider, low, high = clock(port.system_hz(), self._hz, PULSE_NS, 1)
        read = "nop" if self.sdo is None else "in pins, 1"
        program = Program(
            _PROGRAM.format(low=low - 1, high=high - 1, read=read),
            out=self.sdi,
            count=1,
            set=self.le,
            side=self.clk,
            divider=divider,
            read=self.sdo,
            bytewise=True,
        )
        self._header = array("I", (0,))
        self._machines = []
        port.pio().start((program,), {self.sdi: 0, self.clk: 0, self.le: 0}, self._machines)
        self._machine = self._machines[0]

    def _close(self) -> None:
        for machine in self._machines:
            machine.stop()

    def _shift(self, parts: "Sequence[Bytes]", latch: "int | None") -> int:
        edges = 0 if latch is None else latch + 1
        self._header[0] = edges << _LENGTH_BITS | 8 * len(parts[0]) - (latch or 0) - 1
        return self._machine.transfer(self._header, parts)

    def _exchange(self, word: int) -> int:
        return self._shift((word.to_bytes(2, "big"),), None) & 0xFFFF
