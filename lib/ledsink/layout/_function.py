"""Layouts given as a function of x and y."""

import gc
from array import array

from .._core import whole
from ._map import PixelMap
from ._wall import Wall

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Callable, Place

SETUP_ONLY = True


def build(
    width: int, height: int, place: "Callable[[int, int], Place]", clocks: "int | None"
) -> Wall:
    """Make the map, asking for each pixel once."""
    limit = 16384 if clocks is None else whole("clocks", clocks, 1, 16384)
    count = width * height
    groups, addresses, ticks = bytearray(count), bytearray(count), array("H", bytes(2 * count))
    for y in range(height):
        # A board seeks room for each place from its last small object on. enumerate() makes one
        # a pixel, which keeps that search short.
        for pixel, x in enumerate(range(width), y * width):
            where = place(x, y)
            try:
                group, address, clock = where
                if 0 <= group < 64 and 0 <= address < 32 and 0 <= clock < limit:
                    groups[pixel] = group
                    addresses[pixel] = address
                    ticks[pixel] = clock
                    continue
            except (TypeError, ValueError):
                pass
            raise ValueError(
                f"pixel ({x}, {y}) is placed at {where!r}, off the chain. "
                + f"Return (group, address, clock), with address below 32 and clock below {limit}."
            )
    if hasattr(gc, "mem_free"):  # or the map would lie among the places, and split the heap
        gc.collect()
    lanes, stride = max(groups) + 1, max(ticks) + 1 if clocks is None else limit
    pixels = PixelMap(width, height, lanes, max(addresses) + 1, stride)
    table = pixels.table
    for pixel in range(count):
        at = (addresses[pixel] * stride + ticks[pixel]) * lanes + groups[pixel]
        other = table[at]
        if other != count:
            raise ValueError(
                f"pixels {(other % width, other // width)} and {(pixel % width, pixel // width)}"
                + f" are both placed at {(groups[pixel], addresses[pixel], ticks[pixel])}. "
                "Give each its own place."
            )
        table[at] = pixel
    return Wall(pixels)
