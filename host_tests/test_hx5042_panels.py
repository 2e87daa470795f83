"""Static and row-scanned panels of HX5042 chips."""

import warnings

import numpy as np
import pytest
from support import (
    RGB,
    assert_dark,
    assert_levels,
    commands,
    interrupted,
    lose_words,
    noise,
    on_wire,
    plain_panel,
    refused,
    watch,
)

from ledsink import HX5042, Hub75, Layout, Panel, Wiring
from ledsink_host import Simulator

STATIC = {"clk": 11, "le": 12, "gclk": 14, "oe": None, "address": ()}
SCANNED = [
    {"address": (6, 7), "oe": 13},
    {"address": (6, 7, 8, 9), "rows": "lines"},
    {"address": (6, 7, 8), "rows": "sm5368", "invert_rows": True},
]


WAYS = [
    (runtime, engine) for runtime in ("micropython", "circuitpython") for engine in ("pio", "cpu")
]
PLAIN = {"address": (6, 7)}  # a HUB75 plug: binary rows, which cannot be switched off
both_runtimes = pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])


def scanned(sim, rows, scan=4, width=16, ghost_ns=0, **options):
    """Return a panel that shows noise, its LEDs, and their levels."""
    pins, picture = STATIC | rows, noise(width, 2 * scan)
    leds = sim.attach(plain_panel(width, 2 * scan, scan, "HX5042", ghost_ns=ghost_ns, **pins))
    panel = Panel(HX5042, Hub75(rgb=RGB, **pins), Layout(width, 2 * scan, scan=scan), **options)
    panel.show_rgb888(picture.tobytes())
    return panel, leds, on_wire(picture, 16, 2.2)


@pytest.mark.parametrize("runtime, engine", WAYS)
def test_a_static_panel_has_16_bits_and_white_balance(runtime, engine):
    with Simulator(runtime) as sim:
        leds = sim.attach(plain_panel(32, 2, 1, "HX5042", **STATIC))
        wiring = Hub75(rgb=RGB, **STATIC)
        with Panel(
            HX5042, wiring, Layout(32, 2, scan=1), gain=(1, 0.5, 1.231), engine=engine
        ) as panel:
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
def test_a_scanned_panel_on_the_cpu(runtime, rows):
    pins = STATIC | rows
    with Simulator(runtime) as sim:
        leds = sim.attach(plain_panel(16, 8, 4, "HX5042", **pins))
        panel = Panel(
            HX5042, Hub75(rgb=RGB, **pins), Layout(16, 8, scan=4), auto_refresh=False, engine="cpu"
        )
        panel.show_rgb888(noise(16, 8).tobytes())
        steps = 256 if runtime == "micropython" else 32  # plain pins keep no exact time
        assert_levels(watch(sim, panel, leds), on_wire(noise(16, 8), 16, 2.2), 65536 / steps)
        assert_dark(sim, leds)
        assert sim.breaches == []


@both_runtimes
@pytest.mark.parametrize(
    "rows, scan",
    [
        (PLAIN, 4),
        (PLAIN, 3),
        ({"address": (10, 16)}, 4),  # CLK, LE and GCLK lie between them
        *((rows, 4) for rows in SCANNED),
        ({"address": (6, None, 8), "rows": "tc7558", "oe": 13, "oe_on": 1, "data_on": 0}, 2),
    ],
)
def test_pio_shows_ten_bits_in_every_frame_and_all_sixteen_in_time(runtime, rows, scan):
    with Simulator(runtime) as sim:
        panel, leds, wanted = scanned(sim, rows, scan)
        assert (panel.engine, panel.auto_refresh) == ("pio", True)
        sim.sleep(0.002)
        light = sim.look(leds, 200)
        assert_levels(light, wanted, 1)
        assert scan * light.max() * 65536 / wanted.max() == pytest.approx(
            panel._engine.duty, rel=0.1
        )
        panel.deinit()
        assert_dark(sim, leds)
        assert sim.breaches == []


