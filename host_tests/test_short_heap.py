"""What the PIO engine does to fit in a board's heap."""

import gc

import pytest
from support import (
    PINS,
    RGB,
    assert_dark,
    assert_levels,
    boot,
    noise,
    on_wire,
    one_hx5042_frame,
    plain_panel,
    unpack565,
)

from ledsink import HX5020, Hub75, Layout, Panel
from ledsink.planes import RGB888_SIZE, _choice, _plain
from ledsink_host import Simulator


def shows_noise(sim, panel):
    for seed in range(3):  # each buffer in turn, and one over an old frame
        picture = noise(panel.width, panel.height, seed)
        panel.show_rgb888(picture.tobytes())
    sim.sleep(0.02)
    assert_levels(sim.look(sim.devices[0], 100), on_wire(picture, panel.depth))
    assert sim.breaches == []


def small(**options):
    return Panel(HX5020, Hub75(rgb=RGB, **PINS), Layout(16, 8, scan=4), gamma=1, **options)


@pytest.mark.parametrize("free", [20_000, 100_000])
@pytest.mark.parametrize(
    ("depth", "hz"), [(8, None), (8, 500), (6, 30_000), (8, 15_000), (9, 16_000), (12, 6000)]
)
def test_frames_are_right_in_any_number_of_passes(depth, hz, free, monkeypatch):
    monkeypatch.setattr(gc, "mem_free", lambda: free, raising=False)
    with Simulator("circuitpython") as sim:
        shows_noise(sim, small(depth=depth, refresh_hz=hz))


def test_a_big_panel_leaves_room_to_set_it_up(monkeypatch):
    monkeypatch.setattr(gc, "mem_free", lambda: 90_000, raising=False)
    wiring = Hub75(rgb=RGB, **PINS | {"address": range(6, 11)})
    with Simulator("circuitpython", autowire=False):
        with pytest.raises(MemoryError, match="no room for depth=8. Use depth=5"):
            Panel(HX5020, wiring, Layout(128, 64, scan=32), depth=8)


def test_rgb888_works_slowly_where_its_tables_find_no_room(monkeypatch):
    def kernel(planes, size):
        if size == RGB888_SIZE:
            raise MemoryError
        return _plain.kernel(planes, size)

    monkeypatch.setattr(_choice, "fastest", lambda: kernel)
    with Simulator("circuitpython") as sim:
        panel = small()
        with pytest.warns(UserWarning, match="no room for the quick show_rgb888") as warned:
            shows_noise(sim, panel)
        assert len(warned) == 1


@pytest.mark.firmware
def test_3000_hz_has_depth_8_and_the_quick_rgb888_with_a_frame_made_first():
    printed = boot("circuitpython").exec(
        f"""
frame = bytearray(6144)
from ledsink import HX5020, Hub75, Layout, Panel
wiring = Hub75(rgb={RGB}, **{PINS})
p = Panel(HX5020, wiring, Layout(64, 32, scan=16), refresh_hz=3000, auto_refresh=False)
p.show_rgb888(frame)
print(p.depth)
""",
        200,
    )
    assert printed == "8\n"  # and no warning


@pytest.mark.firmware
def test_a_64x32_hx5042_panel_fits_a_pico_and_can_be_dimmed():
    pixels = noise(64, 32)[..., :2].tobytes()
    pico, pins = boot("circuitpython", {"pixels": pixels}), PINS | {"oe": None, "gclk": 13}
    leds = pico.attach(plain_panel(64, 32, 16, "HX5042", **pins))
    printed = pico.exec(
        f"""
from ledsink import HX5042, Hub75, Layout, Panel
p = Panel(HX5042, Hub75(rgb={RGB}, **{pins}), Layout(64, 32, scan=16))
p.brightness = 0.5
open("pixels", "rb").readinto(p.buffer)
for _ in range(3): p.show()
print(p.engine)
""",
        200,
    )
    assert printed == "pio\n"
    wanted = on_wire(unpack565(pixels, 64), 16, 2.2) / 2
    assert_levels(one_hx5042_frame(pico, leds, 0.003), wanted, 1.5 * 64)
    pico.exec("p.deinit()")
    assert_dark(pico, leds)
    assert pico.breaches == []


@pytest.mark.firmware
@pytest.mark.parametrize(
    ("groups", "layout", "depth"),
    [
        (2, "Layout(64, 32, scan=16)", 8),
        (2, "Layout(64, 64, scan=32)", 8),
        (4, "Layout(64, 32, scan=16).tile(1, 2, chains=2)", 8),
        (2, "Layout.named('z8', 64, 32, scan=8).tile(2)", 12),
    ],
)
def test_micropython_finds_room_for_frames_and_leaves_room_for_a_program(groups, layout, depth):
    printed = boot("micropython").exec(
        f"""
from ledsink import HX5020, Layout, Panel, Wiring
wiring = Wiring(data=range({3 * groups}), address=range(15, 20), clk=20, le=21, oe=22)
p = Panel(HX5020, wiring, {layout}, depth={depth}, auto_refresh=False)
print(p.engine, p.depth, len(bytearray(45_000)))
""",
        200,
    )
    assert printed == f"pio {depth} 45000\n"
