"""Pins and time on MicroPython."""

from time import sleep_us as delay_us  # type: ignore[attr-defined]  # noqa: F401

from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def output(pin: "Any", level: int) -> Pin:
    return Pin(pin, Pin.OUT, value=level)


def input(pin: "Any") -> Pin:
    return Pin(pin, Pin.IN)


def release(*pins: "Any") -> None:
    """Leave the pins driven: nothing owns a pin here, and a held OE is a dark one."""
