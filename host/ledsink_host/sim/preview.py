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
from ledsink import HX5020, Layout, Panel

def make_panel():
    tall = min({tall}, 2 << len(starter.ADDRESS))
    layout = Layout({width}, tall, scan=tall // 2).tile(1, -(-{height} // tall))
    return Panel(HX5020, starter.make_wiring(), layout)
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
    return _CONFIG.format(width=width + -width % 16, height=height, tall=tall)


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
            starter = boardfiles.starters()["panel_config.py"]
            (folder / "starter.py").write_bytes(starter.replace(b"LINES = 4", b"LINES = 5"))
            (folder / "panel_config.py").write_text(_config_to_fit(width, height))
        (folder / "preview.py").write_text(_PROGRAM)
        yield folder / "preview.py", min(max(seconds, _SHORTEST_S), _LONGEST_S)
