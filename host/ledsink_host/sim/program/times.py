"""What a board's time module does differently from the host's, which already runs on the clock."""

import operator
import time
from collections.abc import Sequence

from ..fake.calendar import seconds_of, struct_time
from ..fake.chip import Chip


def _whole(value: int) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"can't convert {type(value).__name__} to int. Use int().") from None


def _seconds(chip: Chip) -> float:
    chip.clock.spend(chip.call_ns)
    return chip.calendar.seconds


def micropython(chip: Chip) -> dict[str, object]:
    start = chip.epoch

    def localtime(seconds: int | None = None, /) -> tuple[int, ...]:
        return tuple(time.gmtime(_seconds(chip) if seconds is None else start + _whole(seconds)))[
            :8
        ]

    def mktime(date: Sequence[int], /) -> int:
        if len(date) not in (8, 9):
            raise TypeError("mktime needs a tuple of length 8 or 9")
        return seconds_of(date) - start

    def sleep(seconds: float) -> None:
        time.sleep(max(0, seconds))

    return {
        "gmtime": localtime,
        "localtime": localtime,
        "mktime": mktime,
        "sleep": sleep,
        "sleep_ms": lambda ms: sleep(_whole(ms) / 1e3),
        "sleep_us": lambda us: sleep(_whole(us) / 1e6),
        "ticks_cpu": vars(time)["ticks_us"],
        "time": lambda: int(_seconds(chip)) - start,
        "time_ns": lambda: int(1e9 * (_seconds(chip) - start)),
    }


def circuitpython(chip: Chip) -> dict[str, object]:
    return {
        "localtime": lambda at=None, /: struct_time(_seconds(chip) if at is None else at),
        "mktime": seconds_of,
        "time": lambda: int(_seconds(chip)),
    }
