"""Static and row-scanned panels of HX5042 chips."""

import numpy as np
import pytest
from support import (
    RGB,
    assert_dark,
    assert_levels,
    interrupted,
    noise,
    on_wire,
    plain_panel,
    refused,
    watch,
)

from ledsink import HX5042, Hub75, Layout, Panel
from ledsink_host import Simulator

STATIC = {"clk": 11, "le": 12, "gclk": 14, "oe": None, "address": ()}
SCANNED = [
    {"address": (6, 7), "oe": 13},
    {"address": (6, 7, 8, 9), "rows": "lines"},
    {"address": (6, 7, 8), "rows": "sm5368", "invert_rows": True},
]


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython", "blinka"])
def test_a_static_panel_has_16_bits_and_white_balance(runtime):
    with Simulator(runtime) as sim:
        leds = sim.attach(plain_panel(32, 2, 1, "HX5042", **STATIC))
        wiring = Hub75(rgb=RGB, **STATIC)
        with Panel(HX5042, wiring, Layout(32, 2, scan=1), gain=(1, 0.5, 1.231)) as panel:
            assert_dark(sim, leds)
            panel.show_rgb888(noise(32, 2).tobytes())
            sim.sleep(0.02)
            assert sim.look(leds, 500) * 65536 == pytest.approx(
                on_wire(noise(32, 2), 16, 2.2), abs=0.45
            )
            assert leds.gains()[1, 20] == pytest.approx((1, 0.5, 1.231), abs=0.01)
            panel.brightness = 0.25
            sim.sleep(0.02)
            assert sim.look(leds, 500) * 4 == pytest.approx((noise(32, 2) / 255) ** 2.2, abs=1e-4)
        assert_dark(sim, leds)
        assert sim.breaches == []


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
@pytest.mark.parametrize("rows", SCANNED)
def test_a_scanned_panel(runtime, rows):
    pins = STATIC | rows
    with Simulator(runtime) as sim:
        leds = sim.attach(plain_panel(16, 8, 4, "HX5042", **pins))
        panel = Panel(HX5042, Hub75(rgb=RGB, **pins), Layout(16, 8, scan=4), auto_refresh=False)
        panel.show_rgb888(noise(16, 8).tobytes())
        steps = 256 if runtime == "micropython" else 32  # plain pins keep no exact time
        assert_levels(watch(sim, panel, leds), on_wire(noise(16, 8), 16, 2.2), 65536 / steps)
        assert_dark(sim, leds)
        assert sim.breaches == []


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
@pytest.mark.parametrize("rows", [{}, *SCANNED])
def test_ctrl_c_at_any_instant_ends_dark(runtime, rows):
    pins, scan = STATIC | rows, 4 if rows else 1
    with Simulator(runtime) as sim:
        for seed in range(3):
            wiring, layout = Hub75(rgb=RGB, **pins), Layout(16, 2 * scan, scan=scan)
            with pytest.raises(KeyboardInterrupt), Panel(HX5042, wiring, layout) as panel:
                panel.fill(0xFFFF)
                interrupted(sim, seed, 0.03, lambda: (panel.show(), panel.refresh()))
            assert_dark(sim, sim.devices[0])
        assert np.all(sim.devices[0].light())


@pytest.mark.parametrize(
    "pins, options, words",
    [
        ({"address": (6, 7)}, {}, "cannot switch all rows off"),
        ({"gclk": None}, {}, "needs GCLK"),
        (SCANNED[0], {"engine": "pio"}, "cannot drive HX5042"),
        (SCANNED[0], {"gain": (1, 1)}, "gain="),
        (SCANNED[0], {"gain": 1.9, "rext": 360}, "allows 45 mA"),
    ],
)
def test_what_cannot_work_is_refused_by_name(pins, options, words):
    with Simulator(autowire=False) as sim, refused(sim, ValueError, words):
        Panel(HX5042, Hub75(rgb=RGB, **STATIC | pins), Layout(16, 8, scan=4), **options)
