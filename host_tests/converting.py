"""Running `ledsink convert` in the working folder."""

from pathlib import Path

import numpy as np
from support import read_leds

from ledsink_host.cli import main

RED, GREEN, BLUE, BLACK, WHITE = [255, 0, 0], [0, 255, 0], [0, 0, 255], [0, 0, 0], [255] * 3


def convert(*arguments, size="2x1"):
    """Return (kind, plays, delays, frames)."""
    assert main(["convert", *arguments, "--size", size, "-o", "out.leds"]) == 0
    return read_leds("out.leds")


def shown(*arguments, size="2x1"):
    """Return the first frame."""
    return convert(*arguments, size=size)[3][0]


def colours(frame):
    return np.unique(np.reshape(frame, (-1, 3)), axis=0).tolist()


def refusal(capsys, *arguments):
    """Return the error, having checked that it is one line and that no file has changed."""
    Path("out.leds").write_text("old")
    before = {path: path.is_file() and path.read_bytes() for path in Path().iterdir()}
    capsys.readouterr()
    assert main(["convert", "-o", "out.leds", *arguments]) == 1
    assert {path: path.is_file() and path.read_bytes() for path in Path().iterdir()} == before
    (line,) = capsys.readouterr().err.splitlines()
    return line
