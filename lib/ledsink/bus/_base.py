"""What the three buses share: their pins, their one chain, and the chain check."""

from .. import port
from .._core import Device, const, distinct, whole
from ..datasheet import CLOCK_HZ
from ..port._check import resolve
from . import MOST_CHIPS, Link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Callable, Pin, Sequence
    from ..datasheet import Sheet

_MARKER = const(0xB4E1)
_UNKNOWN_CHAIN_HZ = const(1_000_000)


class Bus(Link):
    """A link that has pins of its own. Subclasses supply _open, _close, _shift and _exchange."""

    _SLOWEST_HZ = 1000

    def __init__(
        self,
        *,
        sdi: "Pin",
        clk: "Pin",
        le: "Pin",
        sdo: "Pin" = None,
        frequency: "int | None" = None,
    ) -> None:
        if frequency is not None:
            frequency = whole("frequency", frequency, self._SLOWEST_HZ, CLOCK_HZ)
        self._asked = frequency
        self._hz = frequency or _UNKNOWN_CHAIN_HZ
        self._chain: Device | None = None
        self._served: Device | None = None  # the same, from before it is attached until the next
        self._named: list[tuple[str, Pin]] = []
        self.sdi, self.clk = self._pin("sdi", sdi), self._pin("clk", clk)
        self.le, self.sdo = self._pin("le", le), self._pin("sdo", sdo)
        distinct(self._named)
        self._check_pins()
        self._ended = self._opened = self._torn = False
        self._system_hz = port.system_hz()
        self._resume()

    def _open(self) -> None:
        """Take the pins, all low."""
        raise NotImplementedError

    def _close(self) -> None:
        """Release the pins."""
        raise NotImplementedError

    def _shift(self, parts: "Sequence[Bytes]", latch: "int | None") -> object:
        """Do as _send says. It may be broken off at any point."""
        raise NotImplementedError

    def _pin(self, name: str, pin: "Pin") -> "Pin":
        if pin is not None:
            pin = resolve(name, pin, name != "sdo")
            self._named.append((name, pin))
        return pin

    def _check_pins(self) -> None:
        if None in (self.sdi, self.clk, self.le):
            raise ValueError("a pin is missing. Pass sdi=, clk= and le=.")

    @property
    def frequency(self) -> int:
        """The ceiling on the clock: the one asked for, or the chain's guaranteed rate."""
        return self._hz

    def _resume(self) -> None:
        """Hold the pins. A bus gives them up with its chain, and can serve another."""
        if self._ended:
            self._check()
        if not self._opened:
            try:
                self._claim(self._named)
                self._opened, self._torn = True, False
                self._open()
            except BaseException:
                Device.deinit(self)
                raise

    def _admit(self, sheet: "Sheet", name: str, pin: "Pin") -> "Pin":
        own = None if pin is None else resolve(name, pin)
        if self._ended:
            self._check()
        if self._chain is not None:
            raise ValueError("this bus has a chain. Call that one's deinit(), or use a new bus.")
        distinct(self._named + [(name, own)])
        return own

    def _attach(self, chain: Device, hz: int) -> None:
        Device.deinit(self)
        self._hz, self._served = self._asked or hz, chain
        self._resume()
        self._chain = chain

    def _detach(self, chain: Device, darken: "Callable[[], None]") -> None:
        try:
            if self._chain is chain:
                darken()
        except Exception:
            self._let_go(chain)
            raise
        self._let_go(chain)

    def _let_go(self, chain: Device) -> None:
        if self._chain is chain or self._chain is None and self._served is chain:
            self._chain = None
            Device.deinit(self)

    def _stop(self) -> None:
        if self._chain is not None:
            self._chain.deinit()
        elif self._opened:
            self._close()
            self._opened = False

    def deinit(self) -> None:
        """Darken the chain, if there is one, and release the pins."""
        self._ended = True
        Device.deinit(self)

    def _send(self, parts: "Sequence[Bytes]", latch: "int | None") -> None:
        if self._torn:
            self._close()
            self._open()
            self._torn = False
        try:
            self._shift(parts, latch)
        except BaseException:  # it may have stopped mid-bit
            self._torn = True
            raise

    def _follow_clock(self) -> None:
        hz = port.system_hz()
        if hz != self._system_hz:
            self._system_hz, self._torn = hz, True

    def count_chips(self) -> int:
        """Count the chips between SDI and SDO. Nothing is latched, so nothing lights."""
        self._need_sdo()
        self._resume()
        self._send([bytes(128)] * (MOST_CHIPS // 64), None)
        word = self._exchange(_MARKER)
        count = 0
        while not word and count < MOST_CHIPS:
            word = self._exchange(0)
            count += 1
        if word != _MARKER:
            fault = {0: "stays low", 0xFFFF: "stays high"}.get(word, "is garbled")
            raise OSError(
                f"the chain is broken: SDO {fault}. "
                "Check each SDO to SDI link, CLK, power and the logic levels."
            )
        return count
