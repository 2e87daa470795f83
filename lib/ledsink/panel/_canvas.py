"""Finds room for a panel's pixels."""

from .. import port
from .._core import allocate
from ..planes import RGB565_SIZE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._types import Target

SETUP_ONLY = True


def canvas(width: int, height: int) -> "tuple[Target, tuple[Any, Any] | None]":
    """Return the engine's bytes; and their Bitmap with bitmaptools, where that can draw on them.

    One black pixel follows the picture, for outputs that have no LED.
    """
    size = RGB565_SIZE * (width * height + 1)
    if not port.MICROPYTHON:
        from ..port.circuitpython.bitmap import drawable

        found = drawable(width, height + 1)
        if found:
            bitmap, tools, pixels = found
            return pixels[:size], (bitmap, tools)
    return allocate(size)[0], None
