"""Keeps time for animations, without drift and without blocking."""

import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import Callable

WRAP_MS = 1 << 29  # a board's own clocks wrap at a multiple of this
_MOST_LATE_MS = 100


def now_ms() -> int:
    ticks_ms = getattr(time, "ticks_ms", None)
    return ticks_ms() if ticks_ms else time.monotonic_ns() // 1_000_000


class Pace:
    def __init__(self) -> None:
        self._last = now_ms()
        self._left = 0.0

    def left_ms(self) -> float:
        """Return the time until the next step; 0 or less once it is due."""
        now = now_ms()
        self._left -= (now - self._last) % WRAP_MS
        self._last = now
        return self._left

    def wait(self, ms: float) -> None:
        """Make the next step due so long after the last was. A long stall is not made up."""
        self._left = (self._left if self._left > -_MOST_LATE_MS else 0) + ms


def repeat(action: "Callable[[], None]", seconds: float) -> None:
    """Call action() once or more, to end as near as can be to so many seconds from now."""
    pace, calls = Pace(), 0
    pace.wait(1000 * seconds)
    while True:
        action()
        calls += 1
        left = pace.left_ms()
        if 2 * calls * left <= 1000 * seconds - left:  # half a call's time, or less
            return
