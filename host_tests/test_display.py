"""displayio and bitmaptools on the simulated LEDs."""

import runpy
import sys

import numpy as np
import pytest
import scenes
from support import PINS, RGB, ROOT, refused, watch

from ledsink import HX5020, Hub75, Layout, Panel
from ledsink.display import Display
from ledsink_host import Simulator

pytestmark = pytest.mark.filterwarnings("ignore:scrolling_label", "ignore:falling back")
S3_PINS = {"rgb": (4, 5, 6, 7, 15, 16), "address": (17, 18), "clk": 10, "le": 11, "oe": 12}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in scenes.files().items():
        (tmp_path / name).write_bytes(content)


def small(layout=None, pins=None, **options):
    wiring = Hub75(**(pins or {"rgb": RGB, **PINS}))
    return Panel(HX5020, wiring, layout or Layout(16, 8, scan=4), depth=2, **options)


def staged(panel, *sources, **options):
    names = {"d": Display(panel, auto_refresh=False, **options)}
    for source in (scenes.SCENE, *sources):
        exec(source, names)
    return names


def seen(sim, panel):
    if panel.engine == "rgbmatrix":
        sim.sleep(0.006)
        return sim.look(sim.devices[-1], 0.006)
    return watch(sim, panel, sim.devices[-1])


@pytest.mark.parametrize(
    "runtime, board, engine, turned",
    [
        ("circuitpython", "RP2040", "pio", 0),
        ("circuitpython", "RP2040", "cpu", 90),
        ("circuitpython", "ESP32-S3", "cpu", 0),
        ("circuitpython", "ESP32-S3", "rgbmatrix", 0),
        ("circuitpython", "ESP32-S3", "rgbmatrix", 90),
        ("blinka", "RP2040", "cpu", 0),
    ],
)
def test_the_libraries_at_each_rotation(runtime, board, engine, turned):
    with Simulator(runtime, board=board) as sim:
        pins = None if board == "RP2040" else S3_PINS
        panel = small(Layout(16, 8, scan=4).rotate(turned), pins, engine=engine)
        names = staged(panel)
        for rotation in (0, 90, 180, 270):
            names["turn"](rotation)
            assert scenes.lit(seen(sim, panel)) == scenes.scene(panel.width, panel.height, rotation)
        assert sim.breaches == []


def test_a_panel_with_a_current_limit_on_rgbmatrix():
    with Simulator("circuitpython", board="ESP32-S3") as sim:
        panel = small(pins=S3_PINS, engine="rgbmatrix", rext=1000, limit_ma=10_000)
        staged(panel)["turn"](90)
        assert scenes.lit(seen(sim, panel)) == scenes.scene(16, 8, 90)


def test_a_gif_and_a_scrolling_label():
    with Simulator("circuitpython") as sim:
        panel = small(engine="cpu")
        names = staged(panel, scenes.OPEN_GIF, scenes.GIF)
        for frame in (0, 1, 0):
            assert names["gif"].next_frame() == 0.05
            names["d"].refresh()
            assert scenes.lit(seen(sim, panel)) == scenes.film(16, 8, frame)
        exec(scenes.SCROLLER, names)
        letters = ""
        for _ in range(3):
            sim.sleep(0.002)
            names["scroller"].update()
            names["d"].refresh()
            letters += scenes.letter(seen(sim, panel))
        assert sorted(letters) == list("LTT")


def test_an_odd_width():
    with Simulator("circuitpython") as sim:
        panel = small(Layout(9, 8, scan=4), engine="cpu")
        staged(panel)["turn"](0)
        assert scenes.lit(seen(sim, panel)) == scenes.scene(9, 8, 0)


@pytest.mark.parametrize("engine", ["cpu", "rgbmatrix"])
def test_a_second_display_takes_over_and_no_pin_is_held(engine):
    with Simulator("circuitpython", board="ESP32-S3") as sim:
        panel = small(pins=S3_PINS, engine=engine)
        pins = {claim for claim in sim._chip.claimed if claim != ("display bus", 0)}
        names = staged(panel)
        first, names["d"] = names["d"], Display(panel, auto_refresh=False)
        assert sim._chip.claimed - {("display bus", 0)} == pins
        names["d"].root_group = names["scene"]
        names["turn"](180)
        assert scenes.lit(seen(sim, panel)) == scenes.scene(16, 8, 180)
        with pytest.raises(ValueError, match="a newer Display"):
            first.refresh()
        sys.modules["displayio"].release_displays()
        with pytest.raises(RuntimeError, match="release_displays.. has ended"):
            names["d"].refresh()
        if engine == "rgbmatrix":
            with pytest.raises(RuntimeError, match="stopped this panel"):
                Display(panel)
        else:
            Display(panel).refresh()


