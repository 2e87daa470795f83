"""Pixels to bit planes by CircuitPython's C modules and a state machine. Twin: _plain.

A Python loop costs 6 us a pixel there, so each step takes a whole chunk (see _chunks.py): ulab puts
its pixels in wire order, bitmapfilter looks up five planes at a time, and a Picker makes the bytes
of each. ulab copies by adding to zeros, which is ten times quicker than its assignment, and works
in place so as not to wake the collector. _picks_setup.py puts the parts together.
"""

import gc

from bitmapfilter import lookup
from ulab import numpy

from ..port.circuitpython.picker import Picker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._types import Bytes, Callable, Iterator, Sequence, Target
    from ._contract import Chunk, Grid, Pick, Program

np: "Any" = numpy  # its stubs lack frombuffer
_SHORT = 40_000  # free bytes


def tidy() -> None:
    """Call this before making what lasts. On a short heap, garbage would spread it everywhere."""
    if getattr(gc, "mem_free", lambda: _SHORT)() < _SHORT:
        gc.collect()


def flat(buffer: object, size: int = 1) -> "Any":
    """Return a ulab array over a buffer, with items of one or two bytes."""
    return np.frombuffer(buffer, dtype=np.uint8 if size == 1 else np.uint16)


def view(items: "Any", rows: int, columns: int, grid: "Grid", step: int = 1, at: int = 0) -> "Any":
    """Return a view of a grid, whose place n is items[n * step + at]."""
    first, down, across = grid
    if rows > 1 or across < 0:
        from ._grids import grid_view

        return grid_view(items, rows, columns, first * step + at, down * step, across * step)
    first = first * step + at
    return items[first : first + (columns - 1) * across * step + 1 : across * step]


class Writer:
    """A bitmap of slots, and the way from it straight into the planes. Kernels share it."""

    picker = Picker

    def __init__(
        self, depth: int, stride: int, bitmap: "Any", chunks: "list[Chunk]", nibbles: "Program"
    ) -> None:
        self.depth, self.stride, self.chunks, self.nibbles = depth, stride, chunks, nibbles
        self.bitmap, self.words = bitmap, memoryview(bitmap).cast("I")

    def pick(
        self,
        program: "Program",
        outs: "dict[int, memoryview]",
        then: "Callable[[int], object]" = int,
    ) -> None:
        """For each shift and buffer in outs, fill the buffer from the slots; call then(shift)."""
        try:
            picker = self.picker(program[0])
            try:
                for shift in list(outs):
                    picker.pick(self.words, outs[shift], shift)
                    then(shift)
                    del outs[shift]
            finally:
                picker.close()
        except (RuntimeError, OSError):
            from ._picks_slow import finish

            finish(self, program, outs, then)

    def begin(self, target: "Target") -> None:
        """Prepare for a frame."""

    def write(self, picks: "Sequence[Pick]", low: int, target: "Target") -> None:
        """Write five planes of a chunk, from `low` up. The bitmap holds their bits."""
        program, _, blocks = picks[0]
        _, count, _, (at, _, _) = blocks[0]
        out, outs = memoryview(target), {}
        for plane in range(low, min(low + 5, self.depth)):
            start = plane * self.stride + at
            outs[plane - low] = out[start : start + count]
        self.pick(program, outs)


def _replay(answers: "Sequence[float]") -> "Iterator[float]":
    """Its send() answers lookup() several times quicker than a function that works things out."""
    yield 0
    for answer in answers:  # noqa: UP028 (an array has no send)
        yield answer


class Rgb565Kernel:
    _source: "Bytes | None" = None

    def __init__(self, writer: Writer, answers: "Sequence[Sequence[float]]") -> None:
        """answers: for each five planes, what lookup() must be told."""
        self._writer, self._answers, self._slots = writer, answers, flat(writer.bitmap, 2)

    def _view(self, source: "Bytes") -> None:
        """Keep a view of the slots and one of the pixels, for each block of each chunk."""
        pixels = flat(source, 2)
        self._source, self._views = None, [[] for _ in self._writer.chunks]
        for views, (sources, _) in zip(self._views, self._writer.chunks):
            for group, blocks in enumerate(sources):
                for rows, n, slots, places in blocks if isinstance(blocks, list) else ():
                    tidy()
                    views.append(
                        (view(self._slots, rows, n, slots, 2, group), view(pixels, rows, n, places))
                    )
        self._source = source

    def _gather(self, chunk: int, again: bool) -> None:
        """Fill the bitmap. again: it last had the same chunk, which a look-up has spoilt."""
        self._writer.bitmap.fill(0)
        for slots, pixels in self._views[chunk]:
            slots += pixels

    def convert(self, source: "Bytes", target: "Target") -> None:
        writer = self._writer
        if source is not self._source:
            self._view(source)
        writer.begin(target)
        for chunk, (_, picks) in enumerate(writer.chunks):
            for i, answers in enumerate(self._answers):
                self._gather(chunk, i > 0)
                self._slots.byteswap(inplace=True)  # for bitmapfilter
                replay: Any = _replay(answers)
                next(replay)
                five = replay.send
                lookup(writer.bitmap, (five, replay.send, five), None)
                writer.write(picks, 5 * i, target)
