"""Layouts, against simulated panels that are wired without them."""

import numpy as np
import pytest
from support import (
    ENGINES,
    PINS,
    RGB,
    WIRINGS,
    answers,
    assert_levels,
    noise,
    on_wire,
    places,
    watch,
)

from ledsink import HX5020, Layout, Panel, Wiring
from ledsink.identify import identify
from ledsink_host import SimPanel, Simulator

HARD = ("dmd55-32x16-s2", "dmd59-104x52-s13")  # blocks out of order, and gaps in mid-line


def seen(layout, pixels, clocks, picture, way=ENGINES[0]):
    pins = PINS | {"data": RGB, "interleaved": layout.groups > 2}  # then a line is a group
    with Simulator(*way[:2]) as sim:
        leds = sim.attach(SimPanel("HX5020", pixels, clocks=clocks, **pins))
        panel = Panel(HX5020, Wiring(**pins), layout, engine=way[2], depth=3, gamma=1)
        panel.show_rgb888(np.ascontiguousarray(picture).tobytes())
        light = watch(sim, panel, leds)
        assert sim.breaches == []
        return light


@pytest.mark.parametrize("name", WIRINGS)
def test_every_real_wiring_is_identified_pasted_and_shown(name):
    (pixels, clocks), log = WIRINGS[name], []
    size = len(pixels[0]), len(pixels)
    literal = repr(identify(*size, answers(pixels, clocks, log)))
    assert len(log) <= (40 if name in HARD else 30)
    assert len(literal) < 120 or name in HARD
    picture = noise(*size)
    assert_levels(seen(eval(literal), pixels, clocks, picture), on_wire(picture, 3))
    layout = Layout.from_function(*size, lambda x, y: pixels[y][x], clocks)
    assert places(layout) == places(eval(literal)) == pixels
    for way in (ENGINES[2], ENGINES[-1]):
        assert_levels(seen(layout, pixels, clocks, picture, way), on_wire(picture, 3))


@pytest.mark.parametrize(
    "name, wiring",
    [
        ("stripe", "multiplexing-01-64x32"),
        ("stripe-top", "multiplexing-17-64x32"),
        ("checker", "multiplexing-02-32x32"),
        ("spiral", "multiplexing-03-32x32"),
        ("z4", "multiplexing-10-40x20"),
        ("z8", "multiplexing-08-32x16"),
        ("z8-top", "multiplexing-04-32x16"),
        ("p10", "p10-mono-32x16"),
        ("p10", "jxi5020-24x12"),
    ],
)
def test_names(name, wiring):
    pixels = WIRINGS[wiring][0]
    scan = 1 + max(place[1] for row in pixels for place in row)
    assert places(Layout.named(name, len(pixels[0]), len(pixels), scan=scan)) == pixels


# Each module's (column, row, upside down), from the far end of the chain to the board.
@pytest.mark.parametrize(
    "options, modules",
    [
        ({}, [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0)]),
        ({"serpentine": True}, [(1, 0, 1), (0, 0, 1), (0, 1, 0), (1, 1, 0)]),
        ({"serpentine": True, "upside_down": False}, [(1, 0, 0), (0, 0, 0), (0, 1, 0), (1, 1, 0)]),
        ({"upside_down": [1]}, [(0, 0, 0), (1, 0, 0), (0, 1, 1), (1, 1, 1)]),
        ({"start": "top right"}, [(0, 1, 0), (1, 1, 0), (0, 0, 0), (1, 0, 0)]),
        ({"start": "bottom left"}, [(1, 0, 1), (0, 0, 1), (1, 1, 1), (0, 1, 1)]),
        ({"start": "top left", "serpentine": True}, [(0, 1, 0), (1, 1, 0), (1, 0, 1), (0, 0, 1)]),
    ],
)
def test_walls(options, modules):
    module, clocks = WIRINGS["padded-40x16"]
    wall = np.zeros((32, 80, 3), int)
    for i, (column, row, turned) in enumerate(modules):
        wall[16 * row :, 40 * column :][:16, :40] = np.rot90(module, 2 * turned) + (
            0,
            0,
            i * clocks,
        )
    layout = Layout(40, 16, scan=8, clocks=48).tile(2, 2, **options)
    assert_levels(seen(layout, wall.tolist(), 4 * clocks, noise(80, 32)), on_wire(noise(80, 32), 3))


