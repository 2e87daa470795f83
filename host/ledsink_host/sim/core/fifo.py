"""A PIO FIFO. It stands in for rp2040py's, whose flags cost a call each, several times a word."""

import struct
from collections import deque


class Fifo:
    def __init__(self, size: int) -> None:
        self.size = size
        self.items: deque[int] = deque(maxlen=size)
        self.reset()

    def reset(self) -> None:
        self.items.clear()
        self.item_count, self.empty, self.full = 0, True, not self.size

    def push(self, word: int) -> None:
        if not self.full:
            self.items.append(word & 0xFFFFFFFF)
            self.item_count += 1
            self.empty, self.full = False, self.item_count == self.size

    def pull(self) -> int:
        if self.empty:
            return 0
        self.item_count -= 1
        self.empty, self.full = not self.item_count, False
        return self.items.popleft()

    def pass_through(self, data: bytes) -> bytes:
        """While full, pull a word and push one of these, for each of them. Return those pulled."""
        form = f"<{self.size}I"
        line = struct.pack(form, *self.items) + data
        self.items.extend(struct.unpack_from(form, line, len(data)))
        return line[: len(data)]
