"""Pins and time on MicroPython."""

import time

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


def delay_us(us: int) -> None:
    time.sleep_us(us)
