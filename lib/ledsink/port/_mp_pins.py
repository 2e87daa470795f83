"""Pins and time on MicroPython."""

import time

from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def identify(pin: "Any") -> "Any":
    """Return the GPIO number, the object if it has no number, or None if it is no pin."""
    if isinstance(pin, Pin):
        name = repr(pin)[4:].replace("GPIO", "").replace(")", ",").split(",")[0]
        return int(name) if name.isdigit() else pin
    try:
        Pin(pin)  # with no mode, this moves nothing
    except (TypeError, ValueError):
        return None
    return pin if isinstance(pin, int) else identify(Pin(pin))


def output(pin: "Any", level: int) -> Pin:
    return Pin(pin, Pin.OUT, value=level)


def input(pin: "Any") -> Pin:
    return Pin(pin, Pin.IN)


def release(*pins: "Any") -> None:
    """Leave the pins driven: nothing owns a pin here, and a held OE is a dark one."""


def delay_us(us: int) -> None:
    time.sleep_us(us)
