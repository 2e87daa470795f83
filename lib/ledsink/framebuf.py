"""MicroPython's framebuf module on every runtime: the real one where it exists."""

from . import port

TYPE_CHECKING = False
if TYPE_CHECKING or not port.MICROPYTHON:
    from ._draw import FrameBuffer as FrameBuffer
else:
    from framebuf import FrameBuffer  # noqa: F401

MONO_VLSB, RGB565, GS4_HMSB, MONO_HLSB, MONO_HMSB, GS2_HMSB, GS8 = range(7)
