"""The list-like front that all four chips share."""

from ._core import Device, Fixed, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._output import Output
    from ._types import Bytes, Ints, Iterable, Pin
    from .bus import Link
    from .datasheet import Sheet
    from .values import Values


class Channels(Device):
    """A chain of chips. Index 16 * chip + n is OUTn, and chip 0 is nearest the board."""

    sheet: "Sheet"
    _values: "Values"
    auto_write = False
    count, rext, vdd, gamma = Fixed("count"), Fixed("rext"), Fixed("vdd"), Fixed("gamma")
    oe, gclk, gclk_frequency = Fixed("oe"), Fixed("gclk"), Fixed("gclk_frequency")

    def __init__(
        self, bus: "Link", count: int, rext: "float | None", vdd: "float | None", auto_write: bool
    ) -> None:
        from .bus import MOST_CHIPS, Link

        if not isinstance(bus, Link):
            raise TypeError(f"{bus!r} is no bus. Pass a BitBangBus, SPIBus or PIOBus first.")
        self._bus, self.auto_write = bus, auto_write
        self._settings = {"count": whole("count", count, 1, MOST_CHIPS), "rext": rext, "vdd": vdd}

    def _claim_own(self, name: str, pin: "Pin") -> "Pin":
        """Reserve the one pin that is not the bus's, if it is wired, and return it."""
        own = self._settings[name] = self._bus._admit(self.sheet, name, pin)
        self._claim(() if own is None else ((name, own),))
        return own

    # A chip's protocol supplies these two, and _stop().

    def _transmit(self) -> None:
        raise NotImplementedError

    def _darken(self) -> None:
        raise NotImplementedError

    def __len__(self) -> int:
        return self._values.size

    def __getitem__(self, index: "int | slice") -> "int | list[int]":
        return self._values.get(index)

    def _set(self, index: "int | slice", value: "int | Iterable[int]") -> None:
        self._check()
        self._values.set(index, value)
        if self.auto_write:
            self.show()

    __setitem__ = _set

    def fill(self, value: int) -> None:
        """Set every output."""
        self._check()
        self._values.fill(self._values.checked(value))
        if self.auto_write:
            self.show()

    def write(self, data: "Bytes | Ints") -> None:
        """Set every output and show: from a bit each, or for an HX5042 from an array("H")."""
        if self._alive:  # or else show() raises
            self._values.load(data)
        self.show()

    def show(self) -> None:
        """Send every output. If this is interrupted, the chain is left dark."""
        if not self._alive:  # a call costs time
            self._check()
        try:
            self._transmit()
        except BaseException:
            self._darken()
            raise

    def output(self, index: int) -> "Output":
        """Return one output, to stand in for a pin or a PWM output. It shows each change."""
        from ._output import Output

        self._check()
        return Output(self, self._values.place(index))

    def check(self) -> int:
        """Count the chips over SDO, lighting nothing. Raise OSError unless count answer."""
        self._check()
        found = self._bus.count_chips()
        if found != self.count:
            raise OSError(f"{found} chips answer, not {self.count}. Check the chain, or count.")
        return found
