"""The HX5042, edge by edge, from its datasheet and its relatives'. Nothing is from the driver."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .chips import Shifter, moved

CYCLE, PERIOD = 65536, 1024  # GCLKs
_Ticks = float | NDArray[np.float64]  # a count of GCLKs: for all chips, or for each


class Run(NamedTuple):
    """Counted GCLKs of one length, and the levels that they showed."""

    first: int
    ticks: int
    ns: float  # of each
    values: NDArray[np.int64]
    start_ns: float


def _ticks_on(values: Any, ticks: Any) -> Any:
    """Count the lit GCLKs before `ticks`: 64 periods show the top ten bits, one adds the rest."""
    cycles, within = np.divmod(ticks, CYCLE)
    periods, phase = np.divmod(within, PERIOD)
    coarse, fine = values >> 6, values & 63
    spread = np.ceil(periods * fine / 64)
    width = coarse + np.ceil((periods + 1) * fine / 64) - spread
    return cycles * values + periods * coarse + spread + np.minimum(phase, width)


class PwmChips(Shifter):
    """HX5042. Where the sheet is vague, it takes what lights real MBI5042 chips; and beyond that
    the reading that is harder on a driver, so outputs change only on GCLK.
    """

    def __init__(self, *args: Any) -> None:
        self._ticks, self._ticks_at, self._gclk_ns = 0.0, 0.0, 0.0
        self._gclk_at = -math.inf
        self.tick_times: list[float] = []  # of counted GCLKs, since the light was last added up
        super().__init__(*args)

    def power_up(self, now: float) -> None:
        super().power_up(now)
        shape = len(self._lanes), self.count
        self.status = np.full(shape, 0x02B0)
        self.values = self.noise.integers(0, 65536, (*shape, 16))  # what the comparators hold
        self._buffers = self.values.copy()
        self._shown = self.values.copy()  # until _due
        self._due = np.zeros((*shape, 1))
        self._origin = np.full((*shape, 1), float(math.floor(self.ticks(now))))
        self._latched = 0  # words, since the last global latch
        self._edges, self._writable = 0, False

    def ticks(self, now: float) -> float:
        return self._ticks + ((now - self._ticks_at) / self._gclk_ns if self._gclk_ns else 0)

    def set_clock(self, now: float, period: float, high: float) -> None:
        running = 0 < high < period
        if running:
            self.short(now, "GCLK", "pulse", now - min(high, period - high), self.limits.pulse)
        self._ticks = self.ticks(now) if running else math.floor(self.ticks(now))
        self._ticks_at = now
        self._gclk_ns = period if running else 0

    def tick_edge(self, now: float, high: bool) -> None:
        """Take an edge of a GCLK that comes pulse by pulse."""
        if now - self._gclk_at < self.limits.pulse:
            self.short(now, "GCLK", "pulse", self._gclk_at, self.limits.pulse)
        self._gclk_at = now
        if high:
            self._ticks += 1
            self.tick_times.append(now)

    def runs(self, start: float, end: float) -> list[Run]:
        """Cut start..end at each of tick_times, and join neighbours that are alike."""
        times = [start, *self.tick_times, end]
        lengths = np.diff(times)
        first = int(self._ticks) - len(self.tick_times)
        cuts = {0, len(lengths), *(np.flatnonzero(np.abs(np.diff(lengths)) > 1e-3) + 1).tolist()}
        cuts |= {int(due) - first for due in np.unique(self._due) if 0 < due - first < len(lengths)}
        return [
            Run(
                first + a,
                b - a,
                lengths[a],
                np.where(self._due <= first + a, self.values, self._shown),
                times[a],
            )
            for a, b in itertools.pairwise(sorted(cuts))
        ]

    def run_light(self, run: Run) -> NDArray[np.float64]:
        """Return each output's nanoseconds lit in a run."""
        lit = self._lit(run.values, run.first, run.first + run.ticks)
        return lit.reshape(len(lit), -1) * run.ns

    def lit_in_all(
        self,
        values: NDArray[np.int64],
        firsts: NDArray[np.float64],
        ticks: NDArray[np.float64],
        weights: NDArray[np.int64],
    ) -> NDArray[np.float64]:
        """Return each output's lit GCLKs in many spans of so many ticks, as a weighted sum."""
        lit = np.zeros(values.shape)
        for origin in np.unique(self._origin):
            among = np.broadcast_to(self._origin == origin, values.shape)
            levels, places = np.unique(values[among], return_inverse=True)  # each is done once
            edges = np.array([firsts, firsts + ticks])[:, :, None] - origin
            before, after = _ticks_on(levels, edges)
            lit[among] = (weights[:, None] * (after - before)).sum(axis=0)[places]
        return lit.reshape(len(lit), -1)

    def skip(self, since: float, ns: float) -> None:
        super().skip(since, ns)
        self._gclk_at = moved(self._gclk_at, since, ns)

    def skip_ticks(self, ticks: int) -> None:
        """Move on by so many counted GCLKs, after which all is as it is now but the counter."""
        self._ticks, self._due = self._ticks + ticks, self._due + ticks

    @property
    def free_running(self) -> bool:
        """Whether GCLK is a wave that is taken as a whole."""
        return bool(self._gclk_ns)

    @property
    def repeats(self) -> bool:
        """Whether GCLK is counted and new data never waits for the counter."""
        return not self._gclk_ns and bool((self.status & 0x0400).all())

    def clock_under_latch(self) -> None:
        self._edges += 1

    def latch_edge(self, now: float, high: bool) -> None:
        if high:
            self._edges = 0
            return
        command, writable = self._edges // 2, self._writable
        self._writable = command == 7
        words = self.words()
        if command == 0:
            self._buffers[:, :, 15 - self._latched % 16] = words
            self._latched += 1
        elif command == 1:
            self._global_latch(self.ticks(now), words)
        elif command == 2:
            self.load((self.status[:, :, None] >> np.arange(16) & 1).reshape(len(words), -1))
            self.drive_sdo(now + self.limits.le_sdo)
        elif command == 5 and writable:
            self.status = words
        elif command == 5:
            self.breach(now, "LE", "a status write without its enable, which the chip ignores")
        elif command == 6:
            self._origin[self.status & 0x0800 != 0] = self.ticks(now)
        elif command != 7:
            self.breach(now, "LE", f"{self._edges} CLK edges under LE name no command")

    def reaches_outputs(self, levels: int, changed: int) -> bool:
        return not levels & self.le and self._edges // 2 in (1, 6)  # global latch, counter reset

    def _global_latch(self, ticks: float, words: Any) -> None:
        if self._latched < 16:  # with bit F at 0, it brings the word that is missing
            with_data = self.status & 0x8000 == 0
            self._buffers[:, :, 15 - self._latched][with_data] = words[with_data]
        self._latched = 0
        self._shown = np.where(self._due <= ticks, self.values, self._shown)
        self.values = self._buffers.copy()
        period_end = self._origin + ((ticks - self._origin) // PERIOD + 1) * PERIOD
        self._due = np.where(self.status[:, :, None] & 0x0400, math.floor(ticks) + 1, period_end)

    def outputs(self, start: float, end: float) -> Any:
        first, last = self.ticks(start), self.ticks(end)
        if last - first < 1e-6:  # an instant, or GCLK has stopped and the outputs with it
            first = math.floor(first)
            last = first + 1
        if self._due.max() <= first:
            lit = self._lit(self.values, first, last)
        else:
            turn = np.clip(self._due, first, last)
            lit = self._lit(self._shown, first, turn) + self._lit(self.values, turn, last)
        return (lit / (last - first)).reshape(len(self.values), -1)

    def _lit(self, values: NDArray[np.int64], first: _Ticks, last: _Ticks) -> NDArray[np.float64]:
        """Count each output's lit GCLKs from one count to another."""
        if not values.any():
            return np.zeros(values.shape)
        before, after = _ticks_on(values, np.array([first - self._origin, last - self._origin]))
        return after - before

    def gains(self) -> Any:
        step = 3 * (self.status >> 4 & 31) + 32
        return step / np.where(self.status & 0x0200, 65, 260)

    def state(self) -> Any:
        held = self.values, self._buffers, self.bits(), self.status
        return *(each.tobytes() for each in held), self._latched
