"""MicroPython's _thread, for a program."""

import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from ..fake import turns
from ..fake.chip import Chip

_RETRY_NS = 200_000


class Lock:
    def __init__(self) -> None:
        self._clock, self._locked = Chip.current.clock, False

    def acquire(self, wait: bool = True, timeout: float = -1) -> bool:
        """As on a board, the timeout is ignored."""
        while self._locked and wait:
            turns.wait(self._clock, _RETRY_NS)
        was, self._locked = self._locked, True
        return not was

    def release(self) -> None:
        if not self._locked:
            raise RuntimeError("release unlocked lock")
        self._locked = False

    def locked(self) -> bool:
        return self._locked

    __enter__ = acquire

    def __exit__(self, *exception: object) -> None:
        self.release()


class Threads:
    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self.started: list[turns.BoardThread] = []

    @property
    def running(self) -> bool:
        return any(not thread.ended for thread in self.started)

    def start(
        self,
        work: Callable[..., object],
        arguments: Sequence[object],
        named: Mapping[str, object] | None = None,
    ) -> int | None:
        if self._chip.is_rp2 and self.running:
            raise OSError("core1 in use: an RP2 runs one more thread, and no more.")
        self.started.append(
            turns.BoardThread(self._chip.clock, partial(work, *arguments, **named or {}))
        )
        return self.started[-1].ident

    def end(self) -> None:
        for thread in self.started:
            thread.end()

    def contents(self) -> dict[str, object]:
        return {
            "LockType": Lock,
            "allocate_lock": Lock,
            "exit": sys.exit,
            "get_ident": threading.get_ident,
            "stack_size": lambda size=0: 0,
            "start_new_thread": self.start,
        }
