"""Each fault of docs/troubleshooting.md: the symptom is seen, and the setting cures it.

Flashes at reboot and stalls are in test_esp32.py, test_panels.py and the firmware tier.
"""

import numpy as np
import pytest
from support import PINS, RGB, WIRINGS, canvas, plain_panel, refused, watch

from ledsink import HX5020, Hub75, Layout, Panel, _core, patterns
from ledsink_host import SimPanel, Simulator

STRAIGHT = Layout(16, 8, scan=4)


def wrong_steps(leds, pattern, layout=STRAIGHT, wiring=None, **options):
    """Run a pattern, and return the captions of the steps that the LEDs get wrong."""
    with Simulator() as sim:
        sim.attach(leds)
        wiring = Hub75(**{"rgb": RGB, **PINS, **(wiring or {})})
        panel, wrong = Panel(HX5020, wiring, layout, depth=1, **options), []
        for caption in pattern(panel):
            panel.show()
            if not np.array_equal(watch(sim, panel, leds) > 0, canvas(panel) > 0):
                wrong.append(caption)
        return wrong


@pytest.mark.parametrize(
    "name, scan, cure",
    [
        ("multiplexing-08-32x16", 8, Layout.named("z8", 32, 16, scan=4)),
        ("padded-40x16", 8, Layout(40, 16, scan=8, clocks=48)),
    ],
)
def test_scrambled_pictures_and_drifting_columns(name, scan, cure):
    pixels, clocks = WIRINGS[name]
    for layout, faulty in ((Layout(cure.width, cure.height, scan=scan), True), (cure, False)):
        leds = SimPanel("HX5020", pixels, clocks=clocks, data=RGB, **PINS)
        assert bool(wrong_steps(leds, patterns.frame, layout)) == faulty


def spare(far):
    """A 40-wide module of 48 outputs. Clock 0 is the farthest from the input."""
    return [[(y // 4, y % 4, far + x) for x in range(40)] for y in range(8)]


@pytest.mark.parametrize(
    "far, wrong, moved, right", [(0, 40, 8, 48), (8, 48, -8, 40), (4, 40, 4, 44), (4, 48, -4, 44)]
)
def test_spare_outputs_at_either_end(far, wrong, moved, right):
    for clocks, column in ((wrong, 20 + moved), (right, 20)):
        with Simulator() as sim:
            leds = sim.attach(SimPanel("HX5020", spare(far), clocks=48, data=RGB, **PINS))
            panel = Panel(HX5020, Hub75(rgb=RGB, **PINS), Layout(40, 8, scan=4, clocks=clocks))
            panel.vline(20, 0, 8, 0xFFFF)
            panel.show()
            assert np.flatnonzero(watch(sim, panel, leds).any(axis=(0, 2))).tolist() == [column]


def test_spare_outputs_at_the_far_end_of_each_module_in_a_wall():
    pixels = [row + [(g, a, c + 48) for g, a, c in row] for row in spare(8)]
    cure = Layout(40, 8, scan=4, runs=(8, (0, 0, 40)), clocks=48)
    for module, faulty in ((Layout(40, 8, scan=4), True), (cure, False)):
        leds = SimPanel("HX5020", pixels, clocks=96, data=RGB, **PINS)
        assert bool(wrong_steps(leds, patterns.frame, module.tile(2))) == faulty


def test_a_missing_e_line_lights_two_bands():
    def lit_rows(e_pin):
        with Simulator() as sim:
            leds = plain_panel(8, 64, 32, address=range(6, 11))
            leds.pulls[10] = 0
            sim.attach(leds)
            wiring = Hub75(rgb=RGB, **PINS | {"address": (6, 7, 8, 9, e_pin)})
            panel = Panel(HX5020, wiring, Layout(8, 64, scan=32), depth=1)
            panel.fill(0xFFFF)
            panel.show()
            return np.flatnonzero(watch(sim, panel, leds).any(axis=(1, 2))).tolist()

    assert lit_rows(e_pin=22) == [*range(16), *range(32, 48)]
    assert lit_rows(e_pin=10) == [*range(64)]


def test_one_lane_and_three_address_lines():
    leds = plain_panel(16, 8, 8, data=RGB[:3], address=(6, 7, 8))
    wiring = {"rgb": RGB[:3], "address": (6, 7, 8)}
    assert not wrong_steps(leds, patterns.frame, Layout(16, 8, scan=8), wiring)


@pytest.mark.parametrize(
    "setting, pattern",
    [
        ({"rows": "sm5368"}, patterns.row_order),
        ({"rows": "lines"}, patterns.row_order),
        ({"wake": "fm6126a"}, patterns.frame),
        ({"data_on": 0}, patterns.frame),
        ({"order": "RBG"}, patterns.colour_order),
    ],
)
def test_row_drivers_inverted_data_and_colour_order(setting, pattern):
    assert wrong_steps(plain_panel(**setting), pattern)
    assert not wrong_steps(plain_panel(**setting), pattern, wiring=setting)


def test_a_dead_lane_is_singled_out():
    (caption,) = wrong_steps(plain_panel(data=(0, 1, 2, 3, 22, 5)), patterns.lanes)
    assert caption.startswith("lane G2")


def test_the_walking_column_shows_a_loose_le():
    def solid(panel):
        panel.fill(0xFFFF)
        yield "white"

    def floating():
        leds = plain_panel(le=22)
        leds.pulls[22] = 1  # the latch stays open
        return leds

    assert not wrong_steps(floating(), solid)
    assert len(wrong_steps(floating(), patterns.walking_column)) > 8
    assert not wrong_steps(plain_panel(), patterns.walking_column)


@pytest.mark.parametrize("engine", ["pio", "cpu"])
def test_blanking_cures_ghosts(engine):
    assert wrong_steps(plain_panel(ghost_ns=20_000), patterns.ghosting, engine=engine)
    assert not wrong_steps(
        plain_panel(ghost_ns=20_000), patterns.ghosting, engine=engine, blanking_ns=20_000
    )


def test_the_grey_ramp_rises_and_run_ends_dark(capsys):
    with Simulator() as sim:
        panel = Panel(HX5020, Hub75(rgb=RGB, **PINS), STRAIGHT, gamma=1)
        next(patterns.grey_ramp(panel))
        panel.show()
        assert (np.diff(watch(sim, panel, sim.devices[0]), axis=1) > 0).all()
        patterns.run(panel, seconds=0.002)
        assert not watch(sim, panel, sim.devices[0]).any()
    assert capsys.readouterr().out.count("You should see") == 12


@pytest.mark.parametrize("engine", ["auto", "cpu"])
def test_a_full_heap_gets_the_deepest_depth_that_fits(engine, monkeypatch):
    def small_heap(size):
        if size > 260:
            raise MemoryError
        return bytearray(size)

    monkeypatch.setattr(_core, "bytearray", small_heap, raising=False)
    wiring, layout = Hub75(rgb=RGB, **PINS), Layout(40, 2, scan=2)
    with Simulator(autowire=False) as sim:
        with refused(sim, MemoryError, "no room for depth=6. Use depth=3"):
            Panel(HX5020, wiring, layout, engine=engine, depth=6)
        with refused(sim, MemoryError, "1 x 1026 bytes"):
            Panel(HX5020, wiring, Layout(64, 8, scan=4), engine=engine)
        with pytest.warns(UserWarning, match="so the panel has depth=3"):
            assert Panel(HX5020, wiring, layout, engine=engine).depth == 3
