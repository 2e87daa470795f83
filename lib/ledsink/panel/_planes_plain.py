"""Pixels to bit planes in plain Python: the specification of the other kernels."""

from ._planes import FIELDS, Planes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def kernel(planes: Planes, size: int) -> "Any":
    levels, table = planes.levels(size), planes.layout._map

    def level(source: "Any", pixel: int, colour: int) -> int:
        if pixel == planes.pixels:
            return 0
        if size == 3:
            return levels[source[3 * pixel + colour]]
        shift, mask, start = FIELDS[colour]
        return levels[start + ((source[2 * pixel] | source[2 * pixel + 1] << 8) >> shift & mask)]

    def run(source: "Any", target: "Any", job: "Any") -> None:
        first, count, base, offset, lanes = job
        for position in range(first, first + count):
            column = [base] * planes.depth
            for group, colour, bit in lanes:
                value = level(source, table[position * planes.groups + group], colour)
                for plane in range(planes.depth if value else 0):
                    column[plane] ^= (value >> plane & 1) << bit
            for plane, byte in enumerate(column):
                target[plane * planes.stride + position * planes.step + offset] = byte

    return run, list(planes.jobs()), None
