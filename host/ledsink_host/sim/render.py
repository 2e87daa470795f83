"""Light, as recorded from the pins, turned into pictures of LEDs."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter
from PIL.PngImagePlugin import PngInfo

from ..files import MARK, whole
from .stage import Stage

FRAME_S = 0.05
_SHIMMER = 0.06  # of an LED's light: at most 7 of the 255 levels that are drawn
_CHAIN_COLOUR = (1.0, 0.16, 0.02)


def _grid(device: Any, lit: Any) -> Any:
    """Return [y, x, RGB], where 1 is lit for all of its row's time. A chain has a chip a line."""
    lit = lit * device.scan * device.gains()
    if lit.ndim == 3:
        return lit
    across = 16 * max(1, round(device.count**0.5 / 3))
    return np.pad(lit, (0, -len(lit) % across)).reshape(-1, across, 1) * _CHAIN_COLOUR


def _stack(grids: Sequence[Any], height: int = 0, width: int = 0) -> Any:
    """Put grids one above another. Where there is no LED, the value is -1."""
    width = max([width] + [grid.shape[1] for grid in grids])
    padded = [
        np.pad(g, ((1, 0), (0, width - g.shape[1]), (0, 0)), constant_values=-1) for g in grids
    ]
    joined = np.concatenate(padded)[1:]
    return np.pad(joined, ((0, max(0, height - len(joined))), (0, 0), (0, 0)), constant_values=-1)


class Film:
    """Each frame is the light given since the one before."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self._since = stage, stage.wire.now
        self._before: dict[Any, Any] = {}
        self.frames: list[Any] = []

    def expose(self, ahead: float = 0) -> None:
        """End a frame, so many ns after the wire's time."""
        now = self._stage.wire.now + ahead
        lights = {device: device.light_after(ahead) for device in self._stage.devices}
        if lights and now > self._since:
            shares = {d: (lights[d] - self._before.get(d, 0)) / (now - self._since) for d in lights}
            self.frames.append(_stack([_grid(*each) for each in shares.items()]).astype(np.float32))
        self._before, self._since = lights, now

    @property
    def lit(self) -> list[int]:
        """The numbers of the frames that hold any light."""
        return [i for i, frame in enumerate(self.frames) if frame.max() > 0]

    def still(self) -> Any:
        """Return the last frame that was lit from start to end."""
        lit = self.lit[-2:] or [-1]
        return max(
            (self.frames[i] for i in reversed(lit)), key=lambda frame: round(float(frame.sum()), 1)
        )

    def save(self, path: Path) -> None:
        with whole(path, marked=True) as part:
            if path.suffix.lower() == ".png":
                notes = PngInfo()
                notes.add_text("Software", MARK)
                picture(self.still()).save(part, "PNG", pnginfo=notes)
                return
            size = np.max([frame.shape[:2] for frame in self.frames], axis=0)
            shots = _shots(
                [_stack([frame], *size) for frame in self.frames[(self.lit or [0])[0] :]]
            )
            first, *rest = (
                picture(frame).quantize(method=Image.Quantize.FASTOCTREE) for frame, _ in shots
            )
            times = [1000 * FRAME_S * count for _, count in shots]
            first.save(
                part,
                "GIF",
                save_all=True,
                append_images=rest,
                duration=times if rest else times[0],
                loop=0,
                comment=MARK,
            )


def _shots(frames: Sequence[NDArray[np.float32]]) -> list[tuple[NDArray[np.float32], int]]:
    """Return the frames that need drawing, each with how many it stands for.

    A frame holds no whole number of refreshes, so even a still picture shimmers a little.
    """
    shots = [(frames[0], 1)]
    for frame in frames[1:]:
        drawn, count = shots[-1]
        if np.allclose(frame, drawn, rtol=_SHIMMER, atol=0):
            shots[-1] = drawn, count + 1
        else:
            shots.append((frame, 1))
    return shots


def _as_seen(light: Any) -> Any:
    return (255 * light.clip(0, 1) ** (1 / 2.2) + 0.5).astype(np.uint8)


def picture(frame: Any) -> Image.Image:
    """Draw round LEDs on a black board, with a little glow."""
    pitch = max(4, min(32, 640 // max(frame.shape[:2])))
    offsets = (np.arange(pitch) + 0.5) / pitch - 0.5
    disc = ((0.40 - np.hypot(*np.meshgrid(offsets, offsets))) * pitch + 0.5).clip(0, 1)
    seen = np.pad(_as_seen(frame), ((1, 1), (1, 1), (0, 0)))
    fitted = np.pad(frame >= 0, ((1, 1), (1, 1), (0, 0)))
    lenses = np.kron(np.maximum(seen, 22 * fitted), disc[:, :, None])
    glow = Image.fromarray(seen).resize(lenses.shape[1::-1], Image.Resampling.NEAREST)
    glow = np.asarray(glow.filter(ImageFilter.GaussianBlur(pitch * 0.6)))
    return Image.fromarray(np.maximum(lenses, 0.35 * glow + 6).astype(np.uint8))


def text(frame: Any, encoding: str = "utf-8") -> str:
    """Return a frame for a true-colour terminal, two LEDs to a character if it has half blocks."""
    if not "\u2580".encode(encoding, "ignore"):
        cells = (
            "".join("\x1b[48;2;{};{};{}m  ".format(*led) for led in row)
            for row in _as_seen(frame).tolist()
        )
        return "".join(row + "\x1b[0m\n" for row in cells)
    seen = np.pad(_as_seen(frame), ((0, len(frame) % 2), (0, 0), (0, 0))).tolist()
    cell = "\x1b[38;2;{};{};{};48;2;{};{};{}m\u2580"
    return "".join(
        "".join(cell.format(*top, *bottom) for top, bottom in zip(*rows, strict=True)) + "\x1b[0m\n"
        for rows in zip(seen[::2], seen[1::2], strict=True)
    )
