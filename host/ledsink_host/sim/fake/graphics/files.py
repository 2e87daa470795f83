"""displayio.OnDiskBitmap and gifio.OnDiskGif, decoded by Pillow."""

import io
from typing import Any

import numpy as np
from PIL import Image, ImageSequence

from .bitmaps import Bitmap
from .checks import fixed
from .shaders import ColorConverter, Palette, rgb565


def _open(file: Any, kind: str, refusal: Exception) -> Any:
    if not isinstance(file, str | io.BufferedIOBase):
        raise TypeError("file must be a file opened in byte mode")
    if isinstance(file, str):
        with open(file, "rb") as opened:  # under a program, open() sees the board's files
            return _open(opened, kind, refusal)
    try:
        return Image.open(io.BytesIO(file.read()), formats=[kind])
    except OSError:
        raise refusal from None


def _rgb888(image: Any) -> Any:
    return np.asarray(image.convert("RGB")).astype(np.int64) @ (1 << 16, 1 << 8, 1)


class OnDiskBitmap:
    __slots__ = ("_sim_height", "_sim_pixel_shader", "_sim_values", "_sim_width")
    width, height, pixel_shader = fixed("width"), fixed("height"), fixed("pixel_shader")

    def __init__(self, file: Any, /) -> None:
        image = _open(file, "BMP", ValueError("Invalid BMP file"))
        if image.info["compression"] in (1, 2):
            raise ValueError("RLE-compressed BMP not supported")
        self._sim_width, self._sim_height = image.size
        if image.mode in ("1", "L", "P"):
            indexed = image.convert("P")
            colours = bytes(indexed.getpalette())
            self._sim_values, palette = np.asarray(indexed), Palette(len(colours) // 3)
            for index in range(len(palette)):
                palette[index] = colours[3 * index : 3 * index + 3]
            self._sim_pixel_shader: Any = palette
        else:
            self._sim_values, self._sim_pixel_shader = _rgb888(image), ColorConverter()

    def _sim_grid(self) -> Any:
        return self._sim_values


class OnDiskGif:
    """Its bitmap is RGB565 with the bytes swapped, and black until the first next_frame()."""

    __slots__ = ("_delays", "_frames", "_next", "_sim_bitmap")
    bitmap = fixed("bitmap")
    palette = property(lambda self: None)
    width = property(lambda self: self.bitmap.width)
    height = property(lambda self: self.bitmap.height)
    frame_count = property(lambda self: len(self._frames))
    duration = property(lambda self: sum(self._delays))
    min_delay = property(lambda self: min(self._delays))
    max_delay = property(lambda self: max(self._delays))

    def __init__(self, filename: Any, *, use_palette: bool = False) -> None:
        if use_palette:
            raise NotImplementedError("the simulator lacks use_palette. Use --firmware.")
        image = _open(filename, "GIF", OSError("Invalid GIF file"))
        if image.width > 320:
            raise ValueError("width must be <= 320")
        self._frames, self._delays, self._next = [], [], 0
        for frame in ImageSequence.Iterator(image):
            self._frames.append(rgb565(_rgb888(frame)).astype(np.uint16).byteswap())
            self._delays.append(frame.info.get("duration", 0) / 1000)
        self._sim_bitmap = Bitmap(image.width, image.height, 65536)

    def next_frame(self) -> float:
        if not self._frames:
            raise ValueError("Object has been deinitialized and can no longer be used.")
        index, self._next = self._next, (self._next + 1) % len(self._frames)
        self._sim_bitmap._sim_grid()[:] = self._frames[index]
        return self._delays[index]

    def deinit(self) -> None:
        self._frames = []

    def __enter__(self) -> "OnDiskGif":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()
