"""Addresses for Python's buffers, in SRAM or PSRAM. A buffer that has one is never freed."""

from bisect import bisect_right
from typing import Any

from ...core.buffers import offset_in_owner

PSRAM = range(0x11000000, 0x12000000)
SRAM = range(0x20000000, 0x30000000)  # all of its window: RAM has no limit here
_BLOCK = 16


class Memory:
    def __init__(self, psram: bool) -> None:
        self.heap = PSRAM if psram else SRAM
        self._free = self.heap.start
        self._known: dict[int, int] = {}  # by id()
        self._starts: list[int] = []
        self._views: list[memoryview] = []

    def address(self, buffer: Any) -> int:
        view = memoryview(buffer)
        if id(view.obj) not in self._known:
            whole = memoryview(view.obj).cast("B")
            if self._free + len(whole) not in self.heap:
                raise MemoryError(f"memory allocation failed, allocating {len(whole)} bytes")
            self._known[id(view.obj)] = self._free
            self._starts.append(self._free)
            self._views.append(whole)
            self._free += (len(whole) // _BLOCK + 1) * _BLOCK
        return self._known[id(view.obj)] + offset_in_owner(view)

    def view(self, address: int, size: int) -> memoryview:
        """Return bytes of the heap. There are fewer, or none, beyond a buffer's end."""
        i = bisect_right(self._starts, address) - 1
        if i < 0:
            return memoryview(bytearray())
        start = address - self._starts[i]
        return self._views[i][start : start + size]

    def copy(self) -> bytes:
        return b"".join(self._views)

    def read(self, address: int) -> int:
        return int.from_bytes(self.view(address, 4), "little")

    def write(self, address: int, value: int) -> None:
        view = self.view(address, 4)
        view[:] = value.to_bytes(4, "little")[: len(view)]
