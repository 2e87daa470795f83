"""The only code that touches a runtime's hardware modules. Nothing here is public.

micropython/ and circuitpython/, which also serves Blinka, have the same modules. _contract.pyi
says what they offer, and this file picks between them.
"""

import sys

from .._family import CHIP as CHIP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Callable, Pin
    from ._contract import Hook, PinDriver, PioDriver, Pwm, SpiDriver

try:
    import machine

    MICROPYTHON = hasattr(machine, "Pin")
except ImportError:
    MICROPYTHON = False

PIO = CHIP.startswith("RP2")
BLINKA = not MICROPYTHON and not CHIP and sys.implementation.name == "cpython"

if MICROPYTHON:
    from .micropython import pins
else:
    from .circuitpython import pins

if TYPE_CHECKING:
    _checked: PinDriver = pins

output = pins.output  # a released boot.py calls this
input = pins.input
release = pins.release
delay_us = pins.delay_us
system_hz = pins.system_hz


def pause_us(hz: int) -> int:
    """Return the wait for each half of a clock on plain pins. No pin call outruns 1 MHz."""
    return 499_999 // hz + 1 if hz < 1_000_000 else 0


def pwm(pin: "Pin", hz: int, high: int) -> "Pwm":
    """Start a square wave that is high for high/65535 of the time."""
    if MICROPYTHON:
        from .micropython import pwm
    else:
        from .circuitpython import pwm
    return pwm.Pwm(pin, hz, high)


def on_soft_reset(action: "Callable[[], None]") -> "Hook | None":
    """Have MicroPython call action() at a soft reset. CircuitPython lets its pins float instead."""
    if not MICROPYTHON:
        return None
    from .micropython.soft_reset import Hook

    return Hook(action)


def spi() -> "SpiDriver":
    if MICROPYTHON:
        from .micropython import spi
    else:
        from .circuitpython import spi
    return spi


def pio() -> "PioDriver":
    if MICROPYTHON:
        from .micropython import loader
    else:
        from .circuitpython import loader
    return loader
