"""What a command says while it works."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

_T = TypeVar("_T")
_SECONDS_BETWEEN_REPORTS = 2


def warn(text: str) -> None:
    print(f"ledsink: warning: {text}", file=sys.stderr)


def with_progress(frames: Iterable[_T], total: int | None) -> Iterator[_T]:
    """Pass frames on, and report now and then how many have passed. A short run says nothing."""
    on_one_line, reported, last = sys.stderr.isatty(), False, time.monotonic()
    try:
        for done, frame in enumerate(frames, 1):
            yield frame
            if time.monotonic() - last >= _SECONDS_BETWEEN_REPORTS:
                report = f"Frame {done:,}" + (f" of {max(done, total):,}" if total else "")
                print(report, end="\r" if on_one_line else "\n", file=sys.stderr, flush=True)
                reported, last = True, time.monotonic()
    finally:
        if reported and on_one_line:
            print(file=sys.stderr)
