"""A bus on hardware SPI."""

from .. import port
from ._bitbang import PinBus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._types import Bytes, Line, Pin
    from ..datasheet import Sheet
    from ..port._contract import OwnSpi, SharedSpi


class SPIBus(PinBus):
    """A bus on hardware SPI: its own (sdi, clk), or one that the caller owns (spi).

    On a shared bus, sdo=True says that the last SDO is wired to that bus's MISO.
    """

    _SLOWEST_HZ = 4000
    _WHOLE_BYTES = True
    _own: "OwnSpi | None" = None
    _spi: "OwnSpi | SharedSpi"

    def __init__(
        self,
        *,
        le: "Pin",
        sdi: "Pin" = None,
        clk: "Pin" = None,
        sdo: "Pin" = None,
        frequency: "int | None" = None,
        spi: "Any" = None,
    ) -> None:
        self.spi = spi
        if spi is not None:
            if sdi is not None or clk is not None or not hasattr(spi, "write_readinto"):
                raise ValueError("pass either spi=, an SPI object, or sdi= and clk=.")
            self._reads = sdo is not None and sdo is not False
            sdo = None
        super().__init__(sdi=sdi, clk=clk, le=le, sdo=sdo, frequency=frequency)

    def _check_pins(self) -> None:
        if self.spi is None or self.le is None:
            from ..port._spi import unit

            super()._check_pins()
            unit(self.clk, self.sdi)

    def _admit(self, sheet: "Sheet", name: str, pin: "Pin") -> "Pin":
        if self.spi is not None and not sheet.oe_ns[0]:
            raise ValueError(
                "HX5042 commands end between bytes, which a shared SPI bus cannot do. "
                "Give it its own pins: SPIBus(sdi=, clk=, le=), PIOBus or BitBangBus."
            )
        if port.BLINKA and not sheet.oe_ns[0]:
            raise ValueError(
                "HX5042 commands need CLK and SDI as plain pins too, and Linux does not give those "
                "back to SPI. Use BitBangBus."
            )
        return super()._admit(sheet, name, pin)

    def _need_sdo(self) -> None:
        if self.spi is None and port.BLINKA:
            raise ValueError(
                "reading SDO would take CLK from SPI, and Linux does not give it back. Wire SDO to "
                "MISO, and use SPIBus(spi=board.SPI(), le=, sdo=True)."
            )
        if self.spi is None or not self._reads:
            super()._need_sdo()

    def _open(self) -> None:
        self._open_latch()
        if self.spi is None:
            self._spi = self._own = port.spi().Own(self.clk, self.sdi, self._hz)
        else:
            self._spi = self._shared = port.spi().Shared(self.spi, self._hz)

    def _close(self) -> None:
        if self._own:
            self._own.close()
            self._own = None
        super()._close()

    def _by_hand(self, data: "Bytes", latch: int, sdo: "Line | None" = None) -> int:
        assert self._own  # _admit keeps such chains off a shared bus
        self._clk, self._sdi = self._own.lend()
        return self._bits(data, latch, sdo)

    def _write(self, data: "Bytes", latch: int) -> None:
        whole = len(data) - (latch + 7) // 8
        if whole:
            self._spi.write(data[:whole] if latch else data)
        if latch:
            self._by_hand(data[whole:], latch)

    def _latch(self, data: "Bytes") -> None:
        """A new system clock never quickens SPI, which has a clock of its own."""
        self._spi.write(data)
        self._le(1)
        self._le(0)

    def _exchange(self, word: int) -> int:
        data = word.to_bytes(2, "big")
        if self.spi is None:
            return self._by_hand(data, 0, self._sdo)
        return int.from_bytes(self._shared.exchange(data), "big")
