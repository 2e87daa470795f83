"""Virtual time for the fake runtimes: what the CPU spends, alarms, and time that is skipped."""

import heapq
import itertools
import math
import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from .repeats import Repeats
from .wire import Wire

_MOST_DEBT_NS = 50e6
_LEAST_SKIP_NS = 100_000  # with less room than this, no repeat is looked for


class Background(Protocol):
    """Hardware that moves pins with no help from the program: PIO, or an ESP32's DMA."""

    @property
    def running(self) -> bool: ...

    def run_to(self, time: float) -> None: ...

    def state(self) -> Hashable:
        """Return something equal whenever it will do the same from here on, if left alone."""

    def inputs(self) -> object:
        """Return something that changes when the program writes its registers or its memory."""

    def skip(self, ns: float) -> None:
        """Let time pass while it stands still."""


class Clock:
    """Python itself takes no time here. Pin writes, clock reads and sleeps do."""

    def __init__(self, wire: Wire) -> None:
        self.wire = wire
        self.background: Background | None = None
        self.held = 0  # above 0 in native code and in callbacks, where alarms must wait
        self._debt = 0.0
        self._alarm_due = self._due = math.inf  # the second is of a glance too
        self._alarms: list[tuple[float, int, Callable[[], None]]] = []
        self._order = itertools.count()
        self._end = 0.0
        self._repeats = Repeats(wire)
        self._left: object = None  # how all stood when the background was last seen to repeat
        self._glance: Callable[[float], object] = lambda ahead: None
        self._glance_due, self._glance_period = math.inf, 0.0

    @property
    def now(self) -> float:
        return self.wire.now + self._debt

    @contextmanager
    def holding(self) -> Iterator[None]:
        """Make alarms wait."""
        self.held += 1
        try:
            yield
        finally:
            self.held -= 1

    def alarm(self, time: float, action: Callable[[], None]) -> None:
        """Interrupt the program at a time."""
        heapq.heappush(self._alarms, (time, next(self._order), action))
        self._find_due()

    def every(self, period: float, action: Callable[[], Any], pure: bool) -> None:
        """Call an action for as long as it returns true. A pure one does nothing but move pins."""

        def tick(due: float) -> None:
            start = self.now
            if action():
                if pure and not (self.background and self.background.running):
                    due += self._skip_ticks((action, round(self.now - start)))
                self.alarm(due + period, lambda: tick(due + period))

        first = self.now + period
        self.alarm(first, lambda: tick(first))

    def glance(self, period: float, action: Callable[[float], object]) -> None:
        """Call an action each period, which only looks at the light. There is one such action.

        Its argument is how many ns the wire lags by, for Leds.light_after().
        """
        self._glance, self._glance_period = action, period
        self._glance_due = self.now + period
        self._find_due()

    def _find_due(self) -> None:
        self._alarm_due = self._alarms[0][0] if self._alarms else math.inf
        self._due = min(self._alarm_due, self._glance_due)

    def spend(self, ns: float) -> None:
        """Let time pass that moves no pin. The hardware catches up when it must."""
        self._debt = debt = self._debt + ns
        if debt > _MOST_DEBT_NS or self.wire.now + debt >= self._due:
            self.idle(0)

    def advance(self, ns: float) -> None:
        """Let time pass, and bring the hardware up to date, for a caller that may then alter it."""
        wire = self.wire
        end = wire.now + self._debt + ns
        if not self.background and end < wire.next_event and (self.held or end < self._due):
            wire.now, self._debt = end, 0  # most calls, between two edges from the CPU
            return
        self.idle(ns)
        if self._repeats.period:
            self._repeats.forget()

    def idle(self, ns: float) -> None:
        """As advance(), for a caller that only waits. A refresh known to repeat stays known."""
        wire = self.wire
        end = wire.now + self._debt + ns
        self._debt = 0
        if (self.held or end < self._due) and not self.background:
            wire.run_to(end)
            return
        tracer = sys.gettrace()
        sys.settrace(None)  # Simulator.run() counts the script's steps, which slows all else
        try:
            if self.held:
                self._run_to(end)
            else:
                self._end = end
                self._resume()
                self._ring(end)
                self._run_to(end)
                self._pause()
        finally:
            sys.settrace(tracer)

    def _standing(self) -> object:
        wire, background = self.wire, self.background
        return background and (wire.now, wire.moves, background.state(), background.inputs())

    def _pause(self) -> None:
        """Note how all stands, before the program runs."""
        if self._repeats.period:
            self._left = self._standing()
        else:
            self._repeats.forget()

    def _resume(self) -> None:
        """Keep a known repeat only if the program has touched nothing."""
        if not (self._repeats.period and self._left == self._standing()):
            self._repeats.forget()
        self._left = None

    def _ring(self, end: float) -> None:
        while self._due <= end:
            if self._due == self._glance_due:
                self._take_glance()
                continue
            self._run_to(self._due)
            action = heapq.heappop(self._alarms)[2]
            self._find_due()
            streaming = self.background and self.background.running
            if streaming:
                self._pause()
            with self.holding():
                action()
            if streaming or self.background and self.background.running:
                self._resume()

    def _take_glance(self) -> None:
        """While a refresh repeats, the light is known ahead, and the hardware can stay behind."""
        due, repeats = self._glance_due, self._repeats
        if not (repeats.holds_until(due) and repeats.covers_all):
            self._run_to(due)
        self._glance_due += self._glance_period
        self._find_due()
        with self.holding():
            self._glance(max(0, due - self.wire.now))

    def _run_to(self, time: float) -> None:
        if self.background and self._repeats.period and not self.held:
            self.background.skip(self._repeats.skip(time))
        (self.background or self.wire).run_to(max(time, self.wire.now))

    def dma_ended(self) -> None:
        """Skip ahead if the background has been here before."""
        if self.background and not self.held and not self._repeats.period and self._has_room:
            self._repeats.note(self.background.state())
            self.background.skip(self._repeats.skip(min(self._end, self._due)))

    def _skip_ticks(self, state: Hashable) -> float:
        """Skip ahead if a timer has been here before. Return the ns."""
        if not self._has_room:
            return 0
        self._repeats.note(state)
        ns = self._repeats.skip(min(self._end, self._due))
        if self._repeats.period:  # a timer's round can be repeated only from its own tick
            self._repeats.forget()
        return ns

    @property
    def _has_room(self) -> bool:
        room = min(self._end, self._alarm_due, self.wire.next_event) - self.wire.now
        return room >= _LEAST_SKIP_NS and not self.wire.recorders
