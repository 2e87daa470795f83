"""Pixels to bit planes by CircuitPython's C modules, on RP2 chips. Twin: _planes_plain.

A Python loop costs 6 us a pixel there, so RGB565 takes none: slices put the pixels in wire
order, bitmapfilter looks up five planes at a time, and bitops turns levels into planes.
"""

from array import array

from bitops import bit_transpose
from ulab import numpy as np

from .._core import const
from ._planes import FIELDS, Planes

try:
    from bitmapfilter import lookup
    from displayio import Bitmap
except ImportError:  # early CircuitPython 9
    lookup = None

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_CHUNK = const(1024)  # positions at a time, which bounds the RAM taken


def _runs(pixels: "Any") -> "array[int]":
    """Return the pixels as (start, length) pairs, where a negative length runs backwards."""
    runs = array("i")
    for pixel in pixels:
        if runs and runs[-1] > 0 and pixel == runs[-2] + runs[-1]:
            runs[-1] += 1
        elif runs and runs[-1] < 2 and pixel == runs[-2] - abs(runs[-1]):
            runs[-1] = -abs(runs[-1]) - 1
        else:
            runs.extend(array("i", (pixel, 1)))
    return runs


def _lookup_table(levels: "Any", start: int, top: int, plane: int) -> "Any":
    """Return a C-speed function that maps a colour to five bits of its level, left-aligned."""
    scale = (top + 1) // 32
    return {v / top: (levels[start + v] >> plane & 31) * scale / top for v in range(top + 1)}.get


class Kernel:
    def __init__(self, planes: Planes, size: int) -> None:
        self._planes, self._size, self._levels = planes, size, planes.levels(size)
        self._bulk = size == 2 and lookup is not None
        positions = planes.span * len(planes.bases)
        self._chunks = []
        self._reverses = False
        for first in range(0, positions, _CHUNK):
            count = min(_CHUNK, positions - first)
            bases = bytes(planes.bases[(first + i) // planes.span] for i in range(count))
            order = array(
                "H",
                (
                    planes.map[i]
                    for group in range(planes.groups)
                    for i in range(first * planes.groups + group, (first + count) * planes.groups, planes.groups)
                ),
            )
            runs = _runs(order)
            if self._bulk and 3 * len(runs) <= len(order):  # else a loop beats the slices
                order = None
                self._reverses = self._reverses or min(runs) < 0
            dark = np.frombuffer(bases, dtype=np.uint8) if max(bases) else None
            self._chunks.append((first, count, dark, order, None if order else runs))
        self._batches = [
            (plane, self._bulk and tuple(_lookup_table(self._levels, s, t, plane) for _, t, s in FIELDS))
            for plane in range(0, planes.depth, 5 if self._bulk else 8)
        ]
        most = min(_CHUNK, positions)
        self._strands, self._turned = bytearray(8 * most), bytearray(8 * most)
        if self._bulk:
            self._gathered = array("H", bytes(2 * most * planes.groups))
            self._bitmap = Bitmap(most, planes.groups, 65536)

    def run(self, source: "Any", target: "Any") -> None:
        planes = self._planes
        out = np.frombuffer(target, dtype=np.uint8)
        pixels = memoryview(source).cast("H") if self._size == 2 else source
        backwards = None
        if self._reverses:
            backwards = memoryview(np.frombuffer(source, dtype=np.uint16)[::-1].copy().tobytes()).cast("H")
        for first, count, dark, order, runs in self._chunks:
            if self._bulk:
                self._gather(pixels, backwards, order, runs)
            strands = np.frombuffer(self._strands, dtype=np.uint8, count=8 * count)
            turned = np.frombuffer(self._turned, dtype=np.uint8, count=8 * count)
            for low, tables in self._batches:
                colours = tables and self._look_up(tables)
                for offset, lanes in planes.lanes.items():
                    if len(planes.lanes) > 1 or len(self._chunks) > 1:
                        strands[:] = 0
                    for group, colour, bit in lanes:
                        start, end = group * count, (group + 1) * count
                        if colours:
                            values, byte = colours[colour]
                            strands[bit * count : (bit + 1) * count] = values[2 * start + byte : 2 * end : 2]
                        else:
                            self._fill(bit * count, pixels, memoryview(order)[start:end], colour, low)
                    bit_transpose(memoryview(self._strands)[: 8 * count], self._turned)
                    top = low + (4 if tables else 7)  # the plane in bit 7, which comes out first
                    for plane in range(low, min(top + 1, planes.depth)):
                        row = turned[top - plane :: 8]
                        at = plane * planes.stride + first * planes.step + offset
                        out[at : at + (count - 1) * planes.step + 1 : planes.step] = (
                            row if dark is None else np.bitwise_xor(row, dark)
                        )

    def _gather(self, pixels: "Any", backwards: "Any", order: "Any", runs: "Any") -> None:
        gathered = memoryview(self._gathered)
        at, last = 0, len(pixels) - 1
        if order:
            for pixel in order:
                gathered[at] = pixels[pixel]
                at += 1
        else:
            for i in range(0, len(runs), 2):
                start, length = runs[i], runs[i + 1]
                if length > 0:
                    gathered[at : at + length] = pixels[start : start + length]
                else:
                    length, start = -length, last - start
                    gathered[at : at + length] = backwards[start : start + length]
                at += length
        np.frombuffer(self._gathered, dtype=np.uint16).byteswap(inplace=True)  # for bitmapfilter

    def _look_up(self, tables: "Any") -> "Any":
        """Return, for each colour, bytes and which of each two has the five bits at its top."""
        memoryview(self._bitmap)[:] = memoryview(self._gathered)
        lookup(self._bitmap, tables)
        words = np.frombuffer(self._bitmap, dtype=np.uint16)
        words.byteswap(inplace=True)
        shifted = (words, 1), (np.right_shift(words, 3), 0), (np.left_shift(words, 3), 0)
        return [(np.frombuffer(each.tobytes(), dtype=np.uint8), byte) for each, byte in shifted]

    def _fill(self, at: int, pixels: "Any", order: "Any", colour: int, low: int) -> None:
        """Fill a strand with eight bits of each level, a pixel at a time."""
        strands, levels, none = self._strands, self._levels, self._planes.pixels
        if self._size == 3:
            for pixel in order:
                strands[at] = 0 if pixel == none else levels[pixels[3 * pixel + colour]] >> low & 255
                at += 1
        else:
            shift, mask, start = FIELDS[colour]
            for pixel in order:
                strands[at] = levels[start + (pixels[pixel] >> shift & mask)] >> low & 255
                at += 1
