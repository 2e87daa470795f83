"""What a pin is, and whether it can serve."""

from .. import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _on_micropython(pin: "Any") -> "Any":
    """Return the GPIO number, the object if it has no number, or None if it is no pin."""
    from machine import Pin

    if isinstance(pin, Pin):
        name = repr(pin)[4:].replace("GPIO", "").replace(")", ",").split(",")[0]
        return int(name) if name.isdigit() else pin
    try:
        Pin(pin)  # with no mode, this moves nothing
    except (TypeError, ValueError):
        return None
    return pin if isinstance(pin, int) else _on_micropython(Pin(pin))


def _on_circuitpython(pin: "Any") -> "Any":
    """As _on_micropython."""
    lookup = port.driver("pins").lookup
    if isinstance(pin, int):
        return None if lookup(pin) is None else pin
    if hasattr(pin, "switch_to_output"):  # a DigitalInOut, which stays the caller's
        return pin
    for number in range(64):
        if pin is not None and lookup(number) is pin:
            return number
    return pin if type(pin).__name__.endswith("Pin") else None


def resolve(name: str, pin: "Any", drives: bool = True) -> "Any":
    """Return a pin's GPIO number, or its object if it has none. Refuse what cannot serve."""
    found = (_on_micropython if port.MICROPYTHON else _on_circuitpython)(pin)
    if port.CHIP.startswith("ESP32"):
        from ._esp32 import refuse

        refuse(port.CHIP, name, pin if isinstance(pin, int) else found, drives)
    if found is None or isinstance(pin, bool):
        raise ValueError(f"{name}={pin!r} is no pin of this board. Use a GPIO number or a pin.")
    return found


def registers(pins: "Any") -> "Any":
    """Return the GPIO registers if a viper kernel can drive these pins, else None."""
    if port.MICROPYTHON and all(isinstance(pin, int) for pin in pins):
        try:
            return port.driver("gpio").find(port.CHIP)
        except (SyntaxError, ValueError):  # this firmware has no viper
            pass
    return None
