"""Between a layout's map and the places of single pixels."""

from array import array

from .._core import number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._layout import Layout


def place(layout: "Layout", x: int, y: int) -> "tuple[int, int, int]":
    """Return a pixel's (group, address, clock). The first call builds the inverse map."""
    x = number("x", x, 0, layout.width - 1, True)
    y = number("y", y, 0, layout.height - 1, True)
    if layout._places is None:
        places = array("I", bytes(4 * (layout.width * layout.height + 1)))
        for index, pixel in enumerate(layout._map):
            places[pixel] = index
        layout._places = places
    position, group = divmod(layout._places[y * layout.width + x], layout.groups)
    address, clock = divmod(position, layout._stride)
    return group, address, clock - layout._stride + layout.clocks


def from_function(
    layout: "Layout", width: int, height: int, place: "Any", clocks: "int | None"
) -> "Layout":
    """Fill a blank layout, asking for each pixel once."""
    layout._size(width, height)
    width, height = layout.width, layout.height
    limit = 16384 if clocks is None else number("clocks", clocks, 1, 16384, True)
    packed = array("I", bytes(4 * width * height))
    groups = scan = longest = 0
    for pixel in range(width * height):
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
    layout._clear(groups, scan, longest if clocks is None else limit)
    table, stride, lead = layout._map, layout._stride, layout._stride - layout.clocks
    for pixel, where in enumerate(packed):
        index = ((where >> 14 & 63) * stride + lead + (where & 16383)) * groups + (where >> 20)
        other = table[index]
        if other != len(packed):
            raise ValueError(
                f"pixels ({other % width}, {other // width}) and ({pixel % width}, {pixel // width})"
                + f" are both placed at {(where >> 20, where >> 14 & 63, where & 16383)}. "
                "Give each its own place."
            )
        table[index] = pixel
    return layout
