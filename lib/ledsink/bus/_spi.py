"""A bus on hardware SPI."""

from .. import port
from ._bitbang import PinBus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class SPIBus(PinBus):
    """A bus on hardware SPI: its own (sdi, clk), or one that the caller owns (spi).

    On a shared bus, sdo=True says that the last SDO is wired to that bus's MISO.
    """

    _SLOWEST_HZ = 4000
    _spi: "Any" = None

    def __init__(
        self,
        *,
        le: "Any",
        sdi: "Any" = None,
        clk: "Any" = None,
        sdo: "Any" = None,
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
            super()._check_pins()
            port.driver("spi").unit(self.clk, self.sdi)

    def _admit(self, chain: "Any", count: int, vdd: "float | None", name: str, pin: "Any") -> "Any":
        if self.spi is not None and not chain.sheet.oe_ns[0]:
            raise ValueError(
                "HX5042 commands end between bytes, which a shared SPI bus cannot do. "
                "Give it its own pins: SPIBus(sdi=, clk=, le=), PIOBus or BitBangBus."
            )
        return super()._admit(chain, count, vdd, name, pin)

    def _need_sdo(self) -> None:
        if self.spi is None or not self._reads:
            super()._need_sdo()

    def _open(self) -> None:
        self._open_latch()
        if self.spi is None:
            self._spi = port.driver("spi").Own(self.clk, self.sdi, self._hz)
        else:
            self._spi = port.driver("spi").Shared(self.spi, self._hz)

    def _close(self) -> None:
        if self._spi:
            self._spi.close()
            self._spi = None
        super()._close()

    def _by_hand(self, data: "Any", latch: int, sdo: "Any" = None) -> int:
        self._clk, self._sdi = self._spi.lend()
        try:
            return self._bits(data, latch, sdo)
        finally:
            self._clk = self._sdi = None

    def _write(self, data: "Any", latch: int) -> None:
        whole = len(data) - (latch + 7) // 8
        if whole:
            self._spi.write(data[:whole] if latch else data)
        if latch:
            self._by_hand(data[whole:], latch)

    def _exchange(self, word: int) -> int:
        data = word.to_bytes(2, "big")
        if self.spi is None:
            return self._by_hand(data, 0, self._sdo)
        return int.from_bytes(self._spi.exchange(data), "big")
