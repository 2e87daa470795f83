"""Pins and time on CircuitPython and Blinka. It imports on any computer, and fails on use."""

import time

from . import BLINKA

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def lookup(pin: "Any") -> "Any":
    """Return the runtime's object for a GPIO number, or None."""
    if not isinstance(pin, int):
        return pin
    try:
        import microcontroller
    except ImportError:
        raise RuntimeError(
            "this computer has no pins. Run the script with `ledsink sim`, or install Blinka."
        ) from None
    for prefix in ("GPIO", "GP", "D"):
        found = getattr(microcontroller.pin, prefix + str(pin), None)  # type: ignore[attr-defined]
        if found is not None:
            return found
    return None


class _Line:
    def __init__(self, pin: "Any") -> None:
        import digitalio

        self.owned = not hasattr(pin, "switch_to_output")
        self.io: Any = pin if not self.owned else digitalio.DigitalInOut(lookup(pin))

    def __call__(self, level: "int | None" = None) -> "Any":
        if level is None:
            return self.io.value
        self.io.value = level
        return None


def output(pin: "Any", level: int) -> _Line:
    line = _Line(pin)
    line.io.switch_to_output(bool(level))
    return line


def input(pin: "Any") -> _Line:
    line = _Line(pin)
    line.io.switch_to_input()
    return line


def release(*lines: "_Line | None") -> None:
    for line in lines:
        if line and line.owned:
            line.io.deinit()


def delay_us(us: int) -> None:
    if BLINKA:  # its own delay_us sleeps, and a sleep can overshoot by a millisecond
        end = time.monotonic_ns() + 1000 * us
        while time.monotonic_ns() < end:
            pass
    else:
        import microcontroller

        microcontroller.delay_us(us)
