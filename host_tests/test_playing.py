"""The player and the ticker."""

import struct

import numpy as np
import pytest
from support import PINS, RGB, watch

from ledsink import HX5020, Hub75, Layout, Panel
from ledsink.player import Player
from ledsink.ticker import Ticker
from ledsink_host import Simulator


def leds_file(path, kind, width, height, plays, frames, version=1):
    """Write format 1 by hand: files that users hold must always open."""
    header = b"LEDS" + struct.pack("<BBHHHI", version, kind, width, height, plays, len(frames))
    body = (
        struct.pack("<I", ms) + struct.pack("<H", colour) * width * height for ms, colour in frames
    )
    path.write_bytes(header + b"".join(body))
    return path


@pytest.fixture(params=[("micropython", "pio"), ("circuitpython", "cpu")])
def rig(request):
    with Simulator(request.param[0]) as sim:
        wiring = Hub75(rgb=RGB, **PINS)
        yield sim, Panel(HX5020, wiring, Layout(16, 8, scan=4), depth=1, engine=request.param[1])


def test_frames_keep_their_times_and_play_as_often_as_the_file_says(rig, tmp_path):
    sim, panel = rig
    path = leds_file(tmp_path / "a.leds", 0, 16, 8, 2, [(100, 0xF800), (300, 0x001F)])
    with Player(panel, path) as player:
        player.play()
    red, green, blue = sim.devices[0].light().mean(axis=(0, 1))
    assert (green, blue / red) == (0, pytest.approx(3, rel=0.12))
    assert sim.seconds == pytest.approx(0.8, abs=0.06)


def test_a_small_picture_is_centred_and_a_strip_scrolls(rig, tmp_path):
    sim, panel = rig
    with Player(panel, leds_file(tmp_path / "a.leds", 0, 2, 2, 1, [(1, 0x07E0)])) as player:
        player.play()
    assert np.argwhere(watch(sim, panel, sim.devices[0])[:, :, 1]).tolist() == [
        [3, 7],
        [3, 8],
        [4, 7],
        [4, 8],
    ]
    path = leds_file(tmp_path / "b.leds", 1, 1, 8, 0, [(10, 0xF800), (10, 0), (10, 0)])
    with Player(panel, path, plays=2) as player:
        player.play()
    assert np.flatnonzero(watch(sim, panel, sim.devices[0]).any(axis=(0, 2))).tolist() == [10, 13]


def test_bad_files_are_refused(rig, tmp_path):
    panel, path = rig[1], tmp_path / "a.leds"
    data = leds_file(path, 0, 2, 2, 0, [(1, 1), (1, 1)]).read_bytes()
    for length in range(len(data)):
        path.write_bytes(data[:length])
        with pytest.raises(ValueError, match="cut off"):
            Player(panel, path)
    with pytest.raises(ValueError, match="Update ledsink"):
        Player(panel, leds_file(path, 0, 2, 2, 0, [(1, 1)], version=2))
    with pytest.raises(ValueError, match="--size 16x8"):
        Player(panel, leds_file(path, 0, 64, 32, 0, [(1, 1)]))
    with pytest.raises(ValueError, match="no ledsink picture"):
        Player(panel, __file__)


def test_the_ticker_moves_at_its_speed_and_never_waits(rig):
    sim, panel = rig
    ticker, start, longest = Ticker(panel, "|", speed=20), sim.seconds, 0
    while sim.seconds < start + 0.42:
        before = sim.seconds
        ticker.update()
        longest = max(longest, sim.seconds - before)
        sim.sleep(0.01)
    assert longest < 0.002
    assert np.flatnonzero(watch(sim, panel, sim.devices[0]).any(axis=(0, 2))).tolist() == [
        16 - 9 + 3
    ]
    with pytest.raises(ValueError, match="not one line"):
        ticker.text = "two\nlines"
