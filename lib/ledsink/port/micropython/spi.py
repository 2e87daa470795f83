"""Hardware SPI on MicroPython.

An ESP32 has one object for each block, and constructing it again moves it to the new pins.
"""

import machine
from machine import SPI, Pin

from ..._core import _live, const
from .. import CHIP, PIO
from .._spi import READ_HZ, at_most, unit
from .pins import output, rp2_control

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Bytes, Iterable, Line

_SPI_FUNCTION = const(1)  # of an RP2's pins
_MCU_SEL = const(12)  # the lowest of three bits that hold an ESP32 pad's function

_ESP32 = CHIP.startswith("ESP32")
_clock_pins: "dict[int, int]" = {}  # by block


def _ours_has(block: int, clk: int) -> bool:
    """Say whether another chain or panel has a block."""
    pin = _clock_pins.get(block, clk)
    return pin != clk and any([pin in device._pins for device in _live])


def _clocks(block: int, pins: "Iterable[int]") -> bool:
    """Say whether an ESP32's SPI block has its clock on one of these pins."""
    from .._esp32 import FAMILY

    signal, direct, mux, function = FAMILY.spi[block - 1]
    mask = 511 if FAMILY.pins > 32 else 255  # of a pin's signal
    for pin in pins if FAMILY.select else ():
        if machine.mem32[FAMILY.select + 4 * pin] & mask == signal:
            return True
        if mux and pin == direct and machine.mem32[mux] >> _MCU_SEL & 7 == function:
            return True
    return False


def _free_blocks(clk: int, sdi: int) -> "list[int]":
    """On an ESP32, programs mostly take SPI 1. A block left on our own clock pin is ours."""
    if not _ESP32:
        return [unit(clk, sdi) or 0] if PIO else [1, 2]
    from .._esp32 import FAMILY

    others = [pin for pin in range(FAMILY.pins) if pin != clk]
    return [block for block in range(len(FAMILY.spi), 0, -1) if not _clocks(block, others)]


class Own:
    """An SPI block on pins of our own, which can lend them out as plain outputs."""

    _unit: "int | None" = None

    def __init__(self, clk: int, sdi: int, hz: int) -> None:
        self._pins, self._hz = (clk, sdi), at_most(hz)
        self._lent: list[Line] = []
        self._take()

    def _take(self) -> None:
        for block in _free_blocks(*self._pins):
            if not _ours_has(block, self._pins[0]):
                try:
                    self._start(block)
                except OSError:  # an SD card has it
                    continue
                self._leave()
                _clock_pins[block] = self._pins[0]
                self._unit, self._lent = block, []
                self._watched = _ESP32 and _clocks(block, self._pins[:1])
                return
        raise ValueError("no SPI block is free for these pins. Free one, or use BitBangBus.")

    def _leave(self) -> None:
        if self._unit is not None:
            _clock_pins.pop(self._unit, None)
            self._unit = None

    def _start(self, block: int) -> None:
        # Before 1.26, an RP2 takes a MISO pin even if given none: note them all, to put back.
        misos = [rp2_control(8 * block + pin) for pin in (0, 4, 16, 20)] if PIO else []
        before = [(at, machine.mem32[at]) for at in misos]
        sck, mosi = (Pin(pin) for pin in self._pins)
        self._spi = SPI(block, baudrate=self._hz, sck=sck, mosi=mosi, miso=None)
        if _ESP32 and not _clocks(block, self._pins[:1]):
            # A soft reset keeps the object, and the same arguments then leave the pins alone.
            self._spi.deinit()
            self._spi = SPI(block, baudrate=self._hz, sck=sck, mosi=mosi, miso=None)
        for at, value in before:
            machine.mem32[at] = value
        self.send = self._spi.write

    def _lost(self) -> bool:
        return self._watched and not self._lent and not _clocks(self._unit or 0, self._pins[:1])

    def check(self) -> None:
        if self._lost():
            raise OSError(
                f"the program took SPI({self._unit}) from the LEDs. Construct its SPI first."
            )

    def write(self, data: "Bytes") -> None:
        if self._lent:
            self._take_back()
        elif self._watched:
            self.check()
        self._spi.write(data)

    def _take_back(self) -> None:
        if PIO:
            self._lent = []
            for pin in self._pins:
                Pin(pin, Pin.ALT, alt=_SPI_FUNCTION)
        else:  # the program may have taken the block meanwhile
            self._take()

    def lend(self) -> "list[Line]":
        if not self._lent:
            if not PIO and not self._lost():
                self._spi.deinit()
            self._lent = [output(pin, 0) for pin in self._pins]
        return self._lent

    def close(self) -> None:
        self.lend()
        self._leave()


class Shared:
    """The caller's SPI object, set to mode 0 and our rate before each use."""

    def __init__(self, spi: SPI, hz: int) -> None:
        self._spi, self._hz = spi, hz

    def write(self, data: "Bytes") -> None:
        self._spi.init(baudrate=at_most(self._hz), polarity=0, phase=0)
        self._spi.write(data)

    def exchange(self, data: bytes) -> bytearray:
        seen = bytearray(len(data))
        self._spi.init(baudrate=min(self._hz, READ_HZ), polarity=0, phase=0)
        self._spi.write_readinto(data, seen)
        return seen
