"""Our FrameBuffer must set the same pixels as MicroPython's. Needs no board."""

import random
import sys

from ledsink._draw import FrameBuffer

try:
    import framebuf
except ImportError:
    framebuf = None


def some(low, high):
    return low + random.getrandbits(8) % (high - low + 1)


def compare(form):
    buffers = bytearray(2 * 16 * 12), bytearray(2 * 16 * 12)
    kinds = framebuf.FrameBuffer, FrameBuffer
    sprite = bytearray(random.getrandbits(8) for _ in range(2 * 8 * 8))
    for _ in range(2 if sys.platform in ("rp2", "esp32") else 40):
        x, y, a, b = some(-4, 18), some(-4, 14), some(1, 12), some(1, 12)
        colour, filled = random.getrandbits(16 if form == 1 else 1), some(0, 1)
        for name, arguments in (
            ("pixel", (x, y, colour)),
            ("hline", (x, y, a, colour)),
            ("vline", (x, y, b, colour)),
            ("line", (x, y, a, b, colour)),
            ("rect", (x, y, a, b, colour, filled)),
            ("ellipse", (x, y, a, b, colour ^ 1, filled, some(1, 15))),
            ("scroll", (some(-3, 3), some(-3, 3))),
            ("blit", (x, y, -filled)),
        ):
            for i, kind in enumerate(kinds):
                source = (kind(sprite, 8, 8, form),) if name == "blit" else ()
                getattr(kind(buffers[i], 16, 12, form), name)(*(source + arguments))
            assert buffers[0] == buffers[1], (form, name, arguments)


if framebuf:
    random.seed(2)
    for form in range(7):
        compare(form)
print("ok" if framebuf else "skipped: this runtime has no framebuf")
