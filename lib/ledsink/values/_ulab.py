"""An HX5042 chain's values to wire order, by CircuitPython's ulab. Twin: _plain.

Its floats have 24 bits, so a dimmed level may differ from the twin's by 1.
"""

from ulab import numpy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._types import Ints

np: "Any" = numpy  # its stubs lack frombuffer


def pack(frame: bytearray, levels: "Ints", factors: "Ints", scale: int) -> None:
    words, chips = np.frombuffer(levels, dtype=np.uint16), len(levels) // 16
    if factors or scale < 65535:
        exact = words * (scale / 65535)
        if factors:
            exact *= np.frombuffer(factors, dtype=np.uint16)
            exact /= 65535
        words = np.array(exact, dtype=np.uint16)  # this rounds
    out = np.frombuffer(frame, dtype=np.uint16)
    out *= 0  # to add is ten times quicker than to assign
    backwards = out.reshape((16, chips))[::-1, ::-1]
    backwards += words.reshape((chips, 16)).transpose()
    out.byteswap(inplace=True)
