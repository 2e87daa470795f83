"""MicroPython's FrameBuffer, for runtimes that lack it. The rarer calls load on first use."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    from ._types import Bytes, Callable, Sequence

    # A frame buffer, or the arguments that make one.
    Sprite: TypeAlias = (
        "FrameBuffer | tuple[Bytes, int, int, int] | tuple[Bytes, int, int, int, int]"
    )

MONO_VLSB, RGB565 = 0, 1  # framebuf's numbers
_BITS = (1, 16, 4, 1, 1, 2, 8)  # a pixel, in each format


class FrameBuffer:
    """Draws in a buffer, with the arguments and the pixels of MicroPython's class."""

    # A panel's buffer may be that of a displayio.Bitmap, and _tools is then bitmaptools.
    # The bitmap has one row more than the picture, and that row's first pixel must stay black.
    _bitmap: "Any" = None
    _tools: "Any"
    _packed: "Callable[[FrameBuffer, int, int, int | None], int | None]"

    def __init__(
        self, buffer: "Bytes", width: int, height: int, format: int, stride: "int | None" = None
    ) -> None:
        if format not in range(7) or width < 1 or height < 1:
            raise ValueError("that is no frame buffer. Give a size, and a format such as RGB565.")
        self._bits = bits = _BITS[format]
        self._fb, self._w, self._h, self._format = memoryview(buffer), width, height, format
        self._pitch = stride or width  # bytes a row
        if format == MONO_VLSB:
            size = (height - 1) // 8 * self._pitch + width
        else:
            self._pitch = (self._pitch * bits + 7) // 8
            size = (height - 1) * self._pitch + (width * bits + 7) // 8
        if size > len(self._fb):
            raise ValueError(f"the buffer is too small for {width}x{height}. Pass a larger one.")
        if format != RGB565:
            from ._packed import pixel

            self._packed = pixel

    def pixel(self, x: int, y: int, c: "int | None" = None) -> "int | None":
        """Set a pixel; or, with no colour, return it."""
        if not (0 <= x < self._w and 0 <= y < self._h):
            return None
        if self._format != RGB565:
            return self._packed(self, x, y, c)
        data, at = self._fb, y * self._pitch + 2 * x
        if c is None:
            return data[at] | data[at + 1] << 8
        data[at], data[at + 1] = c & 255, c >> 8 & 255
        return None

    def fill_rect(self, x: int, y: int, w: int, h: int, c: int) -> None:
        left, right = max(x, 0), min(x + w, self._w)
        top, bottom = max(y, 0), min(y + h, self._h)
        if left >= right or top >= bottom:
            return
        if self._bitmap is not None:
            self._tools.fill_region(self._bitmap, left, top, right, bottom, c & 0xFFFF)
        elif self._format == RGB565:
            run, data = (c & 0xFFFF).to_bytes(2, "little") * (right - left), self._fb
            size, pitch = len(run), self._pitch
            for at in range(top * pitch + 2 * left, bottom * pitch + 2 * left, pitch):
                data[at : at + size] = run
        else:
            for row in range(top, bottom):
                for column in range(left, right):
                    self.pixel(column, row, c)

    def fill(self, c: int) -> None:
        if self._bitmap is None:
            self.fill_rect(0, 0, self._w, self._h, c)
        else:
            self._bitmap.fill(c & 0xFFFF)
            self._bitmap[0, self._h] = 0

    def hline(self, x: int, y: int, w: int, c: int) -> None:
        self.fill_rect(x, y, w, 1, c)

    def vline(self, x: int, y: int, h: int, c: int) -> None:
        self.fill_rect(x, y, 1, h, c)

    def rect(self, x: int, y: int, w: int, h: int, c: int, f: bool = False) -> None:
        edges = (x, y, w, 1), (x, y + h - 1, w, 1), (x, y, 1, h), (x + w - 1, y, 1, h)
        for part in ((x, y, w, h),) if f else edges:
            self.fill_rect(part[0], part[1], part[2], part[3], c)

    def line(self, x1: int, y1: int, x2: int, y2: int, c: int) -> None:
        from ._shapes import line

        line(self, x1, y1, x2, y2, c)

    def ellipse(
        self, x: int, y: int, xr: int, yr: int, c: int, f: bool = False, m: int = 15
    ) -> None:
        """Draw the quadrants in m: bit 0 is the top right, and they go anticlockwise."""
        from ._shapes import ellipse

        ellipse(self, x, y, xr, yr, c, f, m)

    def poly(self, x: int, y: int, coords: "Sequence[int]", c: int, f: bool = False) -> None:
        """Draw a closed outline. A fill covers the outline too, so it may be a pixel fatter."""
        from ._shapes import poly

        poly(self, x, y, coords, c, f)

    def text(self, s: str, x: int, y: int, c: int = 1) -> None:
        """Write each letter in a cell of 8 by 8."""
        from ._text import text

        text(self, s, x, y, c)

    def blit(
        self, fbuf: "Sprite", x: int, y: int, key: int = -1, palette: "Sprite | None" = None
    ) -> None:
        """Draw another frame buffer, or a tuple of its arguments, skipping the colour key."""
        from ._sprites import blit

        blit(self, fbuf, x, y, key, palette)

    def scroll(self, xstep: int, ystep: int) -> None:
        """Move the picture. What it uncovers keeps its old pixels."""
        from ._sprites import scroll

        scroll(self, xstep, ystep)