@pytest.mark.parametrize("rows", [PLAIN, SCANNED[0]])
def test_no_frame_depends_on_where_the_counter_stands(rows):
    with Simulator() as sim:
        panel, leds, wanted = scanned(sim, rows, 2, auto_refresh=False)
        for phase in (0, 1, 511, 1023, 40_000):
            leds._chips._origin[:] = -phase - 37 * np.arange(6).reshape(6, 1, 1)
            before = leds.light()
            panel.refresh()
            assert np.abs((leds.light() - before) / 56 - wanted / 64).max() < 1.5  # 56 ns a tick
            assert_dark(sim, leds)


def test_a_64x32_panel_on_a_plain_plug():
    with Simulator() as sim:
        panel, leds, wanted = scanned(sim, {"address": (6, 7, 8, 9)}, 16, 64)
        sim.sleep(0.002)
        light = sim.look(leds, 1)
        assert_levels(light, wanted, 4 * 65536 / 1000)  # a second holds 1,000 frames, and a part
        assert 16 * light.max() > 0.9
        assert panel.refresh_hz > 1000
        assert sim.breaches == []


def test_long_chains_slow_clocks_and_colours_along_a_line():
    pins = STATIC | PLAIN | {"data": (0, 9), "address": (16,), "interleaved": 16}
    with Simulator() as sim:
        leds = sim.attach(plain_panel(32, 4, 2, "HX5042", **pins))
        wiring = Wiring(frequency=4_000_000, **pins)
        panel = Panel(HX5042, wiring, Layout(16, 4, scan=2).tile(2), gain=(1, 0.5, 0.25))
        panel.show_rgb888(noise(32, 4).tobytes())
        sim.sleep(0.01)
        assert_levels(sim.look(leds, 1000), on_wire(noise(32, 4), 16, 2.2), 1)
        assert leds.gains()[3, 20] == pytest.approx((1, 0.5, 0.25), abs=0.01)
        assert (panel.engine, sim.breaches) == ("pio", [])


@pytest.mark.parametrize("machine", [0, 1])
def test_a_lost_word_is_made_good(machine):
    with Simulator() as sim:
        _, leds, wanted = scanned(sim, PLAIN)
        sim.sleep(0.00123)
        lose_words(sim, machine)
        sim.sleep(0.002)
        assert_levels(sim.look(leds, 200), wanted, 1)


@pytest.mark.parametrize("rows", [PLAIN, *SCANNED, {}])
def test_a_soft_reset_is_dark(rows):
    with Simulator() as sim:
        _, leds, _ = scanned(sim, rows, 4 if rows else 1)
        sim.sleep(0.00111)
        assert leds.light().any()
        sim.soft_reset()
        assert_dark(sim, leds)


def test_a_plain_plug_is_refused_where_a_flash_write_would_hold_a_row():
    with Simulator(board="RP2350", psram=True) as sim, pytest.raises(ValueError, match="PSRAM"):
        scanned(sim, PLAIN, engine="pio")


@both_runtimes
def test_a_stream_that_runs_out_stalls_dark(runtime):
    with Simulator(runtime) as sim:
        panel, leds, _ = scanned(sim, PLAIN)
        sim.sleep(0.00111)
        panel._engine._streams[-1].finish()
        sim.sleep(0.002)
        assert_dark(sim, leds)


@pytest.mark.parametrize("runtime, engine", WAYS)
@pytest.mark.parametrize("rows", [{}, *SCANNED, PLAIN])
def test_ctrl_c_at_any_instant_ends_dark(runtime, engine, rows):
    if (engine, rows) == ("cpu", PLAIN):
        rows = SCANNED[0] | {"oe_on": 1}
    pins, scan = STATIC | rows, 4 if rows else 1
    with Simulator(runtime) as sim:
        for seed in range(3):
            wiring, layout = Hub75(rgb=RGB, **pins), Layout(16, 2 * scan, scan=scan)
            with (
                pytest.raises(KeyboardInterrupt),
                Panel(HX5042, wiring, layout, engine=engine) as panel,
            ):
                panel.fill(0xFFFF)
                interrupted(
                    sim,
                    seed,
                    0.03 if engine == "cpu" else 0.001,
                    lambda: (panel.show(), panel.refresh()),
                )
            assert_dark(sim, sim.devices[0])
        assert np.all(sim.devices[0].light())


