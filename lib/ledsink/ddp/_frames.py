"""The frame that is arriving, and the last one that was pushed."""

import gc
import sys
from io import BytesIO

_BOARD = sys.implementation.name != "cpython"


class Frames:
    """A slice allocates on a board. A stream copies as quickly, and does not."""

    def __init__(self, size: int) -> None:
        gc.collect()
        self.pushed = bytearray(size)
        self._arriving = BytesIO(self.pushed)  # a copy

    def write(self, at: int, data: bytearray, start: int, length: int) -> None:
        """Put part of data into the arriving frame."""
        self._arriving.seek(at)
        if _BOARD:
            self._arriving.write(data, start, length)  # type: ignore[call-arg]
        else:
            self._arriving.write(data[start : start + length])

    def push(self) -> None:
        """The arriving frame keeps its pixels too: a sender may send only those that change."""
        self._arriving.seek(0)
        self._arriving.readinto(self.pushed)
