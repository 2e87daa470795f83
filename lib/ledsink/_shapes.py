"""FrameBuffer's lines, ellipses and polygons, which load on first use.

Only the points that can lie on the buffer are worked out. A MicroPython panel comes here too, with
what lies far off it, as framebuf would visit every point.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._draw import FrameBuffer
    from ._types import Iterator, Point, Sequence

_REACH = 1024  # bitmaptools visits every point
_WALK = 256  # steps of an arc, beyond which a search is quicker


def line(fb: "FrameBuffer", x1: int, y1: int, x2: int, y2: int, c: int) -> None:
    dx, dy = abs(x2 - x1), abs(y2 - y1)
    steps = max(dx, dy, 1)
    if fb._bitmap is not None and max(abs(x1), abs(y1), steps) < _REACH:
        # Midway between two pixels, framebuf leans to the line's end, and bitmaptools to the end
        # that is lower on the longer axis. Only a slope with an even denominator gets midway.
        ends_lower = x2 < x1 if dx > dy else y2 < y1
        if ends_lower or min(dx, dy) % (steps & -steps) == 0:
            fb._tools.draw_line(fb._bitmap, x1, y1, x2, y2, c & 0xFFFF)
            fb._bitmap[0, fb._h] = 0
            return
    start, end, size = (x1, x2, fb._w) if dx > dy else (y1, y2, fb._h)
    first = -start if end > start else start - size + 1  # the step that is the first on the buffer
    for i in range(max(0, first), min(steps + 1, first + size)):
        x, y = (2 * dx * i + steps) // (2 * steps), (2 * dy * i + steps) // (2 * steps)
        fb.pixel(x1 + x if x2 > x1 else x1 - x, y1 + y if y2 > y1 else y1 - y, c)


def _outside(a: int, b: int, x: int, y: int) -> bool:
    """Say whether a step inwards comes nearer to the true curve."""
    return 2 * (b * b * x * x + a * a * y * y - a * a * b * b) > b * b * (2 * x - 1)


def _arc(a: int, b: int, centre: int, size: int) -> "Iterator[Point]":
    """Yield an ellipse's points from (a, 0) for as long as it is steep.

    Some are left out where centre + y and centre - y both lie outside 0 to size.
    """
    x, y = a, 0
    nearest, farthest = max(-centre, centre - size), max(centre, size - centre)
    if nearest > _WALK and a > 0:
        low, y = 0, nearest
        while low < x:
            middle = (low + x + 1) // 2
            low, x = (low, middle - 1) if _outside(a, b, middle, y) else (middle, x)
    while b * b * x >= a * a * y and y <= min(b, farthest):
        yield x, y
        y += 1
        x -= _outside(a, b, x, y)


def ellipse(fb: "FrameBuffer", x: int, y: int, xr: int, yr: int, c: int, f: bool, m: int) -> None:
    flat = [(dx, dy) for dy, dx in _arc(yr, xr, x, fb._w)]
    points = list(_arc(xr, yr, y, fb._h)) + flat
    if f and flat and flat[-1][0] >= max(x, fb._w - x):  # it goes on past the edge
        dx, dy = flat[-1]
        points += [(dx, abs(row - y)) for row in range(fb._h) if abs(row - y) < dy]
    for dx, dy in points:
        for quadrant in range(4):
            if m >> quadrant & 1:
                left, row = quadrant in (1, 2), y + dy if quadrant > 1 else y - dy
                if f:
                    fb.hline(x - dx * left, row, dx + 1, c)
                else:
                    fb.pixel(x - dx if left else x + dx, row, c)


def poly(fb: "FrameBuffer", x: int, y: int, coords: "Sequence[int]", c: int, f: bool) -> None:
    points = [(x + coords[i], y + coords[i + 1]) for i in range(0, len(coords) - 1, 2)]
    edges = [points[(i + 1) % len(points)] + point for i, point in enumerate(points)]
    for x1, y1, x2, y2 in edges:
        line(fb, x1, y1, x2, y2, c)
    for row in range(fb._h if f else 0):
        crossings = sorted(
            x1 + (x2 - x1) * (row - y1) // (y2 - y1)
            for x1, y1, x2, y2 in edges
            if (y1 <= row) != (y2 <= row)
        )
        for i in range(0, len(crossings), 2):
            fb.hline(crossings[i] + 1, row, crossings[i + 1] - crossings[i], c)
