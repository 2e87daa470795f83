"""Buses: shift these bytes, with LE over the last n bits. The names in this file are private."""

from .._core import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Callable, Pin, Sequence
    from ..datasheet import Sheet

MOST_CHIPS = 1024


class Link(Device):
    """What a chain asks of its bus. It calls _admit, _attach, any others, and last _detach."""

    sdo: "Pin" = None
    _WHOLE_BYTES = False  # whether a latch with edges under it is slow

    def _admit(self, sheet: "Sheet", name: str, pin: "Pin") -> "Pin":
        """Refuse a chain that cannot be served. Return its own pin, if it has one, checked."""
        raise NotImplementedError

    def _attach(self, chain: Device, hz: int) -> None:
        """Serve a chain that is guaranteed a clock of hz."""
        raise NotImplementedError

    def _detach(self, chain: Device, darken: "Callable[[], None]") -> None:
        """If this chain is being served, call darken(), and then release the pins."""
        raise NotImplementedError

    def _send(self, parts: "Sequence[Bytes]", latch: "int | None") -> None:
        """Shift each part MSB first, with LE high over its last `latch` rising edges.

        With 0, LE pulses after the last bit. With None, LE stays low.
        """
        raise NotImplementedError

    def _latch(self, data: "Bytes") -> None:
        """Shift one part, and pulse LE. It is all that on/off chips need."""
        self._follow_clock()
        self._send((data,), 0)

    def _follow_clock(self) -> None:
        """Keep to the bus's rate, if the program has changed the system clock."""

    def _need_sdo(self) -> None:
        """Refuse to go on unless the chips can be read."""
        if self.sdo is None:
            raise ValueError("this reads the chips. Wire the last SDO back, and pass sdo=.")

    def _exchange(self, word: int) -> int:
        """Shift 16 bits slowly with LE low, and return what SDO showed before each."""
        raise NotImplementedError

    def count_chips(self) -> int:
        """Count the chips between SDI and SDO. Nothing is latched, so nothing lights."""
        raise NotImplementedError
