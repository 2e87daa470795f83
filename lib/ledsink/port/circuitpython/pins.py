"""Pins and time on CircuitPython and Blinka. It imports on any computer, and fails on use."""

import time

from ..._core import free, held
from .. import BLINKA

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..._types import Line, Pin

IN_USE_CURE = (
    "End what has the pin. An rgbmatrix of an earlier program keeps its pins until "
    "displayio.release_displays()."
)
were_gpio: "list[Pin]" = []  # Linux never gives such a pin back to SPI


def lookup(pin: "Pin") -> "Pin":
    """Return the runtime's object for a GPIO number, or None."""
    if not isinstance(pin, int):
        return pin.pin if isinstance(pin, _Unnumbered) else pin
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


def find(pin: "Pin") -> "Pin":
    if isinstance(pin, int):
        return None if lookup(pin) is None else pin
    if hasattr(pin, "switch_to_output"):  # a DigitalInOut, which stays the caller's
        return pin
    for number in range(64):
        known = lookup(number)
        if type(known) is type(pin) and pin is not None and known == pin:  # Blinka's have aliases
            return number
    if isinstance(pin, _Unnumbered):
        return pin
    if not type(pin).__name__.endswith("Pin"):
        return None
    return _Unnumbered(pin) if BLINKA else pin


class _Unnumbered:
    """A Blinka pin that has no GPIO number, with the hash that it lacks."""

    def __init__(self, pin: "Any") -> None:
        self.pin = pin

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Unnumbered) and self.pin == other.pin

    def __hash__(self) -> int:
        return 0

    def __repr__(self) -> str:
        return repr(self.pin)


class _Line:
    def __init__(self, pin: "Pin") -> None:
        import digitalio

        if BLINKA and pin not in were_gpio:
            were_gpio.append(pin)
        self.pin = pin
        if hasattr(pin, "switch_to_output"):  # it stays the caller's
            self.io: Any = pin
            return
        if not isinstance(held.get(pin), digitalio.DigitalInOut):
            free(pin)
            try:
                held[pin] = digitalio.DigitalInOut(lookup(pin))
            except ValueError as error:
                raise ValueError(f"{error}. {IN_USE_CURE}") from None
        self.io = held[pin]

    def __call__(self, level: "int | None" = None) -> "Any":
        if level is None:
            return self.io.value
        self.io.value = level
        return None


def output(pin: "Pin", level: int) -> "Line":
    line = _Line(pin)
    line.io.switch_to_output(bool(level))
    return line


def input(pin: "Pin") -> "Line":
    line = _Line(pin)
    line.io.switch_to_input()
    return line


def system_hz() -> int:
    import microcontroller

    return 0 if BLINKA else microcontroller.cpu.frequency


def output_direction() -> object:
    import digitalio

    return digitalio.Direction.OUTPUT


def release(*lines: "Line | None") -> None:
    for line in lines:
        if isinstance(line, _Line) and held.get(line.pin) is line.io:
            free(line.pin)


def delay_us(us: int) -> None:
    if BLINKA:  # its own delay_us sleeps, and a sleep can overshoot by a millisecond
        end = time.monotonic_ns() + 1000 * us
        while time.monotonic_ns() < end:
            pass
    else:
        import microcontroller

        microcontroller.delay_us(us)
