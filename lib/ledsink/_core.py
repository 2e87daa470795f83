"""What every part shares: argument checks, RAM, and who holds which pin."""

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Self

    from ._types import Container, Named, Pin, Sequence, T

# Everything that holds pins. The list also keeps buffers under DMA from the collector.
_live: "list[Device]" = []
# By pin: the runtime's object that has it for us. So a pin can be freed from any state.
held: "dict[Pin, Any]" = {}


def const(value: int) -> int:
    """Stand in for the name that both board compilers fold away."""
    return value


def number(name: str, value: float, low: float, high: float, integer: bool = False) -> float:
    """Return value if it lies in low..high, else raise ValueError."""
    try:
        if low <= value <= high and (not integer or value == int(value)):
            return value
    except TypeError:
        pass
    kind = "whole " if integer else ""
    raise ValueError(f"{name}={value!r} is not valid. Use a {kind}number from {low} to {high}.")


def whole(name: str, value: float, low: int, high: int) -> int:
    """Return value as an int if it is a whole number in low..high, else raise ValueError."""
    return int(number(name, value, low, high, True))


def choice(name: str, value: "T", choices: "Container[object]") -> "T":
    """Return value if it is one of the choices, else raise ValueError."""
    if value not in choices:
        raise ValueError(f"{name}={value!r} is not valid. Use one of {choices}.")
    return value


def warn(message: str) -> None:
    try:
        import warnings
    except ImportError:
        print("Warning:", message)
    else:
        warnings.warn(message)  # noqa: B028 (CircuitPython has no stacklevel)


def allocate(size: int, copies: int = 1) -> "list[bytearray]":
    """Return zeroed buffers, or say how much was needed."""
    gc.collect()
    try:
        return [bytearray(size) for _ in range(copies)]
    except MemoryError:
        raise MemoryError(
            f"no room for {copies} x {size} bytes. Construct this first, or use a lower depth."
        ) from None


def release_setup() -> None:
    """Let a board collect each module that says SETUP_ONLY. Whatever refers to one keeps it."""
    if sys.implementation.name != "cpython":
        for name in list(sys.modules):
            if name.startswith("ledsink.") and hasattr(sys.modules[name], "SETUP_ONLY"):
                del sys.modules[name]
                package, _, module = name.rpartition(".")
                delattr(sys.modules[package], module)


def distinct(pins: "Named") -> None:
    """Refuse a pin that stands twice."""
    for i, (name, pin) in enumerate(pins):
        for first, other in pins[:i]:  # Blinka's pins have no hash
            if pin == other:
                raise ValueError(f"pin {pin} is both {first} and {name}. Give each its own pin.")


def free(pin: "Pin") -> None:
    """End whatever has a pin for us."""
    if pin in held:
        held.pop(pin).deinit()


def deinit_all() -> None:
    """Darken and release every chain, panel and bus, and finish any stop that was cut short."""
    _deinit_each(_live[:])


def _deinit_each(devices: "list[Device]") -> None:
    if devices:
        try:
            devices.pop().deinit()
        finally:
            _deinit_each(devices)


class Fixed:
    """A setting that would not act if it were assigned, and so refuses that with the cure.

    It reads from its device's _settings. One that is not there belongs to another kind of device.
    """

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, device: "Device | None", kind: object = None) -> "Any":
        if device is None:
            return self
        if self._name not in device._settings:
            self.__set__(device, None)
        return device._settings[self._name]

    def __set__(self, device: "Device", value: object) -> None:
        from ._refusals import setting

        raise setting(device, self._name)


class Device:
    """Something that holds pins until deinit(). Subclasses supply _stop().

    Ctrl-C may break _stop() off at any point, and it is then called again from the top.
    """

    _pins: "Sequence[Pin]" = ()
    _settings: "dict[str, Any]" = {}
    _alive = False  # whether it is in _live, which is slow to search

    def _claim(self, pins: "Named") -> None:
        """Reserve pins, moving none of them."""
        distinct(pins)
        for other in _live:
            for name, pin in pins:
                if pin in other._pins:
                    raise ValueError(
                        f"{name}={pin} is in use by a {type(other).__name__}. "
                        "Call its deinit(), or ledsink.deinit_all()."
                    )
        self._pins = [pin for _, pin in pins]
        self._stopped = False
        _live.append(self)
        self._alive = True

    def _check(self) -> None:
        if not self._alive:
            raise ValueError("deinit() was called on this object. Construct a new one.")

    def _stop(self) -> None:
        raise NotImplementedError

    def deinit(self) -> None:
        """Go dark and release the pins, even if Ctrl-C comes. A second call does nothing."""
        try:
            self._end()
        except BaseException:
            self._end()  # after yet another Ctrl-C, it is left for deinit_all()
            raise

    def _end(self) -> None:
        if self in _live:
            self._alive = False
            try:
                if not self._stopped:
                    self._stop()
            except Exception:  # to try again would fail again
                self._forget()
                raise
            self._forget()

    def _forget(self) -> None:
        self._stopped = True
        for pin in self._pins:
            free(pin)
        if self in _live:
            _live.remove(self)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()


try:
    import atexit

    atexit.register(deinit_all)
except ImportError:  # MicroPython: main.py and boot.py cover the ends of a program
    pass
