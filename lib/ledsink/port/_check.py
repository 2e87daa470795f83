"""What a pin is, and whether it can serve."""

import os

from .. import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Iterable, Pin
    from .micropython.gpio import Gpio

SETUP_ONLY = True

_RADIO = (23, 24, 25, 29)


def _has_radio() -> bool:
    """Say whether this RP2 board is named as a Pico W is."""
    words = os.uname().machine.split(" with ")[0].upper().replace(")", "").split()
    return any(word in ("W", "2W", "PICOW", "PICO2W", "75W") for word in words)


def resolve(name: str, pin: "Pin", drives: bool = True) -> "Pin":
    """Return a pin's GPIO number, or its object if it has none. Refuse what cannot serve.

    The starter boot.py on users' boards calls this.
    """
    found = port.pins.find(pin)
    if port.CHIP.startswith("ESP32"):
        from ._esp32 import refuse

        refuse(name, pin if isinstance(pin, int) else found, drives)
    if port.PIO and found in _RADIO and _has_radio():
        raise ValueError(
            f"{name}={pin!r} belongs to this board's radio. Use a pin outside {_RADIO}."
        )
    if found is None or isinstance(pin, bool):
        raise ValueError(f"{name}={pin!r} is no pin of this board. Use a GPIO number or a pin.")
    return found


def has_dma() -> bool:
    """Say whether this is MicroPython on an ESP32 that has a parallel output block."""
    if not (port.MICROPYTHON and port.CHIP.startswith("ESP32")):
        return False
    from ._esp32 import FAMILY

    return bool(FAMILY.parallel)


def registers(pins: "Iterable[Pin]") -> "Gpio | None":
    """Return the GPIO registers if a viper kernel can drive these pins."""
    if port.MICROPYTHON and all(isinstance(pin, int) for pin in pins):
        try:
            from .micropython.gpio import find
        except (SyntaxError, ValueError):  # this firmware has no viper
            return None
        return find(port.CHIP)
    return None
