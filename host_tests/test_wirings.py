"""Plugs, colours, polarities and row drivers, on every engine."""

import itertools
import random

import numpy as np
import pytest
from support import ENGINES, assert_dark, assert_levels, noise, on_wire, refused, watch

from ledsink import HX5020, HX5042, Hub08, Hub12, Layout, Panel, Wiring
from ledsink_host import SimChain, SimPanel, Simulator

every_engine = pytest.mark.parametrize("runtime, board, engine", ENGINES)
CONTROL = {"clk": 10, "le": 12, "oe": 13}
ORDERS = ["".join(each) for each in itertools.permutations("RGB")]


def check(runtime, board, engine, hardware, wiring, scan, groups):
    height = scan * groups
    picture = noise(16, height, scan)
    with Simulator(runtime, board) as sim:
        leds = sim.attach(SimPanel("HX5020", SimPanel.straight(16, height, scan), **hardware))
        with Panel(
            HX5020, wiring, Layout(16, height, scan=scan), engine=engine, depth=3, gamma=1
        ) as panel:
            panel.show_rgb888(picture.tobytes())
            fitted = [colour in hardware["order"] for colour in "RGB"]
            assert_levels(watch(sim, panel, leds), on_wire(picture * fitted, 3))
        assert_dark(sim, leds)
        assert sim.breaches == []


