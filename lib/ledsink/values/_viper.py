"""A chain's values to wire order, in viper. MicroPython only; twin: _plain."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._viper_types import ptr8, ptr16, uint


@micropython.viper
def reverse(target: ptr8, source: ptr8, size: int):  # noqa: ANN202
    at = 0
    while size:
        size -= 1
        target[at] = source[size]
        at += 1


@micropython.viper
def pack(frame, levels, factors, scale: int):  # noqa: ANN001, ANN202
    out = ptr16(frame)
    words = ptr16(levels)
    shares = ptr16(factors)
    corrected = int(len(factors))
    size = int(len(levels))
    at = 0
    for turn in range(16):
        place = size - 1 - turn
        if scale == 65535 and not corrected:
            while place >= 0:
                word = uint(words[place])
                out[at] = word >> 8 | word << 8
                at += 1
                place -= 16
        while place >= 0:
            word = uint(words[place])
            if corrected:
                word = word * uint(shares[place]) + uint(32768)
                word = word + (word >> 16) >> 16  # this divides by 65535
            word = word * uint(scale) + uint(32768)
            word = word + (word >> 16) >> 16
            out[at] = word >> 8 | word << 8
            at += 1
            place -= 16
