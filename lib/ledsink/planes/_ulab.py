"""Pixels to bit planes by CircuitPython's C modules, on RP2 chips. Twin: _plain.

A Python loop costs 6 us a pixel there, so RGB565 takes none: slices put the pixels in wire
order, bitmapfilter looks up five planes at a time, and bitops turns levels into planes. ulab
only adds and multiplies in place, because its other operations allocate and so wake the collector.
"""

from array import array

from bitops import bit_transpose
from ulab import numpy

from .._core import allocate, const
from . import FIELDS, RGB565_SIZE, Planes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._types import Bytes, Callable, Ints, Iterator, Sequence, Target
    from ._contract import Lane

np: "Any" = numpy  # its stubs lack frombuffer
try:
    from bitmapfilter import lookup
    from displayio import Bitmap
except ImportError:  # early CircuitPython 9
    lookup = Bitmap = None

_CHUNK = const(1024)  # outputs at a time. A look-up costs 5 ms however few they are.


def _runs(pixels: "Ints") -> "Ints":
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


def _table(levels: "Ints", start: int, top: int, plane: int) -> "Callable[[float], float | None]":
    """Return a C-speed function that maps a colour to five bits of its level, left-aligned."""
    scale = (top + 1) // 32
    return {v / top: (levels[start + v] >> plane & 31) * scale / top for v in range(top + 1)}.get


def _bytes(buffer: object) -> "Any":
    """Return a ulab array over a buffer."""
    return np.frombuffer(buffer, dtype=np.uint8)