def test_the_passing_bus_keeps_off_pins_that_have_a_job(monkeypatch):
    with Simulator("circuitpython", board="ESP32-S3"):
        import board
        import busio

        used, real = [], busio.SPI

        def noted(clock, MISO):
            used.extend((clock, MISO))
            return real(clock, MISO=MISO)

        monkeypatch.setattr(busio, "SPI", noted)
        board.BUTTON, board.NEOPIXEL = board.IO1, board.IO13
        panel = small(pins=S3_PINS, engine="cpu")
        Display(panel)
        assert [pin.id for pin in used] == [14, 2]
        with pytest.raises(ValueError, match="a panel or a chain has one"):
            Display(panel, spare_pins=(10, 2))
        for number in (2, 8, 9, 21, 38, 39, 40, 41, 42):
            setattr(board, f"LED{number}", getattr(board, f"IO{number}"))
        with pytest.raises(RuntimeError, match="spare_pins="):
            Display(panel)
        Display(panel, spare_pins=(8, board.IO9))
        assert [pin.id for pin in used[2:]] == [8, 9]


def test_refresh_lights_a_panel_that_cannot_itself_and_keeps_a_pace():
    with Simulator("circuitpython") as sim:
        display = staged(small(engine="pio", auto_refresh=False))["d"]
        display.refresh(target_frames_per_second=50)
        assert sim.devices[0].light().any()
        start = sim.seconds
        for _ in range(3):
            assert display.refresh(target_frames_per_second=50)
        assert sim.seconds - start == pytest.approx(0.06, abs=0.006)
        sim.sleep(0.2)
        with pytest.raises(RuntimeError, match="Below minimum"):
            display.refresh(target_frames_per_second=50, minimum_frames_per_second=10)


def test_brightness_is_the_panels():
    with Simulator("circuitpython") as sim:
        panel = small()
        display = staged(panel)["d"]
        display.refresh()
        full = seen(sim, panel).max()
        display.brightness = 0.5
        assert seen(sim, panel).max() / full == pytest.approx(0.5, abs=0.05)


def test_mistakes_are_named():
    with Simulator("micropython") as sim:
        panel = small(auto_refresh=False)
        with refused(sim, RuntimeError, "MicroPython has no displayio"):
            Display(panel)
    with Simulator("circuitpython") as sim:
        import busio
        import displayio
        import fourwire
        from microcontroller import pin

        panel = small(auto_refresh=False)
        for options, words in (
            ({"auto_refresh": True}, "Call display.refresh"),
            ({"rotation": 45}, "0, 90, 180 or 270"),
            ({"spare_pins": 3}, "clock, miso"),
        ):
            with refused(sim, ValueError, words):
                Display(panel, **options)
        with Display(panel) as display:
            with pytest.warns(UserWarning, match="cannot refresh by itself"):
                display.root_group = displayio.Group()
            with pytest.raises(TypeError, match="Put it in a displayio.Group"):
                display.root_group = displayio.Palette(1)
        fourwire.FourWire(busio.SPI(pin.GPIO26, pin.GPIO27))
        with pytest.raises(RuntimeError, match="Call displayio.release_displays"):
            Display(panel)


def test_bitmaptools_draws_the_plain_pixels():
    with Simulator("circuitpython") as sim:
        assert runpy.run_path(str(ROOT / "tests/test_bitmap_drawing.py"))["compare"](300) == "ok"
        panel = small(engine="cpu")
        panel.vline(3, -2, 5, 0x001F)
        panel.buffer[2 * 17 : 2 * 18] = b"\x00\xf8"
        panel.show()
        lit = np.argwhere(seen(sim, panel)).tolist()
        assert lit == [[0, 3, 2], [1, 1, 0], [1, 3, 2], [2, 3, 2]]


@pytest.mark.parametrize(
    "source, error",
    [
        ("bitmap[4, 0] = 1", IndexError),
        ("bitmap[-1]", IndexError),
        ("bitmap[0] = 2", ValueError),
        ("bitmaptools.fill_region(bitmap, -1, 0, 2, 2, 1)", ValueError),
        ("bitmaptools.blit(bitmap, bitmap, -1, 0)", ValueError),
        ("Group().x = 1.5", TypeError),
        ("Group().colour = 1", AttributeError),
        ("g = Group(); Group().append(g); Group().append(g)", ValueError),
        ("TileGrid(bitmap, pixel_shader=Palette(2), tile_width=3)", ValueError),
        ("TileGrid(bitmap, pixel_shader=Palette(2))[0] = 1", ValueError),
    ],
)
def test_the_simulator_refuses_what_a_board_does(source, error):
    with Simulator("circuitpython"), pytest.raises(error):
        exec("import bitmaptools; from displayio import *; bitmap = Bitmap(4, 4, 2)\n" + source, {})
