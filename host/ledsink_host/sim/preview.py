"""Makes a program that plays a picture file, so that it can be simulated like any other."""

import shutil
import struct
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ledsink import player

from .. import boardfiles
from ..errors import UserError

_SHORTEST_S, _LONGEST_S = 0.2, 10
_USUAL_WIDTH = 64  # scrolling text does not say how wide its panel is
_PROGRAM = """
from ledsink.player import Player
from panel_config import make_panel

with make_panel() as panel, Player(panel, "picture.leds") as player:
    player.play()
    while True:
        panel.sleep(1)
"""
_CONFIG = """
import starter
from ledsink import HX5020, Hub75, Layout, Panel

def make_panel():
    spare = [pin for pin in (10, 14, 15, 5) if pin not in starter.RGB + (starter.CLK,)]
    address = (starter.ADDRESS + (spare[0],))[:{lines}]
    wiring = Hub75(rgb=starter.RGB, address=address, clk=starter.CLK, le=starter.LE, oe=starter.OE)
    return Panel(HX5020, wiring, Layout({width}, {height}, scan={height} // 2).tile(1, {rows}))
"""


def is_picture(path: Path) -> bool:
    with open(path, "rb") as file:
        return path.suffix.lower() == ".leds" or file.read(5) == player.MAGIC + b"\x01"


def _measure(path: Path) -> tuple[int, int, float]:
    """Return the width and height that a picture needs, and the seconds of one play."""
    data, start = path.read_bytes(), struct.calcsize(player.HEADER)
    if not data.startswith(player.MAGIC):
        raise UserError(f"{path} is no ledsink picture. Make one with `ledsink convert`.")
    _, version, kind, width, height, _, frames = struct.unpack_from(player.HEADER, data + bytes(16))
    if version > player.VERSION:
        raise UserError(f"{path} has format {version}, which is too new. Update ledsink.")
    size = 4 + 2 * width * height
    if len(data) != start + frames * size or not width * height * frames:
        raise UserError(f"{path} is cut off or damaged. Convert it again.")
    ms = sum(struct.unpack_from("<I", data, at)[0] for at in range(start, len(data), size))
    seconds = ms / 1000 if frames > 1 else 0
    return max(width, _USUAL_WIDTH) if kind == player.STRIP else width, height, seconds


def _own_config(picture: Path) -> Path | None:
    starter = boardfiles.starters()["panel_config.py"]
    paths = (folder / "panel_config.py" for folder in (picture.parent, Path.cwd()))
    return next((each for each in paths if each.is_file() and each.read_bytes() != starter), None)


def _config_to_fit(width: int, height: int) -> str:
    tall = next(each for each in (8, 16, 32, 64) if each >= min(height, 64))
    lines, rows = tall.bit_length() - 2, -(-height // tall)
    return _CONFIG.format(width=width + -width % 16, height=tall, lines=lines, rows=rows)


@contextmanager
def program(picture: Path) -> Iterator[tuple[Path, float]]:
    """Yield the script, and the seconds to run it for. The user's own panel is used, if any."""
    width, height, seconds = _measure(picture)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(picture, folder / "picture.leds")
        if config := _own_config(picture):
            shutil.copy(config, folder)
        else:
            shutil.copy(boardfiles.HOME / "panel_config.py", folder / "starter.py")
            (folder / "panel_config.py").write_text(_config_to_fit(width, height))
        (folder / "preview.py").write_text(_PROGRAM)
        yield folder / "preview.py", min(max(seconds, _SHORTEST_S), _LONGEST_S)