class UlabKernel:
    def __init__(self, planes: Planes, size: int) -> None:
        self._planes, self._size, self._levels = planes, size, planes.levels(size)
        self._bulk = size == RGB565_SIZE and lookup is not None
        self._none = planes.layout.width * planes.layout.height
        self._dark = b"".join([planes.dark(address) for address in range(planes.layout.scan)])
        self._batches = [
            (low, tuple(_table(self._levels, s, t, low) for _, t, s in FIELDS if self._bulk))
            for low in range(0, planes.depth, 5 if self._bulk else 8)
        ]
        self._strands, self._turned = allocate(8 * _CHUNK, 2)
        self._lines = [_bytes(self._strands)[i * _CHUNK : (i + 1) * _CHUNK] for i in range(8)]
        self._rows = [_bytes(self._turned)[i::8] for i in range(8)]
        self._backwards: Ints | None = None
        groups = planes.layout.groups
        if self._bulk and Bitmap:
            self._gathered = array("H", bytes(2 * _CHUNK * groups))
            self._bitmap: Any = Bitmap(_CHUNK, groups, 65536)
            self._words = np.frombuffer(self._bitmap, dtype=np.uint16)
            tops = _bytes(self._bitmap)[1::2]
            self._tops = [tops[i * _CHUNK : (i + 1) * _CHUNK] for i in range(groups)]
        self._chunks = list(self._cut())

    def _orders(self, turn: int) -> "Iterator[list[Ints]]":
        """Yield each group's pixel at each output, a chunk at a time. Other turns' get none."""
        planes, layout, wall = self._planes, self._planes.layout, self._planes.layout._wall()
        outputs = [planes.at(clock, turn) // planes.unit for clock in range(layout.clocks)]
        orders = [array("H") for _ in range(layout.groups)]
        for address in range(layout.scan):
            row = wall.row(address)
            for group, order in enumerate(orders):
                line = [self._none] * (planes.row // planes.unit)
                for output, pixel in zip(outputs, row[group :: layout.groups]):
                    line[output] = pixel
                order.extend(array("H", line))
            while len(orders[0]) >= (1 if address == layout.scan - 1 else _CHUNK):
                yield [order[:_CHUNK] for order in orders]
                orders = [order[_CHUNK:] for order in orders]

    def _cut(self) -> "Iterator[tuple[int, int, list[list[Lane]], list[Ints], bool]]":
        """Yield (first output, outputs, lanes, each group's pixels or runs, whether runs)."""
        for turn in range(self._planes.turns):
            lanes = self._planes.lanes(turn)
            for i, orders in enumerate(self._orders(turn)):
                runs, count = [_runs(order) for order in orders], len(orders[0])
                sliced = self._bulk and 3 * len(runs[0]) <= count  # else a loop beats the slices
                if sliced and min(min(each) for each in runs) < 0 and not self._backwards:
                    self._backwards = array("H", bytes(2 * self._none + 2))
                yield i * _CHUNK, count, lanes, runs if sliced else orders, sliced

    def convert(self, source: "Bytes", target: "Target") -> None:
        dark = self._dark
        planes = self._planes
        for at in range(0, max(len(dark), planes.depth * planes.stride), len(dark)):
            memoryview(target)[at : at + len(dark)] = dark
        if self._backwards:
            backwards = np.frombuffer(self._backwards, dtype=np.uint16)
            backwards *= 0
            backwards += np.frombuffer(source, dtype=np.uint16)[::-1]
        pixels = memoryview(source).cast("H") if self._size == RGB565_SIZE else source
        for first, count, lanes, orders, sliced in self._chunks:
            if self._bulk:
                self._gather(pixels, orders, sliced)
            self._add(pixels, target, first, count, lanes, orders)

    def _add(
        self,
        pixels: "Bytes",
        target: "Target",
        first: int,
        count: int,
        by_offset: "list[list[Lane]]",
        orders: "list[Ints]",
    ) -> None:
        """Add one chunk's bits to the dark planes."""
        planes, dark, out = self._planes, self._dark, _bytes(target)
        for low, tables in self._batches:
            for offset, lanes in enumerate(by_offset):
                self._clear()
                if tables:
                    self._look_up(tables, lanes)
                for group, colour, bit in () if tables else lanes:
                    self._fill(bit * _CHUNK, pixels, orders[group], colour, low)
                bit_transpose(self._strands, self._turned)
                top = low + (4 if tables else 7)  # the plane in bit 7, which comes out first
                for plane in range(low, min(top + 1, planes.depth) if lanes else 0):
                    row = self._rows[top - plane]
                    at = plane * planes.stride + first * planes.unit + offset
                    view = out[at : at + (count - 1) * planes.unit + 1 : planes.unit]
                    if dark[offset] >> lanes[0][2] & 1:  # the data is inverted
                        view -= row[:count]
                    else:
                        view += row if count == _CHUNK else row[:count]

    def _clear(self) -> None:
        strands = memoryview(self._strands)
        strands[:64] = bytes(64)
        for size in (64, 128, 256, 512, 1024, 2048, 4096):
            strands[size : 2 * size] = strands[:size]

    def _gather(self, pixels: "Bytes", orders: "list[Ints]", sliced: bool) -> None:
        gathered, backwards = memoryview(self._gathered), memoryview(self._backwards or b"")
        last = len(pixels) - 1
        for group, order in enumerate(orders):
            at = group * _CHUNK
            for pixel in () if sliced else order:
                gathered[at] = pixels[pixel]
                at += 1
            for i in range(0, len(order) if sliced else 0, 2):
                start, length = order[i], order[i + 1]
                if length > 0:
                    gathered[at : at + length] = pixels[start : start + length]
                else:
                    length, start = -length, last - start
                    gathered[at : at + length] = backwards[start : start + length]
                at += length
        np.frombuffer(self._gathered, dtype=np.uint16).byteswap(inplace=True)  # for bitmapfilter

    def _look_up(self, tables: "Sequence[object]", lanes: "list[Lane]") -> None:
        """Put five bits of each level at the top of its strand. Junk lies below them."""
        words = self._words
        memoryview(self._bitmap)[:] = memoryview(self._gathered)
        lookup(self._bitmap, tables)  # type: ignore[misc]
        words.byteswap(inplace=True)
        for wanted in range(3):
            if wanted:
                words *= 16 << wanted  # green, then blue, to the top
            for group, colour, bit in lanes:
                if colour == wanted:
                    self._lines[bit] += self._tops[group]

    def _fill(self, at: int, pixels: "Bytes", order: "Ints", colour: int, low: int) -> None:
        """Fill a strand with eight bits of each level, a pixel at a time."""
        strands, levels, none = self._strands, self._levels, self._none
        if self._size != RGB565_SIZE:
            for pixel in order:
                strands[at] = (
                    0 if pixel == none else levels[pixels[3 * pixel + colour]] >> low & 255
                )
                at += 1
        else:
            shift, mask, start = FIELDS[colour]
            for pixel in order:
                strands[at] = levels[start + (pixels[pixel] >> shift & mask)] >> low & 255
                at += 1


kernel = UlabKernel
