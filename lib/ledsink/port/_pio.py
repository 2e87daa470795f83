"""A PIO program and its clock, stated once for both runtimes."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

NO_ROOM = "PIO is full. Free state machines, program memory or DMA channels, or use the CPU."


class Program:
    """Code with autopull, and its pins: `count` OUT pins from `out`, one SET and one side-set."""

    read: "Any" = None  # the IN pin
    bytewise = False  # True: pull bytes, MSB first, and push back. False: pull words, LSB first.
    optional = False  # whether side-set is optional
    init: "Any" = ()  # instructions to run once, first

    def __init__(
        self, code: "Any", out: int, count: int, set: int, side: int, divider: int
    ) -> None:
        self.code = array("H", code)
        self.wrap = len(code) - 1
        self.out, self.count, self.set, self.side = out, count, set, side
        self.divider = divider


def cycles(system_hz: int, ns: int) -> int:
    """Return the system clocks that last ns or longer."""
    return -(-system_hz * ns // 1_000_000_000)


def clock(system_hz: int, hz: int, pulse_ns: int, least_low: int) -> "tuple[int, int, int]":
    """Return (divider, cycles low, cycles high) for the fastest clock that is hz or slower."""
    period = -(-system_hz // hz)
    divider = (period + 29) // 30
    period = -(-period // divider)
    high = max(period // 2, -(-cycles(system_hz, pulse_ns) // divider))
    return divider, max(period - high, high, least_low), high
