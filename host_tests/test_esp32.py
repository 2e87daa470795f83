"""The ESP32 family: the register kernel, the timer, SPI, rgbmatrix and the pins."""

import runpy
import time

import numpy as np
import pytest
from support import ROOT, assert_dark, assert_levels, noise, on_wire, plain_panel, refused, watch

from ledsink import HX5020, BitBangBus, Hub12, Hub75, Layout, Panel, PIOBus
from ledsink_host import SimPanel, Simulator

LOW = {"data": (0, 1, 2, 3, 4, 5), "address": (6, 7), "clk": 8, "le": 9, "oe": 10}
HIGH = {"data": (33, 34, 35, 36, 37, 38), "address": (1, 39), "clk": 40, "le": 2, "oe": 41}
MIXED = {"data": (4, 32, 5, 33, 13, 14), "address": (18, 19), "clk": 21, "le": 22, "oe": 23}


def lit_panel(sim, pins, **options):
    leds = sim.attach(plain_panel(**pins))
    pins = dict(pins)
    panel = Panel(
        HX5020, Hub75(rgb=pins.pop("data"), **pins), Layout(16, 8, scan=4), gamma=1, **options
    )
    panel.show_rgb888(noise(16, 8).tobytes())
    return panel, leds


@pytest.mark.parametrize("speed", [0.5, 1, 4])
@pytest.mark.parametrize(
    "board, pins",
    [
        ("ESP32", MIXED),
        ("ESP32-S2", HIGH),
        ("ESP32-S3", HIGH),
        ("ESP32-C3", LOW),
        ("ESP32-C6", LOW),
    ],
)
def test_the_timer_shows_grey_levels_at_any_cpu_speed(board, pins, speed):
    with Simulator("micropython", board, cpu_speed=speed) as sim:
        panel, leds = lit_panel(sim, pins, refresh_hz=200)
        assert (panel.engine, panel.depth, panel.auto_refresh) == ("cpu", 4, True)
        light = watch(sim, panel, leds)
        assert_levels(light, on_wire(noise(16, 8), 4))
        assert panel.refresh_hz >= 200
        assert 0.6 < 4 * light.max() < 0.8
        panel.deinit()
        assert_dark(sim, leds)
        assert sim.breaches == []


def test_the_program_keeps_a_fifth_of_the_cpu():
    with Simulator("micropython", "ESP32-C3") as sim:
        lit_panel(sim, LOW)
        pin, start = __import__("machine").Pin(20, 1), time.ticks_us()
        for _ in range(5000):  # 20 ms of work
            pin.on()
        assert 0.2 <= 20_000 / time.ticks_diff(time.ticks_us(), start) < 0.28


def test_the_register_kernel_equals_its_plain_twin():
    rows = []
    for runtime in ("micropython", "circuitpython"):
        with Simulator(runtime, "ESP32") as sim:
            panel, leds = lit_panel(sim, MIXED, depth=3, auto_refresh=False)
            leds.record = True
            panel.refresh()
            rows.append([(flash.row, flash.outputs.tolist()) for flash in leds.flashes])
    assert len(rows[0]) == 12
    assert rows[0] == rows[1]


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_one_lane_goes_by_spi(runtime):
    pins = {"data": (23,), "address": (19, 21), "clk": 18, "le": 22, "oe": 4}
    with Simulator(runtime, "ESP32") as sim:
        leds = sim.attach(
            SimPanel("HX5020", SimPanel.straight(64, 4, 4), **pins, order="R", data_on=0, oe_on=1)
        )
        panel = Panel(HX5020, Hub12(**pins), Layout(64, 4, scan=4), gamma=1)
        panel.show_rgb888(noise(64, 4).tobytes())
        assert_levels(watch(sim, panel, leds), on_wire(noise(64, 4) * (1, 0, 0), 4))
        rises = []
        sim.wire.watchers.append(lambda now, levels: levels >> 18 & 1 and rises.append(now))
        panel.sleep(0.01)
        assert np.median(np.diff(rises)) == pytest.approx(50)  # 20 MHz
        panel.deinit()
        assert_dark(sim, leds)
        assert sim.breaches == []


def test_circuitpython_uses_rgbmatrix_with_any_layout():
    layout = Layout.named("spiral", 16, 8, scan=2)
    pixels = [[layout.place(x, y) for x in range(16)] for y in range(8)]
    with Simulator("circuitpython", "ESP32-S3") as sim:
        leds = sim.attach(SimPanel("HX5020", pixels, **LOW, order="GBR"))
        wiring = Hub75(rgb=LOW["data"], address=(6, 7), clk=8, le=9, oe=10, order="GBR")
        with Panel(HX5020, wiring, layout, depth=5) as panel:
            panel.show_rgb888(noise(16, 8).tobytes())
            assert panel.engine == "rgbmatrix"
            full = watch(sim, panel, leds)
            assert_levels(full, on_wire(noise(16, 8), 5, 2.2))
            panel.brightness = 0.5
            assert watch(sim, panel, leds).sum() / full.sum() == pytest.approx(0.5, abs=0.02)
        assert_dark(sim, leds)


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
@pytest.mark.parametrize(
    "board, pin, words",
    [
        ("ESP32", 6, "flash pin"),
        ("ESP32", 35, "input-only"),
        ("ESP32-S2", 46, "input-only"),
        ("ESP32-S3", 30, "flash pin"),
        ("ESP32-C3", 12, "flash pin"),
        ("ESP32-C6", 24, "flash pin"),
    ],
)
def test_unusable_pins_are_refused_by_name(runtime, board, pin, words):
    with Simulator(runtime, board) as sim:
        with refused(sim, ValueError, f"le={pin} is (a )?{words}"):
            BitBangBus(sdi=4, clk=5, le=pin)
        with refused(sim, ValueError, "Use SPIBus"):
            PIOBus(sdi=4, clk=5, le=2)


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
@pytest.mark.parametrize("board", ["RP2040", "ESP32", "ESP32-S2", "ESP32-S3"])
def test_the_starter_files_work_on_each_board(runtime, board, monkeypatch):
    monkeypatch.chdir(ROOT)
    with Simulator(runtime, board) as sim:
        config = runpy.run_path("panel_config.py")
        sim.run("boot.py")
        assert sim.wire.levels == 1 << config["OE"]
    with Simulator(runtime, board) as sim:
        sim.run("main.py", 0.12)
        assert sim.devices[0].light().max(axis=(0, 1)).all()
        assert_dark(sim, sim.devices[0])
        assert sim.breaches == []
