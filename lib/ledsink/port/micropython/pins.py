"""Pins and time on MicroPython."""

from time import sleep_us as delay_us  # type: ignore[attr-defined]  # noqa: F401

import machine

from ..._core import free, held
from .. import CHIP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Callable, Line, Pin


def find(pin: "Pin") -> "Pin":
    if isinstance(pin, machine.Pin):
        name = repr(pin)[4:].replace("GPIO", "").replace(")", ",").split(",")[0]
        return int(name) if name.isdigit() else pin
    try:
        made = machine.Pin(pin)  # with no mode, this moves nothing
    except (TypeError, ValueError):
        return None
    return pin if isinstance(pin, int) else find(made)


def output(pin: "Pin", level: int) -> "Line":
    if pin in held:  # by PWM, whose stopped counter would leave it at any level
        machine.Pin(pin, machine.Pin.OUT, value=level)
        free(pin)
    return machine.Pin(pin, machine.Pin.OUT, value=level)


def input(pin: "Pin") -> "Line":
    return machine.Pin(pin, machine.Pin.IN)


system_hz: "Callable[[], int]" = getattr(machine, "freq", int)  # the unix port has none


def output_direction() -> object:
    return machine.Pin.OUT


def release(*lines: "Line | None") -> None:
    """Leave the pins driven: nothing owns a pin here, and a held OE is a dark one."""


def rp2_control(pin: int) -> int:
    """Return the address of an RP2 pin's GPIO_CTRL, whose low five bits are its function."""
    return (0x40014004 if CHIP == "RP2040" else 0x40028004) + 8 * pin
