"""The only code that touches a runtime's hardware modules. Nothing here is public.

Each driver comes twice, as _mp_<name> for MicroPython and _cp_<name> for CircuitPython and Blinka.
"""

import os
import sys

from .._core import load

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
    return load(("port._mp_" if MICROPYTHON else "port._cp_") + name)


_pins = driver("pins")
output = _pins.output  # (pin, level) -> a callable that sets the level
input = _pins.input  # (pin) -> a callable that reads it
release = _pins.release
delay_us = _pins.delay_us
