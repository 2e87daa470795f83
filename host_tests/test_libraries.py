"""Other people's libraries: the real packages, on the simulated LEDs."""

import numpy as np
import pytest
from PIL import Image
from support import PINS, RGB, assert_levels, noise, on_wire, watch

from ledsink import HX5020, HX5042, Hub75, Layout, Panel, SPIBus
from ledsink.pixels import Pixels
from ledsink_host import Simulator


def small(**options):
    return Panel(HX5020, Hub75(rgb=RGB, **PINS), Layout(16, 8, scan=4), gamma=1, **options)


@pytest.mark.parametrize("chip, order", [(HX5020, "W"), (HX5042, "GRB")])
def test_led_animation_on_a_chain(chip, order):
    with Simulator("circuitpython") as sim:
        from adafruit_led_animation.animation.chase import Chase

        line = {"oe" if chip is HX5020 else "gclk": 6}
        pixels = Pixels(chip(SPIBus(sdi=3, clk=2, le=5), 3, **line), order=order)
        chase = Chase(pixels, 0.1, (255, 0, 0), size=1, spacing=3)
        for step in range(3):
            sim.sleep(0.1)
            assert chase.animate()
            sim.sleep(0.01)
            reds = range(step, 48, 4) if order == "W" else range(3 * step + 1, 48, 12)
            assert np.flatnonzero(sim.look(sim.devices[0], 0.01)).tolist() == list(reds)


def test_led_animation_on_a_panel():
    with Simulator("circuitpython") as sim:
        from adafruit_led_animation.animation.rainbow import Rainbow

        panel = small()
        pixels = Pixels(panel)
        assert Rainbow(pixels, 0.1).animate()
        wanted = np.array(pixels[:], float).reshape(8, 16, 3)
        assert len(np.unique(wanted)) > 50
        assert_levels(watch(sim, panel, sim.devices[0]), wanted)


def test_a_pillow_image():
    with Simulator() as sim:
        panel, image = small(), Image.fromarray(noise(20, 6)).convert("RGBA")
        image.putpixel((0, 0), (255, 255, 255, 0))
        panel.show_image(image)
        wanted = np.pad(noise(20, 6)[:, :16], ((0, 2), (0, 0), (0, 0)))
        wanted[0, 0] = 0
        assert_levels(watch(sim, panel, sim.devices[0]), on_wire(wanted, 8))


def test_a_displayio_bitmap():
    with Simulator("blinka") as sim:
        import displayio

        panel = small(depth=2)
        bitmap, palette = displayio.Bitmap(16, 8, 2), displayio.Palette(2)
        palette[0], palette[1], bitmap[3, 5] = 0x000055, 0xFFAA00, 1
        panel.show_image(bitmap, palette)
        wanted = np.full((8, 16, 3), (0.0, 0, 1))
        wanted[5, 3] = 3, 2, 0
        assert_levels(watch(sim, panel, sim.devices[0]), wanted)
        bitmap = displayio.Bitmap(16, 8, 65535)
        bitmap[1, 2] = 0x07E0
        panel.show_image(bitmap)
        assert np.argwhere(watch(sim, panel, sim.devices[0])).tolist() == [[2, 1, 1]]


def test_the_nano_gui_contract():
    with Simulator() as sim:
        import framebuf

        panel = small()
        assert isinstance(panel, framebuf.FrameBuffer)
        assert not hasattr(Panel, "lut")
        panel.palette.bg(0)
        panel.palette.fg(Panel.rgb(0, 0, 255))
        glyph = framebuf.FrameBuffer(bytearray(b"\x40"), 8, 1, framebuf.MONO_HLSB)
        panel.blit(glyph, panel.width - 8, panel.height - 1, -1, panel.palette)
        panel.show()
        assert np.argwhere(watch(sim, panel, sim.devices[0])).tolist() == [[7, 9, 2]]
