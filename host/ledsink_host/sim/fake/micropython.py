"""The micropython module. Viper functions run as Python, on pointers made here."""

import functools
import inspect
import struct
from collections.abc import Callable
from typing import Any

from .chip import Chip
from .notes import STEP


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
    """Like machine code, the result is interrupted by neither Ctrl-C nor a callback.

    But a program's own may be its main loop, which must be watched and stopped.
    """
    casts = [
        each.annotation if each.annotation in VIPER_TYPES.values() else None
        for each in inspect.signature(function).parameters.values()
    ]

    holds = STEP not in function.__builtins__

    @functools.wraps(function)
    def run(*arguments: Any) -> Any:
        clock = Chip.current.clock
        clock.held += holds
        try:
            return function(
                *(cast(a) if cast else a for cast, a in zip(casts, arguments, strict=False))
            )
        finally:
            clock.held -= holds

    return run


viper = native


def schedule(function: Callable[[Any], object], argument: object) -> None:
    clock = Chip.current.clock

    def call() -> None:
        function(argument)

    clock.alarm(clock.now, call)


def mem_info(*verbose: object) -> None:
    Chip.current.notes.say("RAM is not modelled, so mem_info() prints nothing.")


def alloc_emergency_exception_buf(size: int) -> None:
    """The host always has room for an exception."""
