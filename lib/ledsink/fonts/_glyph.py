"""A glyph as rectangles, which both runtimes fill far quicker than they set pixels."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Protocol, TypeAlias

    from ..framebuf import FrameBuffer

    # The advance of the pen; the left, top, width and height of the picture, from the pen at the
    # top of the line; and the x, y, width and height of each rectangle in that picture.
    Glyph: TypeAlias = "tuple[int, int, int, int, int, bytes]"

    class Source(Protocol):
        """Where a Font gets its glyphs."""

        height: int
        ascent: int  # the rows above the baseline

        def glyph(self, code: int) -> "Glyph | None": ...

        def close(self) -> None: ...


def from_rows(advance: int, left: int, top: int, width: int, rows: "Iterable[int]") -> "Glyph":
    """Each row has `width` bits, with the leftmost pixel in the highest."""
    rects, y = bytearray(), 0
    above: "dict[int, int]" = {}  # for each run of the last row, where its rectangle's height is
    for bits in rows:
        here, x = {}, width
        while bits:
            while not bits & 1:
                bits >>= 1
                x -= 1
            end = x
            while bits & 1:
                bits >>= 1
                x -= 1
            run = x << 8 | end
            if run in above:
                here[run] = at = above[run]
                rects[at] += 1
            else:
                rects.extend(bytes((x, y, end - x, 1)))
                here[run] = len(rects) - 1
        above = here
        y += 1
    return advance, left, top, width, y, bytes(rects)


def reflected(bits: int, count: int) -> int:
    result = 0
    for _ in range(count):
        result = result << 1 | bits & 1
        bits >>= 1
    return result


def gap(advance: int) -> "Glyph":
    return advance, 0, 0, 0, 0, b""


def box(ascent: int) -> "Glyph":
    """Return what stands for a missing letter: about as large as a capital."""
    height = max(3, (4 * ascent + 4) // 5)
    width = max(3, (2 * height + 2) // 3)
    edge = (1 << width) - 1
    rows = [edge] + [1 << width - 1 | 1] * (height - 2) + [edge]
    return from_rows(width + 1 + height // 12, 0, max(0, ascent - height), width, rows)


def cropped(glyph: "Glyph", rows: int) -> "Glyph":
    """Return a glyph without what reaches over or under a line of so many rows."""
    advance, left, top, width, height, rects = glyph
    if top >= 0 and top + height <= rows:
        return glyph
    kept = bytearray()
    for at in range(0, len(rects), 4):
        start = max(0, top + rects[at + 1])
        end = min(rows, top + rects[at + 1] + rects[at + 3])
        if start < end:
            kept.extend(bytes((rects[at], start, rects[at + 2], end - start)))
    return advance, left, 0, width, rows, bytes(kept)


def paint(panel: "FrameBuffer", glyph: "Glyph", x: int, y: int, colour: int, scale: int) -> None:
    """Draw a glyph with the pen at (x, y)."""
    _, left, top, width, height, rects = glyph
    x += left * scale
    y += top * scale
    if x + width * scale <= 0:
        return
    bitmap = getattr(panel, "_bitmap", None)
    if bitmap is not None and scale == 1 and _holds(panel, x, y, width, height):
        fill_region = panel._tools.fill_region  # CircuitPython's, with no clipping in Python
        colour &= 0xFFFF
        for at in range(0, len(rects), 4):
            x1, y1 = x + rects[at], y + rects[at + 1]
            fill_region(bitmap, x1, y1, x1 + rects[at + 2], y1 + rects[at + 3], colour)
    else:
        fill_rect = panel.fill_rect
        for at in range(0, len(rects), 4):
            x1, y1 = x + rects[at] * scale, y + rects[at + 1] * scale
            fill_rect(x1, y1, rects[at + 2] * scale, rects[at + 3] * scale, colour)


def _holds(panel: "FrameBuffer", x: int, y: int, width: int, height: int) -> bool:
    return 0 <= x <= panel._w - width and 0 <= y <= panel._h - height
