"""Takes the frames of a run, and shows them or the run's progress in the terminal."""

import sys
from collections.abc import Sequence
from time import monotonic, sleep  # the real ones: the simulator replaces those in `time`

import numpy as np
from numpy.typing import NDArray

from . import render
from .stage import Stage
from .vcd import Trace

_QUIET_S = 2  # a run that is shorter shows no progress
_TERMINAL_S, _LOG_S = 0.2, 5  # between two reports of it


class Progress:
    def __init__(self, seconds: float) -> None:
        self._seconds, self._terminal = seconds, sys.stderr.isatty()
        self._due, self._shown = monotonic() + _QUIET_S, False

    def report(self, done: float) -> None:
        if monotonic() >= self._due:
            self._due = monotonic() + (_TERMINAL_S if self._terminal else _LOG_S)
            text = f"Simulated {done:.1f} of {self._seconds:g} s ({done / self._seconds:.0%})"
            print(text, end="\r" if self._terminal else "\n", file=sys.stderr, flush=True)
            self._shown = True

    def clear(self) -> None:
        if self._shown and self._terminal:
            print("\x1b[K", end="", file=sys.stderr, flush=True)


class Viewer:
    """Films so many seconds. If it is `live`, it plays each frame in the terminal."""

    def __init__(self, stage: Stage, seconds: float, live: bool, trace: bool) -> None:
        self.stage, self.film, self.live = stage, render.Film(stage), live
        self.trace = Trace(stage) if trace else None
        self.progress = Progress(seconds)
        self._seconds, self._taken = seconds, 0
        self._due, self._lines, self.lag = monotonic(), 0, 0.0

    def frame(self, ahead: float = 0) -> None:
        """End a frame. Those of a program that is cleaning up after its time are left out."""
        self._taken += 1
        done = self._taken * render.FRAME_S
        if done > self._seconds + 1.5 * render.FRAME_S and self.film.lit:
            return
        self.film.expose(ahead)
        if self.live:
            self.play(self.film.frames[-1:])
        else:
            self.progress.report(min(done, self._seconds))

    def play(self, frames: Sequence[NDArray[np.float32]]) -> None:
        for frame in frames:
            self.lag += max(0, monotonic() - self._due)
            sleep(max(0, self._due - monotonic()))
            self._due = monotonic() + render.FRAME_S
            text = render.text(frame, sys.stdout.encoding or "utf-8")
            print(f"\x1b[{self._lines}F" * bool(self._lines) + text, end="", flush=True)
            self._lines = text.count("\n")
