"""Pixels to bit planes in viper. MicroPython only; twin: _planes_plain."""

from array import array

import micropython

from ._planes import FIELDS, Planes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._viper_types import ptr8, ptr16, ptr32


class _Kernel:
    def __init__(self, planes: Planes, size: int) -> None:
        self._map, self._levels = planes.layout._map, planes.levels(size)

    @micropython.viper
    def run(self, source: ptr8, target: ptr8, job: ptr32):  # noqa: ANN202
        table = ptr16(self._map)
        levels = ptr16(self._levels)
        halves = ptr16(source)
        index = job[0]
        left = job[1]
        packed = job[3] == 2
        none = job[4]
        at = job[6]
        stride = job[8]
        plane = job[9]
        end = job[11]
        while left:
            low = 0  # a byte for each of four planes
            high = 0
            i = 12
            while i < end:
                pixel = table[index + job[i]]
                if pixel != none:
                    if packed:
                        level = levels[(halves[pixel] >> job[i + 2] & job[i + 3]) + job[i + 4]]
                    else:
                        level = levels[source[3 * pixel + job[i + 2]]]
                    level >>= plane
                    low |= ((level & 15) * 0x204081 & 0x1010101) << job[i + 1]
                    high |= ((level >> 4 & 15) * 0x204081 & 0x1010101) << job[i + 1]
                i += 5
            i = job[10]
            to = at
            while i:
                target[to] = low ^ job[5]
                low = low >> 8 & 0xFFFFFF | high << 24
                high >>= 8
                to += stride
                i -= 1
            index += job[2]
            at += job[7]
            left -= 1


def kernel(planes: Planes, size: int) -> "Any":
    jobs = []
    for first, count, base, offset, lanes in planes.jobs():
        for plane in range(0, planes.depth, 8):
            job = [first * planes.groups, count, planes.groups, size, planes.pixels, base]
            job += [plane * planes.stride + first * planes.step + offset, planes.step]
            job += [planes.stride, plane, min(8, planes.depth - plane), 12 + 5 * len(lanes)]
            for group, colour, bit in lanes:
                job += (group, bit) + (FIELDS[colour] if size == 2 else (colour, 0, 0))
            jobs.append(array("I", job))
    return _Kernel(planes, size).run, jobs, None
