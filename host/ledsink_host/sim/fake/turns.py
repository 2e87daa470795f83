"""A program's own threads. One runs at a time, so that all share the virtual clock."""

import threading
import traceback
from collections.abc import Callable
from contextlib import suppress

from ..core.clock import Clock

_TURN_NS = 1e6


class BoardThread(threading.Thread):
    """Each turn is an alarm of the clock, in which the main thread waits."""

    def __init__(self, clock: Clock, work: Callable[[], object]) -> None:
        super().__init__(daemon=True)
        self._clock, self._work = clock, work
        self._go, self._done = threading.Semaphore(0), threading.Semaphore(0)
        self._ending = self.ended = False
        self._turn_start = self._spent = 0.0
        self.start()
        clock.alarm(clock.now, self._take_turn)

    def run(self) -> None:
        try:
            with suppress(SystemExit):
                self._await_turn()
                self._work()
        except Exception:  # as on a board, the rest of the program goes on
            traceback.print_exc()
        finally:
            self.ended = True
            self._done.release()

    def _take_turn(self) -> None:
        if not self.ended:
            self._go.release()
            self._done.acquire()

    def _await_turn(self) -> None:
        self._go.acquire()
        self._turn_start, self._spent = self._clock.now, 0
        if self._ending:
            raise SystemExit

    def wait(self, ns: float) -> None:
        if self._ending:
            raise SystemExit
        self._clock.alarm(self._clock.now + self._spent + ns, self._take_turn)
        self._done.release()
        self._await_turn()

    def spend(self, ns: float) -> None:
        """Count its own work, which takes no time from the main thread."""
        self._spent += ns
        if self._ending or self._spent + self._clock.now - self._turn_start > _TURN_NS:
            self.wait(0 if self._spent > _TURN_NS else _TURN_NS)

    def end(self) -> None:
        """From the main thread: have it leave through its `finally` and `with`."""
        self._ending = True
        with self._clock.holding():
            self._take_turn()


def board_thread() -> BoardThread | None:
    thread = threading.current_thread()
    return thread if isinstance(thread, BoardThread) else None


def wait(clock: Clock, ns: float, woken: Callable[[], bool] | None = None) -> None:
    """Sleep, in whichever of the program's threads this is. With `woken`, it may end early."""
    if thread := board_thread():
        thread.wait(min(ns, _TURN_NS) if woken else ns)
    else:
        clock.idle(ns, woken)
