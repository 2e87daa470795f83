"""The on/off chips' protocol. It stands apart from their classes, so a panel never loads it."""

from . import port
from ._dimmer import Dimmer
from .bus._base import need_bus
from .datasheet._limits import check

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Chips:
    """Starts a chain dark, and supplies the methods that Channels asks for."""

    def __init__(
        self,
        chain: "Any",
        bus: "Any",
        count: int,
        oe: "Any",
        rext: "float | None",
        vdd: "float | None",
        brightness: float,
    ) -> None:
        need_bus(bus)
        sheet = chain.sheet
        check(sheet, rext, vdd)
        self._chain, self._bus = chain, bus
        self._oe = chain._oe = Dimmer(oe is not None, sheet.at(sheet.oe_ns, vdd), brightness)
        for name in ("_get", "_put", "_transmit", "_darken", "_stop"):
            setattr(chain, name, getattr(self, name))
        oe = bus._admit(chain, count, vdd, "oe", oe)
        try:
            self._bits = bytearray(2 * chain.count)
            if not port.BLINKA:
                self._oe.open(oe)
            bus._attach(chain)
            self._darken()
            if port.BLINKA:  # it drives a new output low first, so the zeros go ahead
                self._oe.open(oe)
            self._oe.light()
        except BaseException:
            chain.deinit()
            raise

    def _get(self, index: int) -> bool:
        return bool(self._bits[-1 - index // 8] >> index % 8 & 1)

    def _put(self, index: int, value: int) -> None:
        at = -1 - index // 8
        self._bits[at] = self._bits[at] & ~(1 << index % 8) | value << index % 8

    def _transmit(self) -> None:
        self._bus._send((self._bits,), 0)
        self._oe.light()  # a TC5020HJ may take its data only when OE falls

    def _darken(self) -> None:
        self._oe.dark()
        self._bus._send((bytes(len(self._bits)),), 0)

    def _stop(self) -> None:
        try:
            self._bus._detach(self._chain)
        finally:
            self._oe.close()
