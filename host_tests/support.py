"""What the tests share: real wirings, and ways to judge light."""

import json
import random
import struct
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from ledsink_host import SimPanel
from ledsink_host.boards.precompile import precompile
from ledsink_host.errors import UserError
from ledsink_host.firmware import image
from ledsink_host.firmware.pico import Pico
from ledsink_host.firmware.script import library_for

ROOT = Path(__file__).parents[1]
PINS = {"address": (6, 7, 8, 9), "clk": 11, "le": 12, "oe": 13}
RGB = (0, 1, 2, 3, 4, 5)
# Every way to refresh a panel: (runtime, board, engine).
ENGINES = [
    ("micropython", "RP2040", "pio"),
    ("circuitpython", "RP2040", "pio"),
    ("micropython", "RP2040", "cpu"),
    ("circuitpython", "RP2040", "cpu"),
    ("micropython", "ESP32-S2", "dma"),
    ("micropython", "ESP32-S3", "dma"),
]
# Those that need no CPU. PINS are flash pins on a classic ESP32, which has test_dma.py.
HARDWARE_ENGINES = [way for way in ENGINES if way[2] != "cpu"]
CLASSIC = {
    "data": (25, 26, 27, 14, 13, 4),
    "address": (18, 19, 32, 33),
    "clk": 21,
    "le": 22,
    "oe": 23,
}


def _wirings():
    """layouts.json holds each picture row as runs of (group, address, clock, length, step)."""
    for name, panel in json.loads((ROOT / "host_tests/layouts.json").read_text()).items():
        rows = [
            [(g, a, c + i * step) for g, a, c, length, step in row for i in range(length)]
            for row in panel["rows"]
        ]
        yield name, (rows, panel["clocks"])


WIRINGS = dict(_wirings())


def plain_panel(width=16, height=8, scan=4, chip="HX5020", **options):
    """A straight RGB panel on the Pico's default pins."""
    return SimPanel(
        chip, SimPanel.straight(width, height, scan), **{"data": RGB, **PINS, **options}
    )


def noise(width, height, seed=0):
    return np.random.default_rng(seed).integers(0, 256, (height, width, 3), np.uint8)


def on_wire(picture, depth, gamma=1):
    """The ideal level of each LED."""
    return np.floor((np.asarray(picture) / 255) ** gamma * (2**depth - 1) + 0.5)


def canvas(panel):
    """The canvas as [y, x, RGB] from 0 to 255."""
    return unpack565(panel.buffer, panel.width)


def unpack565(data, width):
    words = np.frombuffer(data, "<u2").reshape(-1, width, 1)
    return (words >> (11, 5, 0) & (31, 63, 31)) * 255 / (31, 63, 31)


def watch(sim, panel, leds):
    """Return each LED's share of time lit, once the last change has taken effect."""
    if panel.auto_refresh:
        sim.sleep(0.02)
        return sim.look(leds, 2 if leds.scan == 1 or leds.repeats else 3 / panel.refresh_hz)
    before, start = leds.light(), sim.seconds
    panel.refresh()
    return (leds.light() - before) / (sim.seconds - start) / 1e9


def one_hx5042_frame(pico, leds, seconds):
    """Return each LED's light in one whole frame. seconds: long enough for two."""
    pico.sleep(seconds)
    leds.record = True
    pico.sleep(seconds)
    leds.record, flashes = False, leds.flashes
    light = np.zeros((leds.scan, *flashes[-1].outputs.shape))
    turns = [i for i in range(1, len(flashes)) if flashes[i].row < flashes[i - 1].row]
    for start, end, row, outputs in flashes[turns[-2] : turns[-1]]:
        light[row] += outputs * (end - start)
    return leds._arrange(light)


def assert_levels(light, wanted, within=0.5):
    """The light must be the wanted levels times one factor."""
    assert light.max() > 0
    scale = (light * wanted).sum() / (wanted * wanted).sum()
    assert np.abs(light / scale - wanted).max() <= within
    assert not light[wanted == 0].any()


def assert_dark(sim, leds):
    assert leds.dark
    assert not sim.look(leds, 0.02).any()


@contextmanager
def refused(sim, error, words):
    """The block must raise, and move no pin."""
    moves = []
    sim.wire.watchers.append(lambda now, levels: moves.append(now))
    with pytest.raises(error, match=words):
        yield
    sim.wire.watchers.pop()
    assert not moves


@contextmanager
def commands(sim, clk, le):
    """Give a list that gathers, for each pulse of LE, the rising edges of CLK under it."""
    found, last = [], sim.wire.levels

    def note(now, levels):
        nonlocal last
        rose, last = levels & ~last, levels
        if rose >> le & 1:
            found.append(0)
        if found:
            found[-1] += rose >> clk & levels >> le & 1

    sim.wire.watchers.append(note)
    yield found
    sim.wire.watchers.remove(note)


def interrupted(sim, seed, longest, action):
    """Do something again and again until Ctrl-C comes, at a random instant."""
    sim.interrupt(random.Random(seed).uniform(0, longest))
    while True:
        action()


def lose_words(sim, machine, count=1):
    """Take words out of the FIFO of one of the running state machines."""
    running = [m for block in sim._chip.rp2.pio.blocks for m in block.machines if m.enabled]
    for _ in range(count):
        running[machine].tx_fifo.pull()


def read_leds(path):
    """Read a picture file as docs/pictures.md describes it: (kind, plays, delays, frames)."""
    data = Path(path).read_bytes()
    magic, version, kind, width, height, plays, count = struct.unpack_from("<4sBBHHHI", data)
    size = 4 + 2 * width * height
    assert (magic, version, len(data)) == (b"LEDS", 1, 16 + count * size)
    records = [data[at : at + size] for at in range(16, len(data), size)]
    delays = [int.from_bytes(record[:4], "little") for record in records]
    return kind, plays, delays, [unpack565(record[4:], width) for record in records]


def answers(pixels, clocks, log):
    """Return an ask() that answers as a panel does."""
    outputs = {
        (g, a, clocks - 1 - c): (x, y)
        for y, row in enumerate(pixels)
        for x, (g, a, c) in enumerate(row)
    }
    decoded = 1 << max(address for _, address, _ in outputs).bit_length()

    def ask(group, address, position):
        log.append((group, address, position))
        return outputs.get((group, address % decoded, position))

    return ask


def places(layout):
    return [[layout.place(x, y) for x in range(layout.width)] for y in range(layout.height)]


def image_of(runtime):
    """Return a runtime's firmware, or skip the test and say where to get it."""
    try:
        return image.find(runtime)
    except UserError as error:
        pytest.skip(str(error))


@cache
def _compiled_library(uf2):
    mpy = int(Pico(uf2, {}).exec("import sys; print(sys.implementation._mpy)"))
    return precompile(library_for("micropython"), mpy)


def boot(runtime, files=(), **options):
    """Return an emulated Pico that holds the library, as `deploy` leaves it."""
    uf2, library = image_of(runtime), library_for(runtime)
    if runtime == "micropython":  # compiling on the emulator is slow; the examples' test does that
        library = _compiled_library(uf2)
    pico = Pico(uf2, library | dict(files), **options)
    pico.exact = False
    return pico
