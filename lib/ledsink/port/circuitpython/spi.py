"""Hardware SPI on CircuitPython and Blinka."""

import busio

from ..._core import const, free, held
from .. import BLINKA
from .._spi import READ_HZ, at_most
from .pins import delay_us, lookup, output, were_gpio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..._types import Bytes, Line, Pin

_LOCK_TRIES = const(1000)  # a millisecond apart


class Own:
    """An SPI block on pins of our own, which can lend them out as plain outputs."""

    def __init__(self, clk: "Pin", sdi: "Pin", hz: int) -> None:
        self._pins, self._hz = (clk, sdi), at_most(hz)
        self._lent: list[Line] = []
        self._spi: Any = None
        self.send = self.write
        self._start()

    def _start(self) -> None:
        clk, sdi = self._pins
        if BLINKA and (clk in were_gpio or sdi in were_gpio):
            raise ValueError(
                f"clk={clk} or sdi={sdi} has been a plain pin, and Linux does not give it back to "
                + "SPI. Reboot, or use BitBangBus."
            )
        self.close()
        try:
            spi = held[clk] = held[sdi] = busio.SPI(lookup(clk), lookup(sdi))
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"no SPI on clk={clk} and sdi={sdi} ({error}). Use other pins, or BitBangBus."
            ) from None
        spi.try_lock()
        spi.configure(baudrate=self._hz, polarity=0, phase=0)
        self._spi = spi

    def write(self, data: "Bytes") -> None:
        if not self._spi:
            self._start()
        self._spi.write(data)

    def check(self) -> None:
        """CircuitPython lets nothing take a block that is in use."""

    def lend(self) -> "list[Line]":
        if len(self._lent) < 2:
            self.close()
            for pin in self._pins:
                self._lent.append(output(pin, 0))
        return self._lent

    def close(self) -> None:
        """Release what is held, even if Ctrl-C broke off a change-over."""
        spi, self._spi, self._lent = self._spi, None, []
        if spi:
            spi.unlock()
        for pin in self._pins:
            free(pin)


class Shared:
    """The caller's SPI object, locked and configured for each use."""

    def __init__(self, spi: "Any", hz: int) -> None:
        self._spi, self._hz, self._locked = spi, hz, False

    def _lock(self, hz: int) -> None:
        """SPIDevice would wait for ever, as on a bus that the program itself has locked."""
        for _ in range(_LOCK_TRIES):
            self._locked = self._locked or self._spi.try_lock()
            if self._locked:
                self._spi.configure(baudrate=hz, polarity=0, phase=0)
                return
            delay_us(1000)
        raise OSError("the shared SPI bus stays locked. Call its unlock() before you use the LEDs.")

    def _unlock(self) -> None:
        if self._locked:
            self._spi.unlock()
            self._locked = False

    def write(self, data: "Bytes") -> None:
        try:
            self._lock(at_most(self._hz))
            self._spi.write(data)
        finally:
            self._unlock()

    def exchange(self, data: bytes) -> bytearray:
        seen = bytearray(len(data))
        try:
            self._lock(min(self._hz, READ_HZ))
            self._spi.write_readinto(data, seen)
        finally:
            self._unlock()
        return seen