def test_parallel_chains_share_the_rows_or_else_the_columns():
    module = Layout(8, 4, scan=2)
    corners = [(0, 0), (8, 0), (0, 4), (8, 4)]
    wall = module.tile(2, 2, chains=2)
    assert [wall.place(*each) for each in corners] == [(0, 0, 0), (0, 0, 8), (2, 0, 0), (2, 0, 8)]
    row = module.tile(4, chains=2, start="top left")
    assert (row.groups, row.clocks) == (4, 16)
    assert [row.place(x, 3) for x in (7, 15, 23, 31)] == [
        (0, 0, 8),
        (0, 0, 0),
        (2, 0, 8),
        (2, 0, 0),
    ]


def test_walls_of_turned_walls():
    module, clocks = WIRINGS["dmd55-32x16-s2"]
    layout = Layout.from_function(32, 16, lambda x, y: module[y][x], clocks)
    pair = np.hstack([module, np.add(module, (0, 0, clocks))])
    upright = np.rot90(pair, 1)
    wanted = np.fliplr(np.hstack([upright, upright + (0, 0, 2 * clocks)]))
    wall = layout.tile(2).rotate(90).tile(2).mirror()
    assert np.array_equal(places(wall), wanted)
    assert_levels(seen(wall, wanted.tolist(), 4 * clocks, noise(32, 64)), on_wire(noise(32, 64), 3))


@pytest.mark.parametrize(
    "change, effect",
    [
        (lambda layout: layout.rotate(90), lambda picture: np.rot90(picture, -1)),
        (lambda layout: layout.rotate(180), lambda picture: np.rot90(picture, 2)),
        (lambda layout: layout.rotate(270), np.rot90),
        (lambda layout: layout.mirror(), np.fliplr),
        (lambda layout: layout.mirror(vertical=True), np.flipud),
    ],
)
def test_turns_and_mirrors(change, effect):
    layout = change(Layout(16, 8, scan=4))
    picture = noise(layout.width, layout.height)
    assert_levels(
        seen(layout, SimPanel.straight(16, 8, 4), 16, picture), on_wire(effect(picture), 3)
    )


@pytest.mark.parametrize(
    "code, words",
    [
        ("Layout.from_function(4, 2, lambda x, y: (0, y, x // 2))", r"\(0, 0\) and \(1, 0\)"),
        ("Layout.from_function(4, 2, lambda x, y: (0, y, x), 3)", r"\(3, 0\).*off the chain"),
        ("Layout.from_function(4, 2, lambda x, y: (0, y, x - 1))", r"\(0, 0\).*off the chain"),
        ("Layout.from_function(4, 2, lambda x, y: None)", r"\(0, 0\) is placed at None"),
        ("Layout.from_function(4, 2, lambda x, y: (64 * y, 0, x))", r"\(0, 1\).*off the chain"),
        ("Layout.from_function(4, 2, lambda x, y: (0, 32 * y, x))", r"\(0, 1\).*off the chain"),
        ("Layout.from_function(4, 2, lambda x, y: (0, y, x / 2))", r"placed at \(0, 0, 0\.0\)"),
        ("Layout(4, 2, scan=2, runs=((0, 0, 2), (1, 0, 2)))", r"\(1, 0\) has two places"),
        ("Layout(4, 2, scan=2, runs=((1, 0, 4),))", r"\(4, 0\) lies outside"),
        ("Layout(4, 2, scan=2, runs=((0, 0, 4),), clocks=3)", r"\(3, 0\) falls off the chain"),
        ("Layout(4, 2, scan=2, runs=((0, 0, 3),), shifts=((0, 0), (0, 1)))", r"\(3, 0\) has no"),
        ("Layout(4, 2, scan=2, runs=5)", "malformed"),
        ("Layout(4, 2, scan=2, runs=(0, 0, 4))", "malformed"),
        ("Layout(64, 32, scan=5)", "does not divide"),
        ("Layout(0, 32, scan=16)", "width=0"),
        ("Layout(8, 8, scan=4).rotate(45)", "degrees=45"),
        ("Layout(8, 8, scan=4).tile(3, chains=2)", "chains=2 divides neither"),
        ("Layout(8, 8, scan=4).tile(3, start='left')", "start='left'"),
        ("Layout.named('zig', 8, 8, scan=2)", "Use one of"),
    ],
)
def test_a_bad_layout_is_refused_by_pixel(code, words):
    with pytest.raises(ValueError, match=words):
        eval(code)