@every_engine
@pytest.mark.parametrize("seed", range(18))
def test_random_wirings(runtime, board, engine, seed):
    dice = random.Random(seed)
    order = ORDERS[seed % 6][: 3 - seed // 6]
    interleaved, groups, lines = dice.random() < 0.3, dice.randint(1, 2), seed % 6
    pins = {
        "data": dice.sample(range(8), groups * (1 if interleaved else len(order))),
        "address": dice.sample(range(14, 22), lines),
        "order": order,
        "interleaved": interleaved,
        "data_on": dice.randint(0, 1),
        "oe_on": dice.randint(0, 1),
        "invert_rows": dice.random() < 0.5,
        **CONTROL,
    }
    scan = dice.randint(2**lines // 2 + 1, 2**lines)
    check(runtime, board, engine, pins, Wiring(**pins), scan, groups)


@every_engine
@pytest.mark.parametrize("invert_rows", [False, True])
@pytest.mark.parametrize(
    "rows, lines, scan",
    [("lines", 5, 5), ("sm5368", 3, 16), ("tc7558", 3, 10), ("sm5266", 3, 8), ("sm5266", 5, 32)],
)
def test_row_drivers(runtime, board, engine, rows, lines, scan, invert_rows):
    pins = {"data": (0, 1, 2), "address": range(14, 14 + lines), "order": "RGB", **CONTROL}
    pins |= {"rows": rows, "invert_rows": invert_rows}
    check(runtime, board, engine, pins, Wiring(**pins), scan, 1)


@every_engine
def test_the_plugs(runtime, board, engine):
    pins = {"data": (0, 1, 2, 3), "address": (6, 7, 8, 9), **CONTROL}
    check(runtime, board, engine, pins | {"order": "RG"}, Hub08(**pins), 16, 2)
    pins = {"address": (6, 7), **CONTROL}
    hardware = pins | {"data": (11,), "order": "R", "data_on": 0, "oe_on": 1}
    check(runtime, board, engine, hardware, Hub12(data=11, **pins), 4, 1)


@every_engine
@pytest.mark.parametrize("rows, address", [("sm5368", (14, None, 16)), ("sm5266", (14, 15, None))])
def test_a_row_line_that_is_tied_off(runtime, board, engine, rows, address):
    pins = {"data": (0, 1, 2), "address": address, "order": "RGB", "rows": rows, **CONTROL}
    check(runtime, board, engine, pins, Wiring(**pins), 8, 1)


@every_engine
@pytest.mark.parametrize("run, order", [(16, "GBR"), (4, "RG")])
def test_colours_in_blocks_on_one_line(runtime, board, engine, run, order):
    pins = {"data": (1,), "address": (14,), "order": order, "interleaved": run, **CONTROL}
    check(runtime, board, engine, pins, Wiring(**pins), 2, 1)


def test_blocks_lie_as_a_bare_chain_shows_them():
    pins = {"data": (1,), **CONTROL}
    with Simulator() as sim:
        bare = sim.attach(SimPanel("HX5020", SimPanel.straight(48, 1, 1), order="R", **pins))
        panel = Panel(HX5020, Wiring(order="GBR", interleaved=8, **pins), Layout(16, 1, scan=1))
        panel.pixel(2, 0, 0xF800)
        panel.pixel(9, 0, 0x07E0)
        panel.show()
        assert watch(sim, panel, bare)[0, :, 0].nonzero()[0].tolist() == [16 + 2, 24 + 1]
        with pytest.raises(ValueError, match="interleaved=5 does not divide"):
            Panel(HX5020, Wiring(interleaved=5, **pins), Layout(16, 1, scan=1))


@pytest.mark.parametrize(
    "runtime, board, engine", [*ENGINES, ("circuitpython", "ESP32-S3", "rgbmatrix")]
)
def test_chips_that_must_be_woken(runtime, board, engine):
    pins = {"data": (0, 1, 2, 3, 4, 5), "address": (14,), "order": "RGB", **CONTROL}
    check(runtime, board, engine, pins | {"wake": "fm6126a"}, Wiring(**pins, wake="fm6126a"), 2, 2)
    with pytest.raises(AssertionError):
        check(runtime, board, engine, pins | {"wake": "fm6126a"}, Wiring(**pins), 2, 2)


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
@pytest.mark.parametrize("engine", ["pio", "cpu"])
@pytest.mark.parametrize(
    "data, data_on",
    [(range(9), 1), (range(15), 0), (range(18), 1), ((0, 1, 2, 3, 4, 5, 20, 19, 18), 0)],
)
def test_many_data_lines(runtime, engine, data, data_on):
    address = (7, 8) if 20 in data else (20, 21)  # these lie among the data lines, or beyond
    pins = {"data": data, "address": address, "clk": 22, "le": 26, "oe": 27, "order": "RGB"}
    pins["data_on"] = data_on
    check(runtime, "RP2040", engine, pins, Wiring(**pins), 4, len(data) // 3)


def test_auto_falls_back_from_pio_and_says_why():
    pins = {"data": (0, 1, 20), "address": (14,), "order": "RGB", **CONTROL}
    with pytest.warns(UserWarning, match=r"engine='cpu'.*with \[13\] outside"):
        check("micropython", "RP2040", "auto", pins, Wiring(**pins), 2, 1)


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_two_parallel_chains_refresh_as_one_does(runtime):
    pins, module = (
        {"address": (16, 17, 18, 19), "clk": 20, "le": 21, "oe": 22},
        Layout(64, 32, scan=16),
    )
    with Simulator(runtime) as sim:
        with Panel(HX5020, Wiring(data=range(6), **pins), module, refresh_hz=3000) as one:
            rate = one.refresh_hz
        leds = sim.attach(SimPanel("HX5020", SimPanel.straight(64, 64, 16), data=range(12), **pins))
        wall = module.tile(1, 2, chains=2)
        two = Panel(HX5020, Wiring(data=range(12), **pins), wall, gamma=1, refresh_hz=3000)
        two.show_rgb888(noise(64, 64).tobytes())
        assert (two.engine, two.refresh_hz) == ("pio", rate)
        assert_levels(watch(sim, two, leds), on_wire(noise(64, 64), 8))
        assert leds.breaches == []


@every_engine
@pytest.mark.parametrize("seed", range(10))
def test_random_wirings_with_rows_in_the_chain(runtime, board, engine, seed):
    dice = random.Random(seed)
    order, scan, groups = ORDERS[seed % 6][: 1 + seed % 3], dice.randint(2, 10), 1 + seed // 7
    interleaved = dice.choice([0, 1, 16])
    pins = {
        "data": dice.sample(range(10), groups * (1 if interleaved else len(order))),
        "order": order,
        "interleaved": interleaved,
        "data_on": dice.randint(0, 1),
        "invert_rows": dice.random() < 0.5,
        "rows": "chain",
        "row_outputs": dice.choice([None, 16]),
        **CONTROL,
    }
    check(runtime, board, engine, pins, Wiring(**pins), scan, groups)


@every_engine
@pytest.mark.parametrize("sdi", [3, 4], ids=["spi", "plain"])
def test_a_cube_lights_each_voxel_only_with_its_own_layer(runtime, board, engine, sdi):
    pins = {"clk": 2, "le": 5, "oe": 6}
    with Simulator(runtime, board) as sim:
        bare = sim.attach(SimChain("HX5020", 13, sdi=sdi, **pins, record=True))
        wiring = Wiring(data=sdi, interleaved=64, rows="chain", **pins)
        with Panel(HX5020, wiring, Layout(64, 8, scan=8), engine=engine, depth=2) as cube:
            for layer in range(8):
                cube.pixel(9 * layer, layer, 0xF800)
            cube.show()
            cube.sleep(0.02)
            bare.flashes.clear()
            cube.sleep(0.02)
            seen = {tuple(flash.outputs[0, :200].nonzero()[0]) for flash in bare.flashes}
        assert seen == {(layer, 199 - 9 * layer) for layer in range(8)}
        assert_dark(sim, bare)


@every_engine
def test_digits_with_rows_in_the_chain_are_wired_up_and_have_no_ghost(runtime, board, engine):
    pins = {"data": (11,), "order": "R", "rows": "chain", "row_outputs": 8, **CONTROL}
    for ghost_ns in (None, 900):
        with Simulator(runtime, board) as sim:
            if ghost_ns:
                sim.attach(
                    SimPanel("HX5020", SimPanel.straight(8, 4, 4), ghost_ns=ghost_ns, **pins)
                )
            layout = Layout(8, 4, scan=4)
            panel = Panel(HX5020, Wiring(**pins), layout, engine=engine, blanking_ns=1000)
            for digit in range(4):
                panel.pixel(2 * digit, digit, 0xFFFF)
            panel.show()
            lit = np.argwhere(watch(sim, panel, sim.devices[0])).tolist()
            assert (lit, sim.breaches) == ([[digit, 2 * digit, 0] for digit in range(4)], [])


@pytest.mark.parametrize(
    "chip, pins, words",
    [
        (HX5020, {"rows": "chain", "address": (14,)}, "no address lines"),
        (HX5020, {"rows": "chain", "row_outputs": 3}, "Use 4 or more"),
        (HX5020, {"row_outputs": 8}, "goes with rows='chain'"),
        (HX5042, {"rows": "chain", "gclk": 14}, "cannot hold a row on"),
        (HX5020, {"oe": None, "address": (14, 15, 16)}, "row decoder's enable"),
    ],
)
def test_rows_that_cannot_work_are_refused(chip, pins, words):
    with Simulator(autowire=False) as sim, refused(sim, ValueError, words):
        Panel(chip, Wiring(data=(0, 1, 2), **CONTROL | pins), Layout(16, 4, scan=4))
