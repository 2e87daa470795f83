"""The micropython module. Viper functions run as Python, on pointers made here."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

from .chip import Chip


class _Register:
    """A GPIO set or clear register."""

    def __init__(self, address: int) -> None:
        self._chip, self._address = Chip.current, address

    def __setitem__(self, index: int, mask: int) -> None:
        chip, address = self._chip, self._address + 4 * index
        if address not in chip.family.registers:
            raise OSError(f"0x{address:08X} is no GPIO register of the {chip.name}.")
        first, level = chip.family.registers[address]
        mask = mask << first & chip.outputs
        if (chip.wire.levels ^ -level) & mask:
            chip.clock.advance(chip.write_ns)
            chip.wire.drive(mask, -level)
        else:
            chip.clock.spend(chip.write_ns)


class _Pointer:
    def __init__(self, target: Any, form: str) -> None:
        data = memoryview(target)
        self._view = data.cast("B").cast(form) if data.nbytes else data  # type: ignore[call-overload]

    def __getitem__(self, index: int) -> int:
        return self._view[index]

    def __setitem__(self, index: int, value: int) -> None:
        self._view[index] = value & (1 << 8 * self._view.itemsize) - 1


def _cast(form: str) -> Callable[[Any], Any]:
    def cast(target: Any) -> Any:
        if isinstance(target, int):
            return _Register(target)
        return _Pointer(target._view if isinstance(target, _Pointer) else target, form)

    return cast


VIPER_TYPES = {
    "ptr8": _cast("B"),
    "ptr16": _cast("H"),
    "ptr32": _cast("I"),
    "uint": lambda value: value & 0xFFFFFFFF,
}


def const(value: Any) -> Any:
    return value


def native(function: Any) -> Any:
    """Like machine code, the result is interrupted by neither Ctrl-C nor a callback."""
    casts = [
        each.annotation if each.annotation in VIPER_TYPES.values() else None
        for each in inspect.signature(function).parameters.values()
    ]

    @functools.wraps(function)
    def run(*arguments: Any) -> Any:
        clock = Chip.current.clock
        clock.held += 1
        try:
            return function(
                *(cast(a) if cast else a for cast, a in zip(casts, arguments, strict=False))
            )
        finally:
            clock.held -= 1

    return run


viper = native
