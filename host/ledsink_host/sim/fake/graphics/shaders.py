"""displayio's Palette and ColorConverter, which turn a bitmap's values into RGB565."""

from enum import Enum
from typing import Any

import numpy as np

from .checks import instance, integer

CLEAR = -1  # in place of a colour


class Colorspace(Enum):
    RGB888, RGB565, RGB565_SWAPPED, RGB555, RGB555_SWAPPED = range(5)
    BGR565, BGR565_SWAPPED, BGR555, BGR555_SWAPPED, L8 = range(5, 10)


def rgb565(rgb888: Any) -> Any:
    return rgb888 >> 8 & 0xF800 | rgb888 >> 5 & 0x07E0 | rgb888 >> 3 & 0x001F


def _no_dither(dither: bool) -> None:
    if dither:
        raise NotImplementedError("the simulator does not dither. Leave it off, or use --firmware.")


class Palette:
    __slots__ = ("_clear", "_colours")
    dither = property(lambda self: False, lambda self, dither: _no_dither(dither))

    def __init__(self, color_count: int, *, dither: bool = False) -> None:
        _no_dither(dither)
        self._colours = [0] * integer("color_count", color_count, 1)
        self._clear: set[int] = set()

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        return len(self._colours)

    def __getitem__(self, index: int) -> int:
        return self._colours[instance("index", index, int)]

    def __setitem__(self, index: int, colour: Any) -> None:
        if isinstance(colour, tuple | list):
            colour = bytes(colour)
        if isinstance(colour, bytes | bytearray):
            if len(colour) not in (3, 4):
                raise ValueError("color buffer must be 3 bytes (RGB) or 4 bytes (RGB + pad byte)")
            colour = int.from_bytes(colour[:3], "big")
        elif not isinstance(colour, int):
            raise TypeError("color buffer must be a buffer, tuple, list, or int")
        elif not 0 <= colour <= 0xFFFFFF:
            raise TypeError("color must be between 0x000000 and 0xffffff")
        self._colours[instance("index", index, int)] = colour

    def _index(self, index: int) -> int:
        return integer("palette_index", index, 0, len(self) - 1)

    def make_transparent(self, palette_index: int) -> None:
        self._clear.add(self._index(palette_index))

    def make_opaque(self, palette_index: int) -> None:
        self._clear.discard(self._index(palette_index))

    def is_transparent(self, palette_index: int) -> bool:
        return self._index(palette_index) in self._clear

    def _sim_shade(self, values: Any) -> Any:
        table = np.append(rgb565(np.array(self._colours)), CLEAR)
        table[list(self._clear)] = CLEAR
        return table[np.minimum(values, len(self))]


class ColorConverter:
    __slots__ = ("_clear", "_space")
    dither = property(lambda self: False, lambda self, dither: _no_dither(dither))

    def __init__(
        self, *, input_colorspace: Colorspace = Colorspace.RGB888, dither: bool = False
    ) -> None:
        _no_dither(dither)
        self._space: str = instance("input_colorspace", input_colorspace, Colorspace).name
        self._clear: int | None = None

    def convert(self, color: int) -> int:
        return self._convert(integer("color", color, 0, 0xFFFFFFFF))

    def make_transparent(self, color: int) -> None:
        if self._clear is not None:
            raise RuntimeError("Only one color can be transparent at a time")
        self._clear = integer("color", color, 0, 0xFFFFFFFF)

    def make_opaque(self, color: int) -> None:
        self._clear = None

    def _convert(self, values: Any) -> Any:
        if self._space in ("RGB888", "L8"):
            return rgb565((values & 255) * 0x010101 if self._space == "L8" else values)
        if self._space.endswith("SWAPPED"):
            values = values >> 8 & 255 | (values & 255) << 8
        if "555" in self._space:
            values = values << 1 & 0xFFC0 | values & 31
        if self._space.startswith("BGR"):
            values = (values & 31) << 11 | values & 0x07E0 | values >> 11 & 31
        return values & 0xFFFF

    def _sim_shade(self, values: Any) -> Any:
        return np.where(values == self._clear, CLEAR, self._convert(values))


def shader(value: Any) -> Any:
    return instance("pixel_shader", value, Palette, ColorConverter)
