"""Writes the file that ledsink.player reads."""

import struct
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from PIL import Image

from ledsink.player import HEADER, MAGIC, VERSION

from ..files import whole


def write(path: Path, kind: int, plays: int, frames: Iterable[tuple[Image.Image, float]]) -> int:
    """Write RGB pictures of one size, each with its milliseconds. Return how many there were."""
    count, size, elapsed = 0, (0, 0), 0.0
    with whole(path) as part, open(part, "wb") as file:
        file.seek(struct.calcsize(HEADER))
        for image, ms in frames:
            levels = (np.asarray(image, np.uint32) * (31, 63, 31) + 127) // 255
            file.write(struct.pack("<I", round(elapsed + ms) - round(elapsed)))
            file.write((levels << (11, 5, 0)).sum(axis=2).astype("<u2").tobytes())
            count, size, elapsed = count + 1, image.size, elapsed + ms
        file.seek(0)
        file.write(struct.pack(HEADER, MAGIC, VERSION, kind, *size, plays, count))
    return count
