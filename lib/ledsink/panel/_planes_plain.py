"""Pixels to bit planes in plain Python: the specification of the other kernels."""

from ._planes import FIELDS, Planes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Kernel:
    def __init__(self, planes: Planes, size: int) -> None:
        self._planes, self._size, self._levels = planes, size, planes.levels(size)

    def _level(self, source: "Any", pixel: int, colour: int) -> int:
        if pixel == self._planes.pixels:
            return 0
        if self._size == 3:
            return self._levels[source[3 * pixel + colour]]
        shift, mask, start = FIELDS[colour]
        return self._levels[start + ((source[2 * pixel] | source[2 * pixel + 1] << 8) >> shift & mask)]

    def run(self, source: "Any", target: "Any") -> None:
        planes = self._planes
        for first, count, base, offset, lanes in planes.jobs():
            for position in range(first, first + count):
                column = [base] * planes.depth
                for group, colour, bit in lanes:
                    level = self._level(source, planes.map[position * planes.groups + group], colour)
                    for plane in range(planes.depth if level else 0):
                        column[plane] ^= (level >> plane & 1) << bit
                for plane, byte in enumerate(column):
                    target[plane * planes.stride + position * planes.step + offset] = byte
