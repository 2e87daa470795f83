"""What every reader returns, how much of it we take on, and the choice of a part."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

from PIL import Image

from ..errors import UserError

MOST_PIXELS, MOST_FRAMES = 100_000_000, 10_000
MOST_WORK, MOST_VIDEO_WORK = 2_000_000_000, 20_000_000_000  # pixels times frames
_ROUNDING_MS = 0.9  # files round their times

_T = TypeVar("_T")
Frames = Iterator[tuple[Image.Image, float]]  # RGB or RGBA, each with its time in milliseconds


class Clip(NamedTuple):
    frames: Frames
    length: int | None  # in frames. A video's is an estimate, if it has one.
    plays: int  # 0 is for ever


@dataclass
class Part:
    """The part of an animation to take, in seconds, and the most frames a second.

    It notes what it has left out.
    """

    start: float | None = None
    seconds: float | None = None
    fps: float | None = None
    was_applied: bool = field(default=False, init=False)
    ended_early: bool = field(default=False, init=False)
    dropped_frames: bool = field(default=False, init=False)

    def select(
        self, frames: Iterable[tuple[_T, float]], now: float = 0
    ) -> Iterator[tuple[_T, float]]:
        """A frame that is left out gives its time to the one before. `now` is the first's start."""
        start = 1000 * (self.start or 0)
        end = start + 1000 * (self.seconds or math.inf)
        held: tuple[_T, float] | None = None
        held_slot, self.was_applied = -1, True
        for number, (frame, ms) in enumerate(frames):
            begins, now = max(now, start), now + ms
            self.ended_early = now > end + _ROUNDING_MS
            if self.start and now <= start + _ROUNDING_MS:
                continue
            if held and begins >= end - _ROUNDING_MS:
                break
            slot = int((begins - start + _ROUNDING_MS) * self.fps / 1000) if self.fps else number
            if held is None or slot > held_slot:
                if held:
                    yield held
                held, held_slot = (frame, 0), slot
            else:
                self.dropped_frames = True
            held = held[0], held[1] + min(now, end) - begins
        if held is None:
            raise UserError("--start is after the last frame. Give an earlier time.")
        yield held


def too_many_pixels(path: Path) -> UserError:
    return UserError(f"{path} has over {MOST_PIXELS // 10**6} megapixels. Scale it down first.")


def check_limits(path: Path, pixels: int, frames: int) -> None:
    if pixels > MOST_PIXELS:
        raise too_many_pixels(path)
    if frames > MOST_FRAMES:
        raise UserError(f"{path} has over {MOST_FRAMES:,} frames. Shorten it first.")
    if pixels * frames > MOST_WORK:
        raise UserError(
            f"{path} has {frames:,} frames of {pixels:,} pixels, and the limit on pixels times"
            f" frames is {MOST_WORK:,}. Scale it down or shorten it first."
        )