@pytest.mark.parametrize(
    "pins, options, words",
    [
        (PLAIN, {"engine": "cpu"}, "cannot switch all rows off"),
        ({"address": (6, None, 8), "rows": "sm5368"}, {}, "cannot switch all rows off"),
        (PLAIN | {"le": 3, "rgb": (0, 1, 2, 4, 5, 8)}, {}, r"switch all rows off.*outside them"),
        (SCANNED[0] | {"wake": "fm6126a"}, {}, "for on/off chips"),
        ({"gclk": None}, {}, "needs GCLK"),
        (SCANNED[0], {"engine": "pio", "refresh_hz": 9000}, "out of reach"),
        (SCANNED[0], {"gain": (1, 1)}, "gain="),
        (SCANNED[0], {"gain": 1.9, "rext": 360}, "allows 45 mA"),
    ],
)
def test_what_cannot_work_is_refused_by_name(pins, options, words):
    with Simulator(autowire=False) as sim, refused(sim, ValueError, words):
        Panel(HX5042, Hub75(**{"rgb": RGB} | STATIC | pins), Layout(16, 8, scan=4), **options)


@pytest.mark.parametrize("runtime, engine", WAYS)
@pytest.mark.parametrize("rows, scan", [({}, 1), (SCANNED[0], 4)])
def test_a_panel_recovers_from_a_power_up_while_the_program_sleeps(runtime, engine, rows, scan):
    with Simulator(runtime) as sim, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of flicker, on CircuitPython's plain pins
        options = {"engine": engine, "gain": (0.3, 0.5, 1.2), "auto_refresh": engine == "pio"}
        panel, leds, wanted = scanned(sim, rows, scan, **options)
        panel.sleep(0.01)
        status, start = leds.status, sim.seconds
        leds.power_up()
        panel.sleep(0.8 if scan == 1 else 0.01)
        assert leds.status == status
        assert scan > 1 or sim.seconds - start == pytest.approx(0.8, abs=0.005)
        assert_levels(watch(sim, panel, leds), wanted, 65536 / 32)
        panel.deinit()
        moves = sim.wire.moves
        scan > 1 or panel.sleep(1)
        assert sim.wire.moves == moves
        assert_dark(sim, leds)


def test_a_plain_plug_recovers_from_a_power_up_with_no_call():
    with Simulator() as sim:
        _, leds, wanted = scanned(sim, PLAIN, gain=0.3)
        sim.sleep(0.00123)
        leds.power_up()
        sim.sleep(0.002)
        assert_levels(sim.look(leds, 200), wanted, 1)
        assert leds.gains() == pytest.approx(np.full((8, 16, 3), 0.3), abs=0.01)


@pytest.mark.parametrize("runtime, engine", WAYS)
@pytest.mark.parametrize("rows, scan", [({}, 1), (SCANNED[0], 2)])
def test_every_data_latch_has_one_edge(runtime, engine, rows, scan):
    with Simulator(runtime) as sim, commands(sim, clk=11, le=12) as edges:
        panel, _, _ = scanned(sim, rows, scan, engine=engine, auto_refresh=False)
        panel.refresh()
        panel.deinit()
    assert set(edges) == {1, 3, 11, 15}


@pytest.mark.parametrize("rows", [*SCANNED, {"address": (6, 7, 8), "rows": "sm5266", "oe": 13}])
def test_a_long_blanking_time_hides_a_slow_row_driver(rows):
    with Simulator() as sim:
        _, leds, wanted = scanned(sim, rows, blanking_ns=3000, ghost_ns=2900, engine="pio")
        sim.sleep(0.002)
        assert_levels(sim.look(leds, 200), wanted, 1)
        assert sim.breaches == []


@pytest.mark.parametrize("engine", ["pio", "cpu"])
@pytest.mark.parametrize(
    "options, words",
    [
        ({"rext": 107, "gain": 0.3}, r"power-up.* 84\.1 mA"),
        ({"refresh_hz": 50_000}, "out of reach"),
        ({"blanking_ns": 500}, "does nothing"),
    ],
)
def test_what_a_static_panel_warns_of(engine, options, words):
    with Simulator() as sim, pytest.warns(UserWarning, match=words):
        scanned(sim, {}, 1, engine=engine, **options)
