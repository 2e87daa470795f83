"""What the three buses share: their pins, their one chain, and the chain check."""

from .._core import Device, const, distinct, number
from ..datasheet import CLOCK_HZ
from ..port._check import resolve

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MOST_CHIPS = const(1024)
_MARKER = const(0xB4E1)
_UNKNOWN_CHAIN_HZ = const(1_000_000)


def need_bus(bus: "Any") -> None:
    if not hasattr(bus, "_admit"):
        raise TypeError(f"{bus!r} is no bus. Pass a BitBangBus, SPIBus or PIOBus first.")


class Bus(Device):
    """A bus. Subclasses supply:

    _open() and _close(): take and release the pins, all low.
    _shift(parts, latch): send each buffer MSB first, with LE high over its last `latch`
        rising edges. With 0, LE pulses after the last bit. With None, LE stays low.
    _exchange(word): shift 16 bits slowly with LE low, and return what SDO showed before each.
    """

    _SLOWEST_HZ = 1000
    _open: "Any"
    _close: "Any"
    _shift: "Any"
    _exchange: "Any"

    def __init__(
        self,
        *,
        sdi: "Any",
        clk: "Any",
        le: "Any",
        sdo: "Any" = None,
        frequency: "int | None" = None,
    ) -> None:
        if frequency is not None:
            frequency = number("frequency", frequency, self._SLOWEST_HZ, CLOCK_HZ, True)
        self._asked = frequency
        self._hz = frequency or _UNKNOWN_CHAIN_HZ
        self._chain: Any = None
        self._named: list[tuple[str, Any]] = []
        self.sdi, self.clk = self._pin("sdi", sdi), self._pin("clk", clk)
        self.le, self.sdo = self._pin("le", le), self._pin("sdo", sdo)
        distinct(self._named)
        self._check_pins()
        self._ended = self._opened = False
        self._resume()

    def _pin(self, name: str, pin: "Any") -> "Any":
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
            self._claim(self._named)
            self._opened = True
            try:
                self._open()
            except BaseException:
                Device.deinit(self)
                raise

    def _admit(self, chain: "Any", count: int, vdd: "float | None", name: str, pin: "Any") -> "Any":
        """Refuse a chain that this bus cannot serve. Claim its own pin, and return it."""
        chain.count = number("count", count, 1, _MOST_CHIPS, True)
        own = [] if pin is None else [(name, resolve(name, pin))]
        if self._ended:
            self._check()
        if self._chain is not None:
            raise ValueError("this bus has a chain. Call that one's deinit(), or use a new bus.")
        distinct(self._named + own)
        chain._bus, chain._hz = self, chain.sheet.clock_hz(chain.count, vdd)
        chain._claim(own)
        return own[0][1] if own else None

    def _attach(self, chain: "Any") -> None:
        Device.deinit(self)
        self._hz = self._asked or chain._hz
        self._resume()
        self._chain = chain

    def _detach(self, chain: "Any") -> None:
        if self._chain is chain:
            self._chain = None
            try:
                chain._darken()
            finally:
                Device.deinit(self)

    def _stop(self) -> None:
        if self._chain is not None:
            self._chain.deinit()
        elif self._opened:
            self._opened = False
            self._close()

    def deinit(self) -> None:
        """Darken the chain, if there is one, and release the pins."""
        Device.deinit(self)
        self._ended = True

    def _send(self, parts: "Any", latch: "int | None") -> None:
        try:
            self._shift(parts, latch)
        except BaseException:  # it may have stopped mid-bit
            self._close()
            self._open()
            raise

    def _need_sdo(self) -> None:
        if self.sdo is None:
            raise ValueError("this reads the chips. Wire the last SDO back, and pass sdo=.")

    def count_chips(self) -> int:
        """Count the chips between SDI and SDO. Nothing is latched, so nothing lights."""
        self._need_sdo()
        self._resume()
        self._send([bytes(128)] * (_MOST_CHIPS // 64), None)
        word = self._exchange(_MARKER)
        count = 0
        while not word and count < _MOST_CHIPS:
            word = self._exchange(0)
            count += 1
        if word != _MARKER:
            fault = {0: "stays low", 0xFFFF: "stays high"}.get(word, "is garbled")
            raise OSError(
                f"the chain is broken: SDO {fault}. "
                "Check each SDO to SDI link, CLK, power and the logic levels."
            )
        return count
