"""Tells pixel art from other pictures.

Art that was exported larger changes colour only along a few straight lines, at whatever multiple.
If those lines are no closer than the panel's LEDs, picking one pixel for each LED loses nothing.
Art at its own size has no such lines, and is known by its few colours.
"""

from enum import Enum

import numpy as np
from PIL import Image

_GRID_LINES = 8  # so many, evenly spaced, are no accident
_JPEG_NOISE = 40  # the most by which ringing changes brightness from one pixel to the next
_MOST_COLOURS = 32
_MOST_NOISY_PIXELS = 4_000_000


class Art(Enum):
    NONE = 0
    FITS = 1
    TOO_FINE = 2  # up to two of its pixels to an LED


def _lines(values: np.ndarray) -> np.ndarray:
    """The columns that differ from the one before."""
    return np.flatnonzero((values[:, 1:] != values[:, :-1]).any(axis=0)) + 1


def _lines_through_noise(values: np.ndarray) -> np.ndarray | None:
    """The same for brightness that JPEG has blurred, if such lines hold most of the change."""
    steps = np.abs(np.diff(values.astype(np.int16), axis=1))
    sharp = steps.max(axis=0, initial=0) > _JPEG_NOISE
    energy = np.square(steps, dtype=np.float32).sum(axis=0)
    lines = np.flatnonzero(sharp) + 1
    convincing = len(lines) >= _GRID_LINES and energy[sharp].sum() > 0.8 * energy.sum()
    return lines if convincing and np.diff(lines).min() >= 3 else None


def _no_closer_than(lines: np.ndarray, pitch: float) -> bool:
    """At a broken multiple, each line was rounded to a whole pixel."""
    lead = lines - pitch * np.arange(len(lines))
    return bool((np.maximum.accumulate(lead) - lead < 0.999).all())


def _along(lines: np.ndarray, length: int, step: float) -> Art:
    gaps = np.diff(lines)
    on_a_grid = len(lines) >= _GRID_LINES and np.median(gaps) <= gaps.min() + 1
    if not on_a_grid:  # a grid may be cropped or have a margin, but other edges are details
        lines = np.array([0, *lines, length])
    if _no_closer_than(lines, step):
        return Art.FITS
    if on_a_grid and _no_closer_than(lines, max(step / 2, min(step, 1.5))):
        return Art.TOO_FINE
    return Art.NONE


def _judge(lines: list[np.ndarray], size: tuple[int, int], steps: tuple[float, float]) -> Art:
    verdicts = set(map(_along, lines, size, steps))
    return next(each for each in (Art.NONE, Art.TOO_FINE, Art.FITS) if each in verdicts)


def detect(image: Image.Image, steps: tuple[float, float], noisy: bool) -> Art:
    """steps: the picture's pixels to an LED, across and down. noisy: allow for JPEG's marks."""
    # One row is enough to rule out most photographs, and is quick.
    middle = image.crop((0, image.height // 2, image.width, image.height // 2 + 1))
    verdict = Art.NONE
    if len(_lines(_words(middle))) <= 2 * image.width / min(steps[0], image.width) + 2:
        words = _words(image)
        verdict = _judge([_lines(words), _lines(words.T)], image.size, steps)
    if verdict is Art.NONE and max(steps) <= 2 and image.getcolors(_MOST_COLOURS):
        verdict = Art.TOO_FINE
    if verdict is Art.NONE and noisy and image.width * image.height <= _MOST_NOISY_PIXELS:
        grey = np.asarray(image.convert("L"))
        across, down = _lines_through_noise(grey), _lines_through_noise(grey.T)
        if across is not None and down is not None:
            verdict = _judge([across, down], image.size, steps)
    return verdict


def _words(image: Image.Image) -> np.ndarray:
    """An RGB picture, with one number a pixel."""
    return np.frombuffer(image.tobytes("raw", "RGBX"), np.uint32).reshape(image.height, -1)
