"""Checks the arguments of drawing calls, and names cause and cure where a board names neither."""

import functools
import inspect
import operator
from collections.abc import Callable
from typing import Any

from ledsink import Panel
from ledsink._draw import RGB565, FrameBuffer

from .notes import Notes

_CALLS = "pixel fill_rect fill hline vline rect line ellipse poly text blit scroll".split()
_NUMBERS = frozenset("x y w h x1 y1 x2 y2 xr yr m xstep ystep key".split())
_DIMMEST = 1  # the colour that text() takes if it is given none


def _whole(call: str, name: str, value: Any) -> None:
    try:
        operator.index(value)
    except TypeError:
        raise TypeError(
            f"can't convert {type(value).__name__} to int: {call}() got {name}={value!r}. "
            "It takes whole numbers, so divide with // or use int()."
        ) from None


class Drawing:
    def __init__(self, notes: Notes, micropython: bool) -> None:
        self._notes, self._micropython = notes, micropython
        self._inside = False  # the calls use each other, and only the outermost is checked
        self.web_colours: set[int] = set()  # numbers that the program writes as 0xRRGGBB

    def patches(self) -> list[tuple[object, str, object]]:
        """Return (class, name, replacement) for each call."""
        rgb = Panel.rgb

        def checked_rgb(red: int, green: int, blue: int) -> int:
            if not type(red) is type(green) is type(blue) is int:
                for name, value in (("red", red), ("green", green), ("blue", blue)):
                    _whole("rgb", name, value)
            return rgb(red, green, blue)

        calls = ((FrameBuffer, name, self._checked(getattr(FrameBuffer, name))) for name in _CALLS)
        return [(Panel, "rgb", staticmethod(checked_rgb)), *calls]

    def _checked(self, method: Callable[..., object]) -> Callable[..., object]:
        call, names = method.__name__, list(inspect.signature(method).parameters)[1:]

        @functools.wraps(method)
        def checked(buffer: FrameBuffer, *values: Any, **named: Any) -> object:
            if self._inside:
                return method(buffer, *values, **named)
            if named and self._micropython:
                raise TypeError(
                    f"function doesn't take keyword arguments: on MicroPython, give {call}() "
                    f"its arguments in order, as {call}({', '.join(names)})."
                )
            self._check(buffer, call, dict(zip(names, values, strict=False), **named))
            self._inside = True
            try:
                return method(buffer, *values, **named)
            finally:
                self._inside = False

        return checked

    def _check(self, buffer: FrameBuffer, call: str, given: dict[str, Any]) -> None:
        for name, value in given.items():
            if type(value) is not int and name in _NUMBERS:
                _whole(call, name, value)
        if call == "text":
            if not isinstance(given.get("s", ""), str | bytes):
                raise TypeError(f"text() got {given['s']!r}, which is no string. Use str().")
            if given.get("c", _DIMMEST) == _DIMMEST and isinstance(buffer, Panel):
                self._notes.say(
                    "text() has the default colour, 1, which is too dim to light an LED. "
                    "Give it one: text(s, x, y, panel.rgb(255, 255, 255))."
                )
        if "c" in given and not (call == "pixel" and given["c"] is None):
            self._check_colour(buffer, call, given["c"])

    def _check_colour(self, buffer: FrameBuffer, call: str, colour: Any) -> None:
        if not hasattr(colour, "__index__"):
            three = isinstance(colour, tuple | list) and len(colour) == 3
            raise TypeError(
                f"can't convert {type(colour).__name__} to int: {call}() got the colour "
                f"{colour!r}. Use panel.rgb{tuple(colour) if three else '(red, green, blue)'}."
            )
        if (colour > 0xFFFF or colour in self.web_colours) and buffer._format == RGB565:
            meant = tuple((int(colour) & 0xFFFFFF).to_bytes(3, "big"))
            if Panel.rgb(*meant) != colour & 0xFFFF:
                self._notes.say(
                    f"{call}() takes an RGB565 colour, of 16 bits, so 0x{colour:06X} shows as "
                    f"another one. For 0xRRGGBB, use panel.rgb{meant}.",
                    topic="0xRRGGBB",
                )
