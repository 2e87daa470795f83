"""The shift registers and the on/off chips, edge by edge, from their datasheets alone."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .core.wire import Wire

_LONG_AGO = -1e18
_SLACK = 1e-3  # ns, for rounding


def moved(time: float, since: float, ns: float) -> float:
    """Return when a thing last happened, after ns of rounds like the one since a time."""
    return time + ns if time > since - _SLACK else time


@dataclass(frozen=True)
class Breach:
    """A datasheet rule that the pins broke."""

    time_ns: float
    pin: str
    text: str

    def __str__(self) -> str:
        return f"at {self.time_ns / 1000:.3f} us, {self.pin}: {self.text}"


class Limits(NamedTuple):
    """Least times in ns, but sdo and le_sdo, which are worst delays."""

    sdo: int
    oe: int = 50
    pulse: int = 20
    setup: int = 3
    hold: int = 5
    le_setup: int = 5
    le_hold: int = 30
    le_sdo: int = 0


_PWM = Limits(40, setup=8, hold=8, le_setup=8, le_hold=8, le_sdo=50)
LIMITS = {  # at 5 V, and at 3.3 V
    "HX5020": (Limits(40), Limits(40)),
    "JXI5020": (Limits(35, oe=70), Limits(45, oe=100)),
    "TC5020HJ": (Limits(70), Limits(80)),
    "HX5042": (_PWM, _PWM),
}


class Shifter:
    """Parallel chains of equal length that share CLK and LE.

    Arrays are [lane, output], with output 16 * chip + n for OUTn.
    """

    def __init__(
        self, limits: Limits, count: int, data: Sequence[int], clk: int, le: int, sdo: int | None
    ) -> None:
        self.limits, self.count = limits, count
        self.breaches: list[Breach] = []
        self.data_mask = sum(1 << pin for pin in data)
        self.clk, self.le = 1 << clk, 1 << le
        self._lanes = np.array(data, dtype=np.int64)[:, None]
        self._sdo, self._sdo_level = sdo, -1
        self._period = max(40, limits.sdo + limits.setup if count > 1 else 0)
        self._half = max(limits.pulse, limits.setup, limits.hold, limits.le_setup)
        self._data_at = self._clk_at = self._rise_at = self._le_at = _LONG_AGO
        self.noise = np.random.default_rng(count)
        self.register: deque[int] = deque(maxlen=16 * count)  # the pins, as each clock found them
        self.wire = Wire()
        self.power_up(0)

    def power_up(self, now: float) -> None:
        """Chips power up holding anything."""
        self.register.extend(self.noise.integers(0, 1 << 62, 16 * self.count).tolist())

    def breach(self, now: float, pin: str, text: str) -> None:
        if len(self.breaches) < 100:
            self.breaches.append(Breach(now, pin, text))

    def short(self, now: float, pin: str, what: str, since: float, least: float) -> None:
        if now - since < least - _SLACK:
            self.breach(now, pin, f"{what} of {now - since:.1f} ns; the least is {least} ns")

    def bits(self) -> Any:
        samples = np.fromiter(reversed(self.register), np.int64, len(self.register))
        return samples >> self._lanes & 1

    def words(self) -> Any:
        """Return what each chip's shift register holds, as [lane, chip]."""
        return (self.bits().reshape(-1, self.count, 16) << np.arange(16)).sum(axis=2)

    def load(self, bits: Any) -> None:
        self.register.extend((bits << self._lanes).sum(axis=0)[::-1].tolist())

    def drive_sdo(self, when: float) -> None:
        pin = self._sdo
        level = self.register[0] >> int(self._lanes[0, 0]) & 1
        if pin is not None and level != self._sdo_level:
            self._sdo_level = level
            self.wire.at(when, lambda: self.wire.set(pin, level))

    def edge(self, now: float, levels: int, changed: int) -> None:
        limits = self.limits
        if changed & self.data_mask:
            if now - self._rise_at < limits.hold:
                self.short(now, "SDI", "hold", self._rise_at, limits.hold)
            self._data_at = now
        if changed & self.le:
            if not levels & self.le:
                self.short(now, "LE", "pulse", self._le_at, limits.pulse)
                self.short(now, "LE", "hold", self._rise_at, limits.le_hold)
            self._le_at = now
            self.latch_edge(now, bool(levels & self.le))
        if changed & self.clk:
            if now - self._clk_at < limits.pulse:
                self.short(now, "CLK", "pulse", self._clk_at, limits.pulse)
            self._clk_at = now
            if levels & self.clk:
                if now - self._data_at < limits.setup:
                    self.short(now, "SDI", "setup", self._data_at, limits.setup)
                if now - self._le_at < limits.le_setup:
                    self.short(now, "LE", "setup", self._le_at, limits.le_setup)
                if now - self._rise_at < self._period:
                    self.short(now, "CLK", "period", self._rise_at, self._period)
                self._rise_at = now
                self.register.append(levels)
                if self._sdo is not None:
                    self.drive_sdo(now + limits.sdo)
                if levels & self.le:
                    self.clock_under_latch()

    def keeps_up(self, low: float, high: float) -> bool:
        """Say whether a steady clock, with data that changes as it falls, breaks no rule."""
        return self._sdo is None and min(low, high) >= self._half and low + high >= self._period

    def rested(self, now: float, high: float) -> bool:
        """Say whether CLK and LE have been still for as long as such a clock is high."""
        return now - max(self._clk_at, self._le_at) >= high - _SLACK

    def skip(self, since: float, ns: float) -> None:
        """Move on by whole rounds, of which the last began at `since`."""
        self._data_at, self._clk_at, self._rise_at, self._le_at = (
            moved(time, since, ns)
            for time in (self._data_at, self._clk_at, self._rise_at, self._le_at)
        )

    def shift(self, now: float, samples: Sequence[int]) -> None:
        """Take many such clocks, with LE low. The last rose at `now`."""
        self.register.extend(samples)
        self._clk_at = self._rise_at = now

    def latch_edge(self, now: float, high: bool) -> None:
        raise NotImplementedError

    def clock_under_latch(self) -> None:
        raise NotImplementedError

    def reaches_outputs(self, levels: int, changed: int) -> bool:
        """Say whether an edge of LE, or one under it, may change what outputs() returns."""
        return True

    def outputs(self, start: float, end: float) -> Any:
        """Return each output's share of start..end spent on, with nothing changing between."""
        raise NotImplementedError

    def state(self) -> Any:
        """Return something equal whenever the future will be the same."""
        raise NotImplementedError


