"""The three on/off chips: HX5020, JXI5020 and TC5020HJ. Their protocol is in _onoff."""

from . import datasheet
from ._channels import Channels
from ._core import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class _OnOff(Channels):
    _TOP = 1
    _oe: "Any"

    def __init__(
        self,
        bus: "Any",
        count: int = 1,
        *,
        oe: "Any" = None,
        rext: "float | None" = None,
        vdd: "float | None" = None,
        brightness: float = 1,
        auto_write: bool = False,
    ) -> None:
        self.auto_write = auto_write
        load("_onoff").Chips(self, bus, count, oe, rext, vdd, brightness)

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
