"""For planes that a Picker cannot write as they stand: its bytes are added to dark ones."""

from ._picks import Writer, flat, view

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._types import Sequence, Target
    from . import Planes
    from ._contract import Chunk, Pick, Program


class Adder(Writer):
    def __init__(
        self, planes: "Planes", bitmap: "Any", chunks: "list[Chunk]", nibbles: "Program"
    ) -> None:
        super().__init__(planes.depth, planes.stride, bitmap, chunks, nibbles)
        self._picked = memoryview(bytearray(len(self.words)))
        self._dark: list[bytes] = []
        for address in range(planes.layout.scan):
            row = planes.dark(address)
            self._dark.append(self._dark[-1] if row in self._dark[-1:] else row)  # to share it

    def begin(self, target: "Target") -> None:
        out, size = memoryview(target), 0
        for row in self._dark:
            out[size : size + len(row)][:] = row  # assigning to a part would move all after it
            size += len(row)
        for at in range(size, self.depth * self.stride, size):
            out[at : at + size][:] = out[:size]

    def write(self, picks: "Sequence[Pick]", low: int, target: "Target") -> None:
        for pick in picks:
            self._add(pick, low, flat(target))

    def _add(self, pick: "Pick", low: int, out: "Any") -> None:
        program, inverted, blocks = pick
        picked = flat(self._picked)
        parts = [
            (view(picked, rows, n, slots), rows, n, places) for rows, n, slots, places in blocks
        ]

        def add_plane(shift: int) -> None:
            for bits, rows, n, places in parts:
                plane = view(out, rows, n, places, 1, (low + shift) * self.stride)
                if inverted:
                    plane -= bits
                else:
                    plane += bits

        self.pick(program, {i: self._picked for i in range(min(5, self.depth - low))}, add_plane)
