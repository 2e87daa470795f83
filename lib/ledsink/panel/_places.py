"""Between a layout's map and the places of single pixels."""

import gc
from array import array

from .._core import number
from ._layout import Layout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def clear(layout: Layout, groups: int, scan: int, clocks: int) -> Layout:
    """Give a layout a map with no pixel in it."""
    layout.groups, layout.scan, layout.clocks = groups, scan, clocks
    none = (layout.width * layout.height).to_bytes(2, "little")
    layout._literal = f"<Layout {layout.width}x{layout.height}, scan {scan}, {clocks} clocks>"
    layout._table = array("H", none * (scan * (clocks + 7 & -8) * groups))
    return layout


def index(layout: Layout, group: int, address: int, clock: int) -> int:
    """Return where a place lies in the map."""
    return (
        (address + 1) * (layout.clocks + 7 & -8) - layout.clocks + clock
    ) * layout.groups + group


def straight(layout: Layout) -> "Any":
    """Build a straight layout's map, and return it."""
    width, groups, scan = layout.width, layout.groups, layout.scan
    table = clear(layout, groups, scan, layout.clocks)._table
    layout._literal = ""
    for y in range(layout.height):
        at, pixel = index(layout, y // scan, y % scan, 0), y * width
        for x in range(width):
            table[at + x * groups] = pixel + x
    return table


def place(layout: Layout, x: int, y: int) -> "tuple[int, int, int]":
    """Return a pixel's (group, address, clock). The first call builds the inverse map."""
    x = number("x", x, 0, layout.width - 1, True)
    y = number("y", y, 0, layout.height - 1, True)
    if layout._places is None:
        places = array("I", bytes(4 * (layout.width * layout.height + 1)))
        for at, pixel in enumerate(layout._map):
            places[pixel] = at
        layout._places = places
    position, group = divmod(layout._places[y * layout.width + x], layout.groups)
    address, clock = divmod(position, layout.clocks + 7 & -8)
    return group, address, clock - -layout.clocks % 8


def from_function(width: int, height: int, place: "Any", clocks: "int | None") -> Layout:
    """Build a layout, asking for each pixel once."""
    layout = Layout(width, height, scan=1)
    width, height = layout.width, layout.height
    limit = 16384 if clocks is None else number("clocks", clocks, 1, 16384, True)
    packed = array("I", bytes(4 * width * height))
    tidies = hasattr(gc, "mem_free")
    groups = scan = longest = group = address = clock = 0
    for pixel in range(width * height):
        if tidies and not pixel & 255:
            gc.collect()  # a board allocates each place far faster from a tidy heap
        where = place(pixel % width, pixel // width)
        try:
            group, address, clock = where
            fits = 0 <= group < 64 and 0 <= address < 32 and 0 <= clock < limit
            packed[pixel] = group << 20 | address << 14 | clock if fits else 0
        except (TypeError, ValueError):
            fits = False
        if not fits:
            raise ValueError(
                f"pixel ({pixel % width}, {pixel // width}) is placed at {where!r}, off the chain. "
                + f"Return (group, address, clock), with address below 32 and clock below {limit}."
            )
        if group >= groups:
            groups = group + 1
        if address >= scan:
            scan = address + 1
        if clock >= longest:
            longest = clock + 1
    table = clear(layout, groups, scan, longest if clocks is None else limit)._table
    stride, lead = layout.clocks + 7 & -8, -layout.clocks % 8
    none = len(packed)
    for pixel in range(none):
        where = packed[pixel]
        at = ((where >> 14 & 63) * stride + lead + (where & 16383)) * groups + (where >> 20)
        other = table[at]
        if other != none:
            raise ValueError(
                f"pixels {(other % width, other // width)} and {(pixel % width, pixel // width)}"
                + f" are both placed at {(where >> 20, where >> 14 & 63, where & 16383)}. "
                "Give each its own place."
            )
        table[at] = pixel
    return layout
