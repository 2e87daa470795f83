"""One round of a refresh that repeats, and the light that it gives over any later time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .pwm_chips import CYCLE, PwmChips, Run

Light = NDArray[np.float64]  # nanoseconds, as [row, lane, output]


class Flash(NamedTuple):
    """One span in which a row was lit, and its outputs as [lane, output]."""

    start_ns: float
    end_ns: float
    row: int
    outputs: NDArray[np.int64] | NDArray[np.float64]


class OnOffRound:
    """The flashes of on/off chips, from `start` for a period."""

    def __init__(
        self, flashes: Sequence[Flash], start: float, period: float, shape: tuple[int, ...]
    ) -> None:
        self.period, self._start, self._shape = period, start, shape
        self._offsets = np.array([flash.start_ns - start for flash in flashes])
        self._lengths = np.array([flash.end_ns - flash.start_ns for flash in flashes])
        self._in_row = np.arange(shape[0])[:, None] == [flash.row for flash in flashes]
        outputs = np.array([flash.outputs for flash in flashes], float)
        self._outputs = outputs.reshape(len(flashes), shape[1] * shape[2])

    def _lit_by(self, offset: float) -> NDArray[np.float64]:
        return np.clip(offset - self._offsets, 0, self._lengths)

    def light(self, now: float, times: int, rest: float = 0) -> Light:
        """Return the light from now on, in so many periods and `rest` ns of another."""
        first = (now - self._start) % self.period
        last = first + rest
        part = self._lit_by(last) - self._lit_by(first) + self._lit_by(last - self.period)
        ns = self._in_row * (times * self._lengths + part)
        # A matrix product would start threads, which cost far more than it does.
        return np.einsum("rf,fo->ro", ns, self._outputs).reshape(self._shape)


class PwmRound:
    """The runs of HX5042 chips. Each time round, their counter stands `ticks` further on."""

    def __init__(
        self,
        runs: Sequence[tuple[int, Run]],
        start: float,
        period: float,
        shape: tuple[int, ...],
        chips: PwmChips,
        ticks: int,
    ) -> None:
        """runs: each with its row."""
        self.period, self._start, self._shape = period, start, shape
        self._chips, self.ticks = chips, ticks
        self._runs = [(row, run) for row, run in runs if run.ns and run.values.any()]

    def light(self, now: float, times: int, rest: float = 0) -> Light:
        """Return the light from now on, in so many periods and `rest` ns of another."""
        done, first = divmod(now - self._start, self.period)
        more, last = divmod(first + rest, self.period)
        whole = times + int(more)
        # Take whole rounds, less the part of the first that is over, and with a part of the next.
        # Rounds that find the counter in one place count together.
        unlike = np.arange(min(whole, CYCLE // math.gcd(CYCLE, self.ticks)))
        weights = np.append((whole - 1 - unlike) // max(1, len(unlike)) + 1, (-1, 1))
        later = (done + np.append(unlike, (0, whole))) * self.ticks
        until = np.append(np.full(len(unlike), self.period), (first, last)) + self._start
        light = np.zeros(self._shape)
        for row, run in self._runs:
            ticks = np.clip((until - run.start_ns) / run.ns, 0, run.ticks)
            light[row] += run.ns * self._chips.lit_in_all(
                run.values, run.first + later, ticks, weights
            )
        return light
