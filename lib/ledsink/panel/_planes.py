"""Pixels to bit planes: what must be done, cut into jobs for a kernel.

A plane holds one byte a clock, address after address, with one bit for each data line.
"""

import sys
from array import array

from .. import port
from .._core import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# For each colour of an RGB565 pixel: its shift, its mask, and where its levels start.
FIELDS = ((11, 31, 0), (5, 63, 64), (0, 31, 32))


def levels(depth: int, gamma: float, size: int, scale: float = 1) -> "array[int]":
    """Return the level on the wire for each value of a 2-byte or a 3-byte pixel's colours."""
    full = ((1 << depth) - 1) * scale
    tops = (31, 31, 63) if size == 2 else (255,)
    return array(
        "H", [int((v / top) ** gamma * full + 0.5) for top in tops for v in range(top + 1)]
    )


class Planes:
    """Converts frames. A job is (first position, positions, base, offset, lanes).

    The byte for a position in plane p lies at p * stride + position * step + offset. It is the
    base, with the bit of each lane (group, colour, bit) flipped if the level has bit p.
    """

    def __init__(self, panel: "Any", bits: "Any", bases: "Any", words: bool = False) -> None:
        """bits: each data line's bit in a clock's bytes. bases: each address's dark byte.

        With words, a position's planes lie together, highest first, as an HX5042 takes them.
        """
        wiring, layout = panel.wiring, panel.layout
        self.layout, self.groups = layout, layout.groups
        self.pixels = layout.width * layout.height
        self.depth, self._gamma, self._words = panel.depth, panel.gamma, words
        self.width = max(bits) // 8 + 1  # bytes a clock
        colours = len(wiring.order)
        unit = self.width * (16 if words else 1)
        self.step = unit * (colours if wiring.interleaved else 1)
        self.span = layout.clocks + 7 & -8  # positions an address
        self.row = self.span * self.step
        self.stride = self.width if words else layout.scan * self.row
        self.lanes: dict[int, list[Any]] = {}  # by offset
        for group in range(wiring.groups):
            for i in range(colours):
                bit = bits[group if wiring.interleaved else group * colours + i]
                used = self.lanes.setdefault(bit // 8 + i * unit * bool(wiring.interleaved), [])
                if group < layout.groups:
                    used.append((group, "RGB".index(wiring.order[i]), bit % 8))
        self.bases = bytes(bases)
        self.rescale(1)

    def jobs(self) -> "Any":
        """Yield a job for each offset; and for each address, if their bases differ."""
        span, bases = self.span, self.bases
        if min(bases) == max(bases):
            span, bases = span * len(bases), bases[:1]
        for i, base in enumerate(bases):
            for offset, lanes in self.lanes.items():
                yield i * span, span, base, offset, lanes

    def rescale(self, scale: float) -> None:
        """Multiply every level from here on."""
        self._scale = scale
        self._kernels: dict[int, Any] = {}

    def levels(self, size: int) -> "array[int]":
        table = levels(self.depth, self._gamma, size, self._scale)
        for i in range(len(table) if self._words else 0):
            table[i] = int("".join(reversed(f"{table[i]:016b}")), 2)
        return table

    def convert(self, source: "Any", size: int, target: "Any") -> None:
        """Fill target from pixels of `size` bytes. A 2-byte source ends with a black pixel."""
        if size not in self._kernels:
            self._kernels[size] = self.kernel(size)
        run, jobs, _ = self._kernels[size]
        for job in jobs:
            run(source, target, job)

    def kernel(self, size: int) -> "Any":
        """Return the fastest run(source, target, job), its jobs, and the data that they use."""
        names: list[str] = []
        if sys.implementation.name == "micropython":
            names = ["thumb"] * (port.PIO and size == 2) + ["viper"]
        elif sys.implementation.name == "circuitpython":
            names = ["ulab"]
        for name in names:
            try:
                module = load("panel._planes_" + name)
            except (ImportError, SyntaxError, ValueError):  # this firmware cannot run it
                continue
            return module.kernel(self, size)
        return load("panel._planes_plain").kernel(self, size)
