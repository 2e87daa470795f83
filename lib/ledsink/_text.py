"""FrameBuffer's text, which loads on first use."""

from ._font import GLYPHS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._draw import FrameBuffer


def text(fb: "FrameBuffer", s: str, x: int, y: int, c: int) -> None:
    data = s.encode() if isinstance(s, str) else s
    if len(data) != len(s):
        from .fonts._cells import cells, write

        write(fb, cells(s), x, y, c)
        return
    for byte in data:
        if -8 < x < fb._w:
            at = 8 * (byte - 32 if 32 <= byte < 127 else 95)
            for row in range(8):
                bits, column = GLYPHS[at + row], x + 7
                while bits:
                    if bits & 1:
                        fb.pixel(column, y + row, c)
                    bits >>= 1
                    column -= 1
        x += 8
