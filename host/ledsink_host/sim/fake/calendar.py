"""A board's real-time clock. It knows no time zones, and starts at the host's local time."""

import calendar
import operator
import time
from collections.abc import Sequence

from ..core.clock import Clock


def seconds_of(date: Sequence[int]) -> int:
    """Return the seconds since 1970 of (year, month, day, hour, minute, second, ...).

    As on a board, a field that is out of its range carries into the next.
    """
    year, month, day, *rest = map(operator.index, date[:6])
    years, month = divmod(month - 1, 12)
    return calendar.timegm((year + years, month + 1, 1, *rest)) + 86400 * (day - 1)


def struct_time(seconds: float) -> time.struct_time:
    """Return CircuitPython's form of a time."""
    return time.struct_time((*time.gmtime(seconds)[:8], -1))


class Calendar:
    def __init__(self, clock: Clock) -> None:
        self._clock, self._start = clock, time.time()
        self._ahead: float = time.localtime(self._start).tm_gmtoff

    @property
    def utc(self) -> float:
        """What a time server would say."""
        return self._start + self._clock.now / 1e9

    @property
    def seconds(self) -> float:
        """Since 1970."""
        return self.utc + self._ahead

    @seconds.setter
    def seconds(self, value: float) -> None:
        self._ahead = value - self.utc

    @property
    def date(self) -> time.struct_time:
        return time.gmtime(self.seconds)
