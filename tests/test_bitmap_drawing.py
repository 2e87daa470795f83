"""bitmaptools must set the same pixels as our plain Python. Needs no wiring."""

import random

from ledsink._draw import RGB565, FrameBuffer
from ledsink.panel._canvas import canvas

WIDTH, HEIGHT = 34, 6


def some(low, high):
    return low + random.getrandbits(8) % (high - low + 1)


def compare(rounds):
    pixels, drawing = canvas(WIDTH, HEIGHT)
    if not drawing:
        return "skipped: this runtime has no bitmaptools"
    quick = FrameBuffer(pixels, WIDTH, HEIGHT, RGB565)
    quick._bitmap, quick._tools = drawing
    wanted = bytearray(len(pixels))
    plain = FrameBuffer(wanted, WIDTH, HEIGHT, RGB565)
    sprite = bytearray(some(0, 1) for _ in range(2 * 3 * 3)), 3, 3, RGB565
    for _ in range(rounds):
        x, y, a, b = some(-3, 12), some(-3, 8), some(-2, 12), some(-2, 8)
        for name, arguments in (
            ("fill", ()),
            ("vline", (x, y, b)),
            ("hline", (x, y, 4 * a)),
            ("rect", (x, y, a, b)),
            ("fill_rect", (x, y, a, b)),
            ("line", (x, y, a, b)),
            ("line", (a, b, x, y)),
            ("line", (0, HEIGHT, a, b)),
            ("blit", (sprite, x, y)),
        ):
            last = some(0, 1) if name == "blit" else random.getrandbits(18) - 1000
            for each in (quick, plain):
                getattr(each, name)(*(arguments + (last,)))
            assert bytes(pixels) == wanted, (name, arguments, last)
    return "ok"


random.seed(2)
print(compare(12))