class OnOffChips(Shifter):
    """HX5020, JXI5020 and TC5020HJ."""

    def __init__(self, *args: Any, oe_buffers: bool, asleep: bool = False) -> None:
        """asleep: as an FM6126A, each chip is dark until its gain and its enable are written."""
        self._oe_buffers, self._asleep = oe_buffers, asleep
        self._oe_at = _LONG_AGO
        super().__init__(*args)

    def power_up(self, now: float) -> None:
        super().power_up(now)
        self._edges = 0
        self._registers = np.zeros((2, len(self._lanes), self.count), int) if self._asleep else None
        self._latch = self._driven = self.bits()

    def latch_edge(self, now: float, high: bool) -> None:
        if high:
            self._edges, self._latch = 0, self.bits()
        elif self._registers is not None and self._edges in (11, 12):
            self._registers[self._edges - 11] = self.words()

    def clock_under_latch(self) -> None:  # the latch is transparent
        self._edges, self._latch = self._edges + 1, self.bits()

    def enable_edge(self, now: float, enabled: bool) -> None:
        self.short(now, "OE", "pulse", self._oe_at, self.limits.oe)
        self._oe_at = now
        if enabled:
            self._driven = self._latch

    def skip(self, since: float, ns: float) -> None:
        super().skip(since, ns)
        self._oe_at = moved(self._oe_at, since, ns)

    def outputs(self, start: float, end: float) -> Any:
        outputs = self._driven if self._oe_buffers else self._latch
        if self._registers is None:
            return outputs
        gain, control = self._registers
        return outputs * ((gain & 0x07E0 != 0) & (control & 0x0040 != 0)).repeat(16, axis=1)

    def state(self) -> Any:
        return self._latch.tobytes(), self.bits().tobytes()
