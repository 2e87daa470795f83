"""New layouts from old: walls of modules, turns and mirrors."""

from .._core import choice, number
from ._layout import Layout
from ._places import clear, index

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _blank(module: Layout, width: int, height: int, modules: int) -> Layout:
    clocks = number("the wall's clocks", module.clocks * modules, 1, 16384)
    return clear(Layout(width, height, scan=1), module.groups, module.scan, clocks)


def _copy(module: Layout, wall: Layout, clock: int, origin: int, dx: int, dy: int) -> None:
    """Put a module on the wall's chain from a clock. Its (x, y) is pixel origin + x dx + y dy."""
    source, target = module._map, wall._map
    width, none = module.width, module.width * module.height
    for address in range(module.scan):
        start = index(module, 0, address, 0)
        offset = index(wall, 0, address, clock) - start
        for at in range(start, start + module.clocks * module.groups):
            pixel = source[at]
            if pixel != none:
                target[at + offset] = origin + pixel % width * dx + pixel // width * dy


def tile(
    module: Layout, columns: int, rows: int, *, serpentine: bool = False, upside_down: "Any" = None
) -> Layout:
    """Chain modules. Seen from the front, the board feeds the one at the bottom right."""
    columns, rows = number("columns", columns, 1, 256, True), number("rows", rows, 1, 256, True)
    backwards = range(rows % 2, rows, 2) if serpentine else ()
    if upside_down is None:
        upside_down = backwards
    elif isinstance(upside_down, bool):
        upside_down = range(rows * upside_down)
    elif not isinstance(upside_down, (tuple, list, range)):
        raise ValueError(f"upside_down={upside_down!r} is not valid. Use a bool, or row numbers.")
    for row in upside_down:
        number("a row in upside_down", row, 0, rows - 1, True)
    wall = _blank(module, module.width * columns, module.height * rows, columns * rows)
    far_corner = (module.height - 1) * wall.width + module.width - 1
    for i in range(columns * rows):
        row, column = divmod(i, columns)
        if row in backwards:
            column = columns - 1 - column
        origin = row * module.height * wall.width + column * module.width
        if row in upside_down:
            _copy(module, wall, i * module.clocks, origin + far_corner, -1, -wall.width)
        else:
            _copy(module, wall, i * module.clocks, origin, 1, wall.width)
    return wall


def turn(layout: Layout, swap: bool, flip_x: bool, flip_y: bool) -> Layout:
    """Reverse the panel's x, its y or both, then swap the two if asked."""
    width, height = layout.width, layout.height
    turned = _blank(layout, height, width, 1) if swap else _blank(layout, width, height, 1)
    dx, dy = (height, 1) if swap else (1, width)
    origin = flip_x * (width - 1) * dx + flip_y * (height - 1) * dy
    _copy(layout, turned, 0, origin, -dx if flip_x else dx, -dy if flip_y else dy)
    return turned


def rotate(layout: Layout, degrees: int) -> Layout:
    choice("degrees", degrees, (0, 90, 180, 270))
    return turn(layout, degrees in (90, 270), degrees in (90, 180), degrees in (180, 270))
