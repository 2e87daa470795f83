"""The only code that touches a runtime's hardware modules. Nothing here is public.

Each driver comes twice, as _mp_<name> for MicroPython and _cp_<name> for CircuitPython and Blinka.
"""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

try:
    from machine import Pin  # noqa: F401

    MICROPYTHON = True
except ImportError:
    MICROPYTHON = False

# "RP2040", "ESP32S3" and so on; "" on a computer.
CHIP = os.uname().machine if hasattr(os, "uname") else ""
CHIP = CHIP.split(" with ")[-1].upper().replace("-", "") if " with " in CHIP else ""
PIO = CHIP.startswith("RP2")
BLINKA = not MICROPYTHON and not CHIP and sys.implementation.name == "cpython"


def driver(name: str) -> "Any":
    """Load this runtime's form of a driver."""
    runtime = "mp" if MICROPYTHON else "cp"
    return __import__(f"ledsink.port._{runtime}_{name}", None, None, (name,))


_pins = driver("pins")
output = _pins.output  # (pin, level) -> a callable that sets the level
input = _pins.input  # (pin) -> a callable that reads it
release = _pins.release
delay_us = _pins.delay_us


def pin(name: str, pin: "Any", drives: bool = True) -> "Any":
    """Return a pin's GPIO number, or its object if it has none. Refuse what cannot serve."""
    found = _pins.identify(pin)
    if CHIP.startswith("ESP32"):
        from ._esp32 import refuse

        refuse(CHIP, name, pin if isinstance(pin, int) else found, drives)
    if found is None or isinstance(pin, bool):
        raise ValueError(f"{name}={pin!r} is no pin of this board. Use a GPIO number or a pin.")
    return found


def registers(pins: "Any") -> "Any":
    """Return the GPIO registers if a viper kernel can drive these pins, else None."""
    if MICROPYTHON and all(isinstance(pin, int) for pin in pins):
        try:
            return driver("gpio").find(CHIP)
        except (SyntaxError, ValueError):  # this firmware has no viper
            pass
    return None
