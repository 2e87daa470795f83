"""Writes the file that ledsink.player reads."""

import struct
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from ledsink.player import HEADER, MAGIC, VERSION

from ..files import whole


class Written(NamedTuple):
    frames: int
    only_colour: int | None  # as RGB565, if every pixel of every frame has the same


def rgb565(colours: Image.Image | tuple[int, int, int]) -> np.ndarray:
    levels = (np.asarray(colours, np.uint32) * (31, 63, 31) + 127) // 255
    return np.asarray((levels << (11, 5, 0)).sum(axis=-1), "<u2")


def write(
    path: Path, kind: int, plays: int, frames: Iterable[tuple[Image.Image, float]]
) -> Written:
    """Write RGB pictures of one size, each with its milliseconds."""
    count, size, elapsed, extremes = 0, (0, 0), 0.0, set()
    with whole(path) as part, open(part, "wb") as file:
        file.seek(struct.calcsize(HEADER))
        for image, ms in frames:
            pixels = rgb565(image)
            file.write(struct.pack("<I", min(round(elapsed + ms) - round(elapsed), 2**32 - 1)))
            file.write(pixels.tobytes())
            extremes |= {int(pixels.min()), int(pixels.max())}
            count, size, elapsed = count + 1, image.size, elapsed + ms
        file.seek(0)
        file.write(struct.pack(HEADER, MAGIC, VERSION, kind, *size, plays, count))
    return Written(count, extremes.pop() if len(extremes) == 1 else None)
