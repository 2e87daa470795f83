"""Addresses for Python's buffers, in MicroPython's split heap.

The heap is a list of areas, each taken from one of ESP-IDF's regions. A buffer takes its room when
its address is first asked for, and counts as freed once nothing else refers to it.
"""

import sys
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import partial
from gc import collect  # the host's own: the simulator replaces the one in `gc`
from typing import Any

from ...core.buffers import offset_in_owner
from .variants import Memory

PSRAM_BYTES = 2 << 20
_BLOCK = 16
_INTERNAL_FIRST = 8192  # malloc prefers PSRAM for anything larger


class _Span:
    """Memory that is handed out first fit."""

    def __init__(self, address: int, size: int) -> None:
        self.address, self.size = address, size
        self.free = self.least_free = size
        self._gaps = [(address, address + size)]

    @property
    def largest(self) -> int:
        return max((end - start for start, end in self._gaps), default=0)

    def take(self, size: int) -> int | None:
        for i, (start, end) in enumerate(self._gaps):
            if end - start >= size:
                self._gaps[i : i + 1] = [(start + size, end)] * (end - start > size)
                self.free -= size
                self.least_free = min(self.least_free, self.free)
                return start
        return None

    def give(self, start: int, size: int) -> None:
        self.free += size
        gaps, end = self._gaps, start + size
        i = bisect_left(gaps, (start, end))
        if i < len(gaps) and gaps[i][0] == end:
            end = gaps.pop(i)[1]
        if i and gaps[i - 1][1] == start:
            i -= 1
            start = gaps.pop(i)[0]
        gaps.insert(i, (start, end))


class _Area(_Span):
    """Part of the Python heap. The collector's tables take three bits for each block."""

    def __init__(self, region: _Span, address: int, size: int) -> None:
        room = (size - 64) * 128 // 131 // _BLOCK * _BLOCK
        super().__init__(address + size - room, room)
        self.region, self.whole = region, (address, size)


class _Buffer:
    def __init__(self, owner: Any, area: _Area, address: int, room: int) -> None:
        self.owner, self.area, self.address, self.room = owner, area, address, room
        self.size = memoryview(owner).nbytes
        self.swept = False

    @property
    def freed(self) -> bool:
        """A bytearray cannot be weakly referred to. One that is resized has moved."""
        unused = sys.getrefcount(self.owner) <= 2  # this object's, and the call's
        return self.swept or unused or memoryview(self.owner).nbytes != self.size


class Heap:
    def __init__(self, memory: Memory, psram: bool, report: Callable[[str, str], None]) -> None:
        """report: takes who misused memory, and how."""
        self.memory, self.report = memory, report
        self.on_reuse: Callable[[range], None] = lambda addresses: None
        self._internal = [_Span(*heap) for heap in memory.heaps]
        self._external = [_Span(memory.psram, PSRAM_BYTES)] * psram
        self._areas: list[_Area] = []
        self._live: dict[int, _Buffer] = {}  # by id()
        self._buffers: list[_Buffer] = []  # by address, with freed ones until they are reused
        self._addresses: list[int] = []
        self._loans: list[tuple[_Span, int, int, Callable[[], bool]]] = []
        self._add_area(memory.first_area)

    def lend(self, size: int, over: Callable[[], bool]) -> None:
        """Take internal RAM for ESP-IDF, until over() says so."""
        for region in self._internal:
            if (address := region.take(size)) is not None:
                self._loans.append((region, address, size, over))
                return
        raise OSError("can't create thread")

    def regions(self, external: bool) -> list[tuple[int, int, int, int]]:
        """Return each ESP-IDF region's size, free bytes, largest free block and least free."""
        regions = self._external if external else self._internal
        return [(each.size, each.free, each.largest, each.least_free) for each in regions]

    def address(self, buffer: Any) -> int:
        view = memoryview(buffer)
        owner = view.obj
        known = self._live.get(id(owner))
        if known and known.freed:
            self._free(known)
            known = None
        known = known or self._allocate(owner)
        return known.address + offset_in_owner(view)

    def view(self, address: int, size: int, user: str | None = None) -> memoryview | None:
        """Return bytes that lie in one buffer. If it has been freed, the user is reported."""
        i = bisect_right(self._addresses, address)
        if not i:
            return None
        buffer = self._buffers[i - 1]
        start = address - buffer.address
        if start + size > buffer.size:
            return None
        if user and buffer.freed:
            self.report(user, f"used the buffer at 0x{buffer.address:08X}, which has been freed")
        view = memoryview(buffer.owner).cast("B")[start : start + size]
        return view if len(view) == size else None

    def copy(self) -> list[tuple[int, bool, bytes]]:
        """Return each buffer's address, whether it has been freed, and its bytes."""
        return [(each.address, each.freed, bytes(each.owner)) for each in self._buffers]

    def sweep(self, everything: bool = False) -> None:
        """Take back the room of freed buffers, and return empty areas to ESP-IDF."""
        for buffer in list(self._live.values()):
            if everything or buffer.freed:
                self._free(buffer)
        for loan in [loan for loan in self._loans if loan[3]()]:
            loan[0].give(*loan[1:3])
            self._loans.remove(loan)
        for area in self._areas[1:]:
            if area.free == area.size:
                area.region.give(*area.whole)
                self._areas.remove(area)

    def _free(self, buffer: _Buffer) -> None:
        del self._live[id(buffer.owner)]
        buffer.area.give(buffer.address, buffer.room)
        buffer.owner = bytearray(memoryview(buffer.owner))  # the bytes stay until they are reused
        buffer.swept = True

    def _allocate(self, owner: Any) -> _Buffer:
        size = memoryview(owner).nbytes
        room = max(1, -(-size // _BLOCK)) * _BLOCK
        grow = partial(self._grow, room)
        # A full collection of the host's heap is slow, so it comes last.
        for remedy in (lambda: None, self.sweep, grow, collect, self.sweep, grow):
            remedy()
            for area in self._areas:
                if (address := area.take(room)) is not None:
                    return self._place(_Buffer(owner, area, address, room))
        raise MemoryError(f"memory allocation failed, allocating {size} bytes")

    def _place(self, buffer: _Buffer) -> _Buffer:
        span = range(buffer.address, buffer.address + buffer.room)
        first, last = (bisect_left(self._addresses, at) for at in (span.start, span.stop))
        if first and self._addresses[first - 1] + self._buffers[first - 1].room > span.start:
            first -= 1
        if first < last:
            self.on_reuse(span)
        self._buffers[first:last], self._addresses[first:last] = [buffer], [buffer.address]
        self._live[id(buffer.owner)] = buffer
        return buffer

    def _grow(self, room: int) -> None:
        """Double the heap, or take the largest free block if that is less."""
        needed = -(-(room + max(2048, room * 13 // 512)) // _BLOCK) * _BLOCK
        largest = max(region.largest for region in self._external + self._internal)
        if largest >= needed:
            self._add_area(min(largest, max(needed, sum(area.whole[1] for area in self._areas))))

    def _add_area(self, size: int) -> None:
        small = size <= _INTERNAL_FIRST
        for region in self._internal * small + self._external + self._internal:
            if (address := region.take(size)) is not None:
                self._areas.append(_Area(region, address, size))
                return
