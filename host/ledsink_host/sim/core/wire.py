"""Pins in virtual time. Fake runtimes and emulated firmware both drive one of these."""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Wire:
    """The level of every pin, as one integer, and the devices that watch them."""

    def __init__(self) -> None:
        self.now = 0.0  # ns
        self.levels = 0
        self.moves = 0  # it rises whenever drive() changes a level
        self.devices: list[Any] = []
        self.watchers: list[Callable[[float, int], None]] = []
        self.pulls: dict[int, int] = {}  # where a released pin goes; others keep their level
        self.recorders = 0  # while there are any, no time is skipped
        self.next_event = math.inf
        self._events: list[tuple[float, int, Callable[[], None]]] = []
        self._order = itertools.count()
        self._waves: dict[int, list[float]] = {}
        self._movable = -1  # all pins but those that are shorted

    def attach(self, device: Any) -> None:
        for pin, level in device.pulls.items():
            if pin not in self.pulls:
                self.pulls[pin] = level
                self.set(pin, level)
        self.recorders += device.record
        device.connect(self)
        self.devices.append(device)

    def drive(self, mask: int, values: int) -> None:
        changed = (self.levels ^ values) & mask & self._movable
        if changed:
            self.levels = levels = self.levels ^ changed
            self.moves += 1
            for device in self.devices:
                if changed & device.mask:
                    device.edge(self.now, levels, changed)
            for watcher in self.watchers:
                watcher(self.now, levels)

    def set(self, pin: int, level: Any) -> None:
        self.drive(1 << pin, -1 if level else 0)

    def get(self, pin: int) -> int:
        return self.levels >> pin & 1

    def short(self, pin: int, level: int | None) -> None:
        """Hold a pin at a level whatever drives it, or with None let it go."""
        self._movable |= 1 << pin
        if level is not None:
            self.set(pin, level)
            self._movable &= ~(1 << pin)

    @property
    def shorted(self) -> int:
        return ~self._movable

    def release(self, pin: int) -> None:
        self.stop_wave(pin)
        if pin in self.pulls:
            self.set(pin, self.pulls[pin])

    def at(self, time: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._events, (time, next(self._order), action))
        self.next_event = self._events[0][0]

    def run_to(self, time: float) -> None:
        while self.next_event <= time:
            due, _, action = heapq.heappop(self._events)
            self.next_event = self._events[0][0] if self._events else math.inf
            self.now = max(self.now, due)
            action()
        if time > self.now:
            self.now = time

    def clock_out(
        self, mask: int, words: NDArray[np.int64], clock: int, start: float, period: float
    ) -> None:
        """Drive one word a period, and invert the pins of `clock` halfway through each.

        While only clock and data move, and in time for the chips, devices take the words in bulk.
        """
        if not len(words):
            return
        mask &= self._movable
        clock &= mask
        levels: list[int] = words.tolist()
        shifting = [device for device in self.devices if device.mask & clock]
        firsts: Sequence[int] = range(len(levels))
        if not self.watchers and all(d.can_shift(clock, levels[0], period) for d in shifting):
            watched = 0
            for device in self.devices:
                watched |= device.controls if device in shifting else device.mask
            changes = np.flatnonzero((words[1:] ^ words[:-1]) & (watched & mask))
            firsts = [0, *(changes + 1).tolist()]

        def play(i: int) -> None:
            self.run_to(start + i * period)
            self.drive(mask, levels[i])
            self.run_to(start + (i + 0.5) * period)
            self.drive(mask, levels[i] ^ clock)

        for first, end in itertools.pairwise([*firsts, len(levels)]):
            play(first)
            if end == first + 1:
                continue
            last_edge = start + (end - 0.5) * period
            if self.next_event <= last_edge or any(d.latching(self.levels) for d in shifting):
                for i in range(first + 1, end):
                    play(i)
            else:
                others = self.levels & ~mask
                for device in shifting:
                    device.shift(last_edge, levels[first + 1 : end], mask, others)
                self.now, self.levels = last_edge, others | (levels[end - 1] ^ clock) & mask

    def wave(self, pin: int, period: float, high: float) -> None:
        """Put PWM on a pin. Like the hardware, a running wave changes when its period ends.

        A GCLK input takes the wave as a whole, because its edges are too many to play.
        """
        clocked = [device for device in self.devices if device.gclk == pin]
        for device in clocked:
            device.set_clock(self.now, period, high)
        running = pin in self._waves
        shape = self._waves.setdefault(pin, [])
        shape[:] = period, high

        def fall() -> None:
            if self._waves.get(pin) is shape:
                self.set(pin, 0)

        def rise() -> None:
            if self._waves.get(pin) is shape:
                self.set(pin, shape[1] > 0)
                if 0 < shape[1] < shape[0]:
                    self.at(self.now + shape[1], fall)
                self.at(self.now + shape[0], rise)

        if not running and not clocked and period >= 1000:
            rise()

    def stop_wave(self, pin: int) -> None:
        if self._waves.pop(pin, None):
            for device in self.devices:
                if device.gclk == pin:
                    device.set_clock(self.now, 0, 0)

    def spi_byte(
        self, start: float, byte: int, period: float, clk: int, mosi: int, miso: int | None
    ) -> list[int]:
        """Schedule one byte in mode 0. The list returned fills with the bits read."""
        seen: list[int] = []

        def low(bit: int) -> Callable[[], None]:
            return lambda: self.drive(1 << clk | 1 << mosi, bit << mosi)

        def high() -> None:
            seen.append(0 if miso is None else self.get(miso))
            self.set(clk, 1)

        for i in range(8):
            self.at(start + i * period, low(byte >> 7 - i & 1))
            self.at(start + (i + 0.5) * period, high)
        self.at(start + 8 * period, low(byte & 1))
        return seen
