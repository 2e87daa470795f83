"""The three on/off chips: HX5020, JXI5020 and TC5020HJ."""

from . import datasheet, port
from ._channels import Channels
from ._core import Fixed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import Pin
    from .bus import Link


class _OnOff(Channels):
    gain, correction, verify = Fixed("gain"), Fixed("correction"), Fixed("verify")
    sync, load_mode = Fixed("sync"), Fixed("load_mode")

    def __init__(
        self,
        bus: "Link",
        count: int = 1,
        *,
        oe: "Pin" = None,
        rext: "float | None" = None,
        vdd: "float | None" = None,
        brightness: float = 1,
        auto_write: bool = False,
    ) -> None:
        from ._dimmer import Dimmer  # late, as a panel wants only the class
        from .datasheet._limits import check
        from .values._bits import Bits

        super().__init__(bus, count, rext, vdd, auto_write)
        sheet = self.sheet
        check(sheet, rext, vdd)
        self._oe = Dimmer(oe is not None, sheet.at(sheet.oe_ns, vdd), brightness)
        self._values = bits = Bits(self.count)
        self._wire = bits.wire
        try:
            oe = self._claim_own("oe", oe)
            if not port.BLINKA:
                self._oe.open(oe)
            bus._attach(self, sheet.clock_hz(self.count, vdd))
            self._darken()
            if port.BLINKA:  # it drives a new output low first, so the zeros go ahead
                self._oe.open(oe)
            self._oe.light()
        except BaseException:
            self.deinit()
            raise

    def _transmit(self) -> None:
        self._bus._latch(self._wire)
        self._oe.light()  # a TC5020HJ may take its data only when OE falls

    def _darken(self) -> None:
        self._oe.dark()
        self._bus._send((bytes(2 * self.count),), 0)

    def _stop(self) -> None:
        self._bus._detach(self, self._darken)

    @property
    def brightness(self) -> float:
        """The share of time that OE lets the LEDs light, 0 to 1."""
        return self._oe.brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._check()
        self._oe.set(value, self._oe.blanked)

    @property
    def blanked(self) -> bool:
        """True holds every LED off, and keeps the data and the brightness."""
        return self._oe.blanked

    @blanked.setter
    def blanked(self, value: bool) -> None:
        self._check()
        self._oe.set(self._oe.brightness, bool(value))


class HX5020(_OnOff):
    """A chain of HX5020 chips."""

    sheet = datasheet.HX5020


class JXI5020(_OnOff):
    """A chain of JXI5020 chips."""

    sheet = datasheet.JXI5020


class TC5020HJ(_OnOff):
    """A chain of TC5020HJ chips."""

    sheet = datasheet.TC5020HJ
