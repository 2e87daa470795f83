"""The micropython module. Viper functions run as Python, on pointers made here."""

import functools
import inspect
import struct
import sys
from collections.abc import Callable
from typing import Any

from .chip import Chip


class _Address:
    """A pointer that was made from an integer: to a register, or into a buffer."""

    def __init__(self, address: int, size: int) -> None:
        self._chip, self._address, self._size = Chip.current, address & 0xFFFFFFFF, size
        self._writers: dict[int, Callable[[int], None]] = {}  # by index

    def __int__(self) -> int:
        return self._address

    def __getitem__(self, index: int) -> int:
        return self._chip.load(self._address + self._size * index, self._size)

    def __setitem__(self, index: int, value: int) -> None:
        if index not in self._writers:
            self._writers[index] = self._chip.writer(self._address + self._size * index, self._size)
        self._writers[index](value)


class _Pointer:
    def __init__(self, target: Any, form: str) -> None:
        data = memoryview(target)
        self._view = data.cast("B").cast(form) if data.nbytes else data  # type: ignore[call-overload]

    def __int__(self) -> int:
        return Chip.current.addressof(self._view)

    def __getitem__(self, index: int) -> int:
        return self._view[index]

    def __setitem__(self, index: int, value: int) -> None:
        self._view[index] = value & (1 << 8 * self._view.itemsize) - 1


def _cast(form: str) -> Callable[[Any], Any]:
    size = struct.calcsize(form)

    def cast(target: Any) -> Any:
        if isinstance(target, (int, _Address)):
            return _Address(int(target), size)
        return _Pointer(target._view if isinstance(target, _Pointer) else target, form)

    return cast


VIPER_TYPES = {
    "ptr8": _cast("B"),
    "ptr16": _cast("H"),
    "ptr32": _cast("I"),
    "uint": lambda value: int(value) & 0xFFFFFFFF,
}


def const(value: Any) -> Any:
    return value


def native(function: Any) -> Any:
    """Like machine code, the result is interrupted by neither Ctrl-C nor a callback."""
    casts = [
        each.annotation if each.annotation in VIPER_TYPES.values() else None
        for each in inspect.signature(function).parameters.values()
    ]

    ours = (function.__module__ or "").startswith("ledsink.")

    @functools.wraps(function)
    def run(*arguments: Any) -> Any:
        clock, tracer = Chip.current.clock, sys.gettrace()
        clock.held += 1
        try:
            if ours:  # Simulator.run() counts no step of the library's, but tracing slows it
                sys.settrace(None)
            return function(
                *(cast(a) if cast else a for cast, a in zip(casts, arguments, strict=False))
            )
        finally:
            sys.settrace(tracer)
            clock.held -= 1

    return run


viper = native
