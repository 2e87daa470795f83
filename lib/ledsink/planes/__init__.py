"""Pixels to bit planes: what must be done, for a kernel to do. Nothing here is public.

A plane holds a byte or more a clock, address after address, with one bit for each data line.
"""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Callable, Ints, Sequence, Target
    from ..layout import Layout
    from ._contract import Kernel, Lane, Sweep
    from ._picks import Writer

RGB565_SIZE, RGB888_SIZE = 2, 3  # the sizes of a source's pixels, in bytes
# For each colour of an RGB565 pixel: its shift, its mask, and where its levels start.
FIELDS = ((11, 31, 0), (5, 63, 64), (0, 31, 32))


def levels(depth: int, gamma: float, size: int, scale: float = 1) -> "Ints":
    """Return the level on the wire for each value of a pixel's colours."""
    full = ((1 << depth) - 1) * scale
    tops = (31, 31, 63) if size == RGB565_SIZE else (255,)
    return array(
        "H", [int((v / top) ** gamma * full + 0.5) for top in tops for v in range(top + 1)]
    )


class Planes:
    """Converts frames.

    An output's byte in plane p lies at (p * stride + address * row + at() + offset) ^ swap. It is
    the base, with the bit of each lane (group, colour, bit) flipped if the level has bit p.
    """

    _sweeps: "list[Sweep] | None" = None
    shared: "Writer | None" = None  # CircuitPython's kernels keep one for every size and scale

    def __init__(
        self,
        layout: "Layout",
        depth: int,
        gamma: float,
        order: str,
        interleaved: int,
        bits: "Sequence[int]",
        bases: "Sequence[int]",
        words: bool = False,
        width: int = 1,
        swap: int = 0,
        header: bytes = b"",
        trailers: "Sequence[bytes]" = (),
    ) -> None:
        """bits: each data line's bit in a clock's bytes. bases: those bytes, dark, by address.

        interleaved: the outputs along a line before its colour changes; 0 if it never does.
        words: an output's planes lie together, highest first, and each chip's OUT15 before any
            OUT14, as an HX5042 takes them.
        width: the least bytes a clock; those past the last data line are left alone.
        swap: 2 if each pair of 16-bit words changes places, which only an ESP32's kernels do.
        header, trailers: what stays at the start of each row, and at the end of each address's.
            They are as long as whole outputs. clear() writes them, and a kernel need not.
        """
        self.layout, self.bases, self.order, self.bits = layout, bases, order, bits
        self.depth, self._gamma, self._words, self.swap = depth, gamma, words, swap
        self.width = max(width, max(bits) // 8 + 1)  # bytes a clock
        self.unit = self.width * (16 if words else 1)  # and an output
        self._run, self.turns = interleaved or 1, len(order) if interleaved else 1
        self.header, self.trailers = header, trailers
        used, kept = layout.clocks * self.turns, len(header) + len(trailers[0] if trailers else b"")
        self.spare = -(used + (0 if words else kept // self.unit)) % 8  # lead, to fill whole words
        self.outputs = self.spare + used
        self.row = kept + self.outputs * self.unit
        self.stride = self.width if words else layout.scan * self.row
        self.rescale(1)

    def at(self, clock: int, turn: int) -> int:
        """Return where, in its row, a pixel's output lies. An interleaved one has several turns."""
        run = self._run
        output = self.spare + (clock // run * self.turns + turn) * run + clock % run
        if self._words:
            output = output % 16 * (self.outputs // 16) + output // 16
        return len(self.header) + output * self.unit

    def dark(self, address: int) -> bytes:
        """Return a row with no pixel lit, before any swap."""
        width, trailer = self.width, self.trailers[address] if self.trailers else b""
        clock = (self.bases[address] & (1 << 8 * width) - 1).to_bytes(width, "little")
        return self.header + clock * (self.outputs * self.unit // width) + trailer

    def clear(self, target: "Target") -> None:
        """Make a buffer ready for convert()."""
        if self.header or self.trailers:
            size = self.layout.scan * self.row
            for address in range(self.layout.scan):
                row = self.dark(address)
                if self.swap:
                    row = bytes([row[i ^ self.swap] for i in range(len(row))])
                for at in range(address * self.row, max(size, self.depth * self.stride), size):
                    memoryview(target)[at : at + self.row][:] = row

    def lanes(self, turn: int) -> "list[list[Lane]]":
        """Return the lanes of a turn, for each offset in a clock's bytes."""
        lanes: list[list[Lane]] = [[] for _ in range(max(self.bits) // 8 + 1)]
        for line, bit in enumerate(self.bits):
            group, i = divmod(line * self.turns + turn, len(self.order))
            if group < self.layout.groups:
                lanes[bit // 8].append((group, "RGB".index(self.order[i]), bit % 8))
        return lanes

    def sweeps(self) -> "list[Sweep]":
        """Return the work, as the kernels in machine code take it."""
        if self._sweeps is None:
            from ._sweeps import cut

            self._sweeps = cut(self)
        return self._sweeps

    def rescale(self, scale: float) -> None:
        """Multiply every level from here on."""
        self._scale = scale
        self._kernels: dict[int, Kernel] = {}

    def levels(self, size: int) -> "Ints":
        table = levels(self.depth, self._gamma, size, self._scale)
        for i in range(len(table) if self._words else 0):
            table[i] = int("".join(reversed(f"{table[i]:016b}")), 2)
        return table

    def kernel(self, size: int) -> "Kernel":
        """Return the kernel for pixels of `size` bytes, which is made on first use."""
        if size not in self._kernels:
            from ._choice import fastest, slowest

            try:
                self._kernels[size] = fastest()(self, size)
            except MemoryError:
                if size == RGB565_SIZE:  # the panel is being built, and can try a lower depth
                    raise
                self._kernels[size] = slowest(self, size)
        return self._kernels[size]

    def convert(self, source: "Bytes", size: int, target: "Target") -> None:
        """Fill target from pixels of `size` bytes. An RGB565 source ends with a black pixel."""
        (self._kernels.get(size) or self.kernel(size)).convert(source, target)


class JobKernel:
    """A kernel that is machine code, called for each job. It keeps what the jobs point to."""

    def __init__(
        self, run: "Callable[[Bytes, Target, Ints], object]", jobs: "list[Ints]", data: object
    ) -> None:
        self._run, self._jobs, self._data = run, jobs, data

    def convert(self, source: "Bytes", target: "Target") -> None:
        for job in self._jobs:
            self._run(source, target, job)
