"""The parts of MicroPython's machine module that no panel needs, and many programs do."""

import errno
from functools import partialmethod
from typing import Any, NoReturn

from ledsink import _core

from . import turns
from .calendar import seconds_of
from .chip import Chip

__all__ = [
    "ADC",
    "I2C",
    "PWRON_RESET",
    "RTC",
    "UART",
    "WDT",
    "WDT_RESET",
    "Signal",
    "SoftI2C",
    "deepsleep",
    "lightsleep",
    "reset",
    "reset_cause",
    "soft_reset",
    "unique_id",
]
PWRON_RESET, WDT_RESET = 1, 3
_RP2_SENSOR, _RP2_27_DEGREES = 4, 14021  # the ADC channel of its thermometer, and a reading


class RTC:
    def __init__(self, id: int = 0) -> None:
        self._calendar = Chip.current.calendar

    def datetime(self, date: Any = None, /) -> tuple[int, ...] | None:
        """A date is (year, month, day, weekday, hour, minute, second, subsecond)."""
        if date is None:
            now = self._calendar.date
            return (*now[:3], now.tm_wday, *now[3:6], 0)
        if len(date) != 8:
            raise ValueError(f"requested length 8 but object has length {len(date)}")
        self._calendar.seconds = seconds_of((*date[:3], *date[4:7]))
        return None


class Signal:
    def __init__(self, pin: Any, *, invert: bool = False) -> None:
        self._pin, self._invert = pin, invert

    def value(self, level: object = None) -> int | None:
        if level is None:
            return self._pin.value() ^ self._invert
        return self._pin.value(bool(level) ^ self._invert)

    __call__ = value
    on, off = partialmethod(value, 1), partialmethod(value, 0)


class ADC:
    CORE_TEMP = _RP2_SENSOR
    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = range(4)
    WIDTH_12BIT = 12

    def __init__(self, source: Any, **settings: int) -> None:
        self._chip = chip = Chip.current
        self._reading = _RP2_27_DEGREES if chip.is_rp2 and source == _RP2_SENSOR else 0x8000
        chip.notes.say("the ADC is not modelled: a pin reads half scale, and the chip 27 C.")

    def read_u16(self) -> int:
        self._chip.clock.spend(self._chip.call_ns)
        return self._reading

    def read(self) -> int:
        return self.read_u16() >> 4

    def read_uv(self) -> int:
        return 3_300_000 * self.read_u16() >> 16

    def atten(self, setting: int) -> None:
        """The reading stays at half scale."""

    width = atten


class I2C:
    def __init__(self, *id: int, **settings: object) -> None:
        Chip.current.notes.say("I2C devices are not modelled: the bus is empty.")

    def scan(self) -> list[int]:
        return []

    def writeto(self, address: int, *more: object, **options: object) -> NoReturn:
        raise OSError(errno.EIO, f"nothing answers at {address:#x}: the simulator has no I2C parts")

    readfrom = readfrom_into = readfrom_mem = readfrom_mem_into = writeto
    writeto_mem = writevto = writeto


SoftI2C = I2C


class UART:
    def __init__(self, *arguments: object, **settings: object) -> None:
        Chip.current.notes.say("UARTs are not modelled: nothing arrives, and no pin moves.")

    init = __init__

    def any(self) -> int:
        return 0

    def read(self, *size: object) -> None:
        """Time out."""

    readline = readinto = deinit = flush = read

    def write(self, data: Any) -> int:
        return len(data)


class WDT:
    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        self._chip, self._timeout = Chip.current, timeout
        self.feed()
        self._watch()

    def feed(self) -> None:
        self._due = self._chip.clock.now + 1e6 * self._timeout

    def _watch(self) -> None:
        if self._chip.clock.now >= self._due:
            self._chip.reset(f"the watchdog was not fed for {self._timeout} ms, and")
        self._chip.clock.alarm(self._due, self._watch)


def reset() -> NoReturn:
    Chip.current.reset("reset()")


soft_reset = reset


def _note_sleep(call: str) -> None:
    if _core._live:
        Chip.current.notes.say(
            f"on a board, {call} stops the refresh, and one row can stay lit for the whole sleep. "
            "First call deinit() on each panel and chain."
        )


def deepsleep(ms: int = 0) -> NoReturn:
    _note_sleep("deepsleep()")
    Chip.current.reset("deepsleep()")


def lightsleep(ms: int = 1000) -> None:
    _note_sleep("lightsleep()")
    turns.wait(Chip.current.clock, 1e6 * ms)


def reset_cause() -> int:
    return PWRON_RESET


def unique_id() -> bytes:
    return b"ledsink0"
