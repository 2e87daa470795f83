"""The library on stock firmware, on an emulated Pico, judged on the pins."""

import random
import shutil
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support import (
    PINS,
    RGB,
    ROOT,
    WIRINGS,
    assert_dark,
    assert_levels,
    boot,
    image_of,
    noise,
    on_wire,
    one_hx5042_frame,
    places,
    plain_panel,
    unpack565,
)

from ledsink import Layout
from ledsink_host import SimChain, SimPanel, boardfiles
from ledsink_host.cli import main
from ledsink_host.firmware import script
from ledsink_host.firmware.pico import BoardError

pytestmark = pytest.mark.firmware
RUNTIMES = ["micropython", "circuitpython"]
both_runtimes = pytest.mark.parametrize("runtime", RUNTIMES)
STARTERS = boardfiles.starters()
IMPORTS = (
    "import gc, time\nfrom ledsink import HX5020, HX5042, TC5020HJ, Hub12, Hub75, Layout, Panel\n"
)
SMALL = f"p = Panel(HX5020, Hub75(rgb={RGB}, **{PINS}), Layout(16, 8, scan=4), %s)\n"
WHITE = "p.fill(0xFFFF); p.show()\n"


def soft_reset(pico):
    pico.write(b"\x04")
    pico.expect(b"CTRL-B to exit\r\n>")


@both_runtimes
def test_the_board_checks(runtime):
    pico = boot(
        runtime,
        {"panel_config.py": STARTERS["panel_config.py"].replace(b"SDO = None", b"SDO = 14")},
    )
    leds = pico.attach(plain_panel(64, 32, 16, sdo=14))
    printed = {}
    for name, source in boardfiles.checks().items():
        printed[name] = pico.exec(source.decode(), 200)
        soft_reset(pico)
    assert printed["test_loopback.py"] == "ok: 4 chips\n"
    assert printed["test_kernels.py"] == (
        "ok: thumb viper\n" if runtime == "micropython" else "ok: picks picks_slow ulab\n"
    )
    kernel = "viper" if runtime == "micropython" else "ulab"
    assert printed["test_chain_kernels.py"] == f"ok: {kernel}\n"
    assert leds.light()[0].all()
    assert_dark(pico, leds)
    assert pico.breaches == []


@both_runtimes
def test_chains_on_every_bus(runtime):
    pico, dice = boot(runtime), random.Random(runtime)
    pwm = pico.attach(SimChain("HX5042", 2, sdi=3, clk=2, le=5, sdo=4, gclk=6))
    switched = pico.attach(
        SimChain("TC5020HJ", 3, sdi=11, clk=10, le=13, sdo=12, oe=8, oe_buffers=True)
    )
    pico.exec(IMPORTS + "from ledsink import BitBangBus, SPIBus, PIOBus")
    for load_mode, bus in enumerate(("BitBangBus", "SPIBus", "PIOBus")):
        words, bits = dice.sample(range(65536), 32), dice.choices((0, 1), k=48)
        printed = pico.exec(f"""
a = HX5042({bus}(sdi=3, clk=2, le=5, sdo=4), 2, gclk=6, load_mode={load_mode % 2}, verify=True)
a.gain = 1, 1.231
b = TC5020HJ({bus}(sdi=11, clk=10, le=13, sdo=12), 3, oe=8, brightness=0.25)
print(a.check(), b.check(), end=' ')
a.reset_counter()
a[:], b[:] = {words}, {bits}
a.show(); b.show(); time.sleep(0.01)
print(a.read_status())
""")
        assert printed == f"2 3 {pwm.status}\n"
        assert pico.look(pwm, 0.065536) * 65536 == pytest.approx(words, abs=40)
        assert pico.look(switched, 0.01) * 4 == pytest.approx(bits, abs=0.02)
        pico.exec("a.deinit(); b.deinit()")
        assert_dark(pico, pwm)
        assert_dark(pico, switched)
    assert pico.breaches == []


@both_runtimes
def test_real_wirings_and_layouts(runtime):
    """Scattered pins with a 1/4-scan module, then a P10 module on PIO and on SPI."""
    pico = boot(runtime, {"frame": noise(32, 16).tobytes()})
    pico.exec(IMPORTS + "frame = open('frame', 'rb').read()")
    pico.exact = True  # refresh() waits for as long as a cycle should take
    pins = {"address": (10, 16, 18, 20), "clk": 11, "le": 12, "oe": 13}
    mono = {"data": (27,), "address": (21, 22), "clk": 26, "le": 14, "oe": 15}
    rgb = pico.attach(
        SimPanel("HX5020", WIRINGS["multiplexing-08-32x16"][0], data=(2, 3, 4, 5, 8, 9), **pins)
    )
    p10 = pico.attach(
        SimPanel("HX5020", WIRINGS["p10-mono-32x16"][0], order="R", data_on=0, oe_on=1, **mono)
    )
    for leds, colours, wiring, name, engine in (
        (rgb, 1, f"Hub75(rgb=(2, 3, 4, 5, 8, 9), **{pins})", "z8", "pio"),
        (p10, (1, 0, 0), f"Hub12(**{mono})", "p10", "pio"),
        (p10, (1, 0, 0), f"Hub12(**{mono})", "p10", "cpu"),
    ):
        depth = 8 if engine == "pio" else 3
        layout = f"Layout.named('{name}', 32, 16, scan=4)"
        options = f"engine='{engine}', depth={depth}, auto_refresh=False"
        pico.exec(f"p = Panel(HX5020, {wiring}, {layout}, {options})")
        for call, picture in (
            ("p.show_rgb888(frame)", noise(32, 16)),
            ("p.buffer[:] = frame[:1024]; p.show()", unpack565(noise(32, 16).tobytes()[:1024], 32)),
        ):
            before = leds.light()
            pico.exec(call + "; p.refresh()")
            assert_levels(leds.light() - before, on_wire(picture * colours, depth, 2.2))
            assert leds.dark
        pico.exec("p.deinit()")
    assert pico.breaches == []


@both_runtimes
def test_hx5042_panels(runtime):
    pico = boot(runtime, {"frame": noise(16, 8).tobytes()})
    pins = PINS | {"gclk": 14}
    leds = pico.attach(plain_panel(16, 8, 4, "HX5042", **pins))
    pico.exec(IMPORTS + "frame = open('frame', 'rb').read()")
    pico.exec(
        f"p = Panel(HX5042, Hub75(rgb={RGB}, **{pins}), Layout(16, 8, scan=4), auto_refresh=False, "
        "engine='cpu')"
    )
    pico.exec("p.show_rgb888(frame); p.refresh(); p.deinit()")
    steps = 128 if runtime == "micropython" else 16
    assert_levels(leds.light(), on_wire(noise(16, 8), 16, 2.2), 65536 / steps)
    pico.exec(f"p = Panel(HX5042, Hub75(rgb={RGB}, **{pins}), Layout(16, 2, scan=1))")
    pico.exec("p.show_rgb888(frame[:96]); time.sleep(0.01)")
    assert pico.look(leds, 0.065536)[::4] == pytest.approx(
        (noise(16, 8)[:2] / 255) ** 2.2, abs=0.001
    )
    pico.exec("p.deinit()")
    assert_dark(pico, leds)
    assert pico.breaches == []


@both_runtimes
@pytest.mark.parametrize("rows", [{"oe": None}, {"rows": "sm5368"}])
def test_hx5042_panels_refresh_by_themselves_and_stop_dark(runtime, rows):
    pico, pins = boot(runtime, {"frame": noise(16, 8).tobytes()}), PINS | {"gclk": 14} | rows
    leds = pico.attach(plain_panel(16, 8, 4, "HX5042", **pins))
    make = f"p = Panel(HX5042, Hub75(rgb={RGB}, **{pins}), Layout(16, 8, scan=4), engine='pio')\n"
    for stop in ("deinit", "reset") if runtime == "micropython" else ("deinit",):
        pico.exec(IMPORTS + make + "p.show_rgb888(open('frame', 'rb').read())")
        assert_levels(one_hx5042_frame(pico, leds, 0.001), on_wire(noise(16, 8), 16, 2.2), 1.5 * 64)
        assert stop == "reset" or pico.breaches == []
        pico.exec("p.deinit()") if stop == "deinit" else soft_reset(pico)
        assert not [channel for channel in pico.mcu.dma.channels if channel.active]
        assert_dark(pico, leds)


@both_runtimes
def test_every_stop_is_dark(runtime):
    pico, dice = boot(runtime), random.Random(1)  # with no boot.py to help
    leds = pico.attach(plain_panel())
    engines = ["pio", "cpu"] if runtime == "micropython" else ["pio"]
    for engine in engines * 2:
        for stop in ("deinit", "Ctrl-C", "reset"):
            pico.exec(IMPORTS + SMALL % f"engine='{engine}'" + WHITE)
            assert pico.look(leds, 0.006 + dice.random() / 1000).all()
            if stop == "deinit":
                pico.exec("p.deinit()")
            elif stop == "reset":
                soft_reset(pico)
            else:
                pico.start("with p:\n while True: p.show()")
                pico.sleep(dice.random() / 300)
                pico.write(b"\x03")
                with pytest.raises(BoardError, match="KeyboardInterrupt"):
                    pico.finish()
            assert_dark(pico, leds)


@both_runtimes
def test_flash_writes_collection_and_starving_never_hold_a_row(runtime):
    pico = boot(
        runtime,
        {"boot.py": b"try:\n import storage; storage.remount('/')\nexcept ImportError: pass"},
    )
    leds = pico.attach(plain_panel())
    pico.exec(
        IMPORTS + SMALL % "depth=4, gamma=1" + "p.show_rgb888(bytes(i % 251 for i in range(384)))"
    )
    pico.exec("p = None; gc.collect(); junk = [b'\\xff' * 500 for _ in range(60)]")
    pico.exact = True
    pico.exec("with open('log', 'w') as f: f.write('x' * 100)")
    assert_levels(pico.look(leds, 0.04), on_wire((np.arange(384) % 251).reshape(8, 16, 3), 4))
    assert leds.longest_lit_ns < 200_000
    pico.sleep(random.Random(runtime).random() / 1000)
    for channel in pico.mcu.dma.channels:
        channel.abort()
    pico.sleep(0.002)
    assert_dark(pico, leds)
    assert pico.breaches == []


@both_runtimes
def test_100_rounds_leak_nothing(runtime):
    pico = boot(runtime)
    leds = pico.attach(plain_panel())
    # Holding the set-up code saves compiling it 100 times over.
    keep = "import ledsink.panel._panel as s; s.release_setup = lambda: None\n"
    rounds = "def rounds(n):\n for _ in range(n):\n  " + SMALL % "depth=1" + "  p.deinit()\n"
    rounds += " p = None; gc.collect(); return gc.mem_free()\n"
    lost = pico.exec(IMPORTS + keep + rounds + "print(rounds(3) - rounds(100))", 200)
    assert int(lost) < 3000  # one round's stale pointers; a leak of 32 bytes a round is more
    pico.exec(SMALL % "" + WHITE)
    assert pico.look(leds, 0.004).all()


def test_rgbmatrix_behind_panel():
    pico = boot("circuitpython", edge_pwm=True)
    leds = pico.attach(SimPanel("HX5020", WIRINGS["multiplexing-08-32x16"][0], data=RGB, **PINS))
    layout = "Layout.named('z8', 32, 16, scan=4)"
    pico.exec(
        IMPORTS
        + f"p = Panel(HX5020, Hub75(rgb={RGB}, **{PINS}), {layout}, engine='rgbmatrix', depth=2)"
    )
    pico.exec("p.pixel(3, 5, 0xF800); p.pixel(20, 12, 0x001F); p.show()")
    pico.sleep(0.02)
    assert np.argwhere(pico.look(leds, 0.03)).tolist() == [[5, 3, 0], [12, 20, 2]]
    pico.exec("p.deinit()")
    assert_dark(pico, leds)


@both_runtimes
def test_the_wizard_at_the_repl(runtime):
    pico = boot(runtime)
    leds = pico.attach(SimPanel("HX5020", WIRINGS["multiplexing-13-16x16"][0], data=RGB, **PINS))
    pico.start(
        IMPORTS
        + f"from ledsink import wizard\nwizard.run(HX5020, Hub75(rgb={RGB}, **{PINS}), 16, 16)"
    )
    while b"Is that" not in pico.expect(b"? "):
        light = pico.look(leds, 0.004).max(axis=2)
        assert light.max() < 1 / 30
        pico.write(b"%d %d\r" % tuple(np.argwhere(light)[0][::-1]) if light.any() else b"n\r")
    assert pico.look(leds, 0.004)[0].all()
    pico.write(b"y\r")
    assert "layout = Layout(16, 16, scan=4, runs=((7, 0, -8), (0, 4, 8))" in pico.finish()
    assert_dark(pico, leds)


@both_runtimes
def test_the_wizard_on_an_irregular_module_with_dead_leds(runtime):
    pixels, _ = WIRINGS["dmd55-32x16-s2"]
    pico = boot(runtime)
    leds = pico.attach(SimPanel("HX5020", pixels, data=RGB, **PINS))
    pico.start(
        IMPORTS
        + f"from ledsink import wizard\nwizard.run(HX5020, Hub75(rgb={RGB}, **{PINS}), 32, 16)"
    )
    while b"Is that" not in (said := pico.expect(b"? ")):
        light = pico.look(leds, 0.004).max(axis=2)
        light[0, 24] = light[0, 31] = 0  # the first that is asked for, and the end of its block
        pico.write(b"%d %d\r" % tuple(np.argwhere(light)[0][::-1]) if light.any() else b"n\r")
    assert b"Dead LEDs at (24, 0), (31, 0)." in said
    pico.write(b"y\r")
    assert places(eval(pico.finish().split("layout = ")[1], {"Layout": Layout})) == pixels
    assert_dark(pico, leds)


@both_runtimes
@pytest.mark.parametrize(
    "path", [ROOT / "code.py", *sorted(ROOT.glob("examples/*.py"))], ids=lambda path: path.stem
)
def test_the_examples(runtime, path, tmp_path, monkeypatch):
    if path.stem.startswith("displayio") and runtime == "micropython":
        pytest.skip("MicroPython has no displayio")
    if path.stem == "displayio_label":
        library = Path(find_spec("adafruit_display_text").origin).parent
        shutil.copytree(library, tmp_path / "lib" / library.name)
    monkeypatch.chdir(tmp_path)
    main(["convert", str(ROOT / "docs/demo.gif"), "--out", "picture.leds"])
    (tmp_path / "example.py").write_bytes(path.read_bytes())
    pico = script.boot(image_of(runtime), tmp_path / "example.py")
    script.run(pico, 0.1, lambda: None)
    (leds,) = pico.devices
    assert leds.light().any()
    pico.write(b"\x03")
    with pytest.raises(BoardError, match="KeyboardInterrupt"):
        pico.finish()
    assert_dark(pico, leds)
    assert pico.breaches == []


def test_sim_with_firmware(tmp_path):
    arguments = ["--firmware", str(image_of("micropython")), "--out", str(tmp_path / "a.png")]
    assert main(["sim", str(ROOT / "examples/p10_mono.py"), "--seconds", "0.1", *arguments]) == 0
    assert np.asarray(Image.open(tmp_path / "a.png"))[:, :, 0].max() > 200


def test_circuitpythons_own_pixelbuf_and_bitmap():
    pico = boot("circuitpython", package("adafruit_led_animation"))
    leds = pico.attach(plain_panel())
    pico.exec(
        IMPORTS
        + SMALL % "depth=1"
        + """
import displayio
from adafruit_led_animation.animation.chase import Chase
from ledsink.pixels import Pixels
Chase(Pixels(p), 0.1, (0, 255, 0), size=1, spacing=63).animate()
"""
    )
    pico.sleep(0.002)
    assert np.argwhere(pico.look(leds, 0.002)).tolist() == [[0, 0, 1], [4, 0, 1]]
    pico.exec("b, c = displayio.Bitmap(16, 8, 2), displayio.Palette(2); b[3, 5] = 1; c[1] = 255")
    pico.exec("p.show_image(b, c)")
    pico.sleep(0.002)
    assert np.argwhere(pico.look(leds, 0.002)).tolist() == [[5, 3, 2]]


def package(name):
    """Return an installed library's files, as they lie on a board."""
    origin = Path(find_spec(name).origin)
    paths = sorted(origin.parent.rglob("*.py")) if origin.stem == "__init__" else [origin]
    site = origin.parents[origin.stem == "__init__"]
    return {f"lib/{path.relative_to(site).as_posix()}": path.read_bytes() for path in paths}


@both_runtimes
def test_an_hx5042_chain_serves_the_runtimes_libraries_and_recovers(runtime):
    library, use = {
        "micropython": (
            "micropython_motor",
            "from micropython_motor.motor import MOTOR\n"
            "MOTOR(c.output(0), c.output(1)).throttle = -0.2; c.output(2).value(0)",
        ),
        "circuitpython": (
            "adafruit_rgbled",
            "from adafruit_rgbled import RGBLED\nRGBLED(*map(c.output, range(3))).color = 0, 51, 0",
        ),
    }[runtime]
    pico, words = boot(runtime, package(library)), random.Random(1).sample(range(65536), 32)
    leds = pico.attach(SimChain("HX5042", 2, sdi=3, clk=2, le=5, gclk=6))
    printed = pico.exec(f"""
from array import array
from ledsink import HX5042, PIOBus
c = HX5042(PIOBus(sdi=3, clk=2, le=5), 2, gclk=6, gain=0.3)
c.write(array("H", {words}))
for bad in ("c.write(array('h', [1] * 32))", "c.write(bytes(64))", "c[0] = -1", "c[32] = 1",
            "c[:2] = 1, 70000", "c[0] = 0.5", "c.count = 3", "from ledsink import MBI5042"):
    try:
        exec(bad)
    except Exception as error:
        print(type(error).__name__[:-5], end=" ")
{use}
c.correction, c.brightness = [1, 0.5] * 16, 0.5
""")
    assert printed == "Type Type Value Index Value Value Attribute Import "
    wanted, status = np.array([0, 13107, 0, *words[3:]]) * ([0.5, 0.25] * 16), leds.status
    for _ in range(2):
        pico.sleep(0.001)
        assert pico.look(leds, 0.065536) * 65536 == pytest.approx(wanted, abs=40)
        assert leds.status == status
        leds.power_up()
        pico.exec("c.show()")
    assert pico.breaches == []


@both_runtimes
def test_an_on_off_chain_takes_bytes_and_slices(runtime):
    pico, bits = boot(runtime), random.Random(1).choices((0, 1), k=13)
    leds = pico.attach(SimChain("HX5020", 2, sdi=3, clk=2, le=5, oe=6))
    printed = pico.exec(f"""
from ledsink import HX5020, SPIBus
c = HX5020(SPIBus(sdi=3, clk=2, le=5), 2, oe=6)
c.write(memoryview(b"\\x01\\0\\0\\xc0"))
c[3:16] = {bits}
c[22:17:-2] = 1, 0, 1
c.output(31).value = False
print([int(each) for each in c[:]])
""")
    wanted = [1, 0, 0, *bits, 0, 0, 1, 0, 0, 0, 1] + [0] * 7 + [1, 0]
    assert (printed, pico.look(leds, 0.001).round().tolist()) == (f"{wanted}\n", wanted)


@both_runtimes
@pytest.mark.parametrize("engine", ["pio", "cpu"])
def test_rows_in_the_chain(runtime, engine):
    pico = boot(runtime, {"frame": noise(16, 5).tobytes()})
    pins = {"data": (3,), "clk": 2, "le": 5, "oe": 6, "interleaved": 16, "rows": "chain"}
    leds = pico.attach(SimPanel("HX5020", SimPanel.straight(16, 5, 5), **pins))
    pico.exec(f"""
from ledsink import HX5020, Layout, Panel, Wiring
p = Panel(HX5020, Wiring(**{pins}), Layout(16, 5, scan=5), engine='{engine}', depth=3,
          auto_refresh=False)
frame = open('frame', 'rb').read()
""")
    pico.exact = True
    for call, picture in (
        ("p.show_rgb888(frame)", noise(16, 5)),
        ("p.buffer[:] = frame[:160]; p.show()", unpack565(noise(16, 5).tobytes()[:160], 16)),
    ):
        before = leds.light()
        pico.exec(call + "; p.refresh()")
        assert_levels(leds.light() - before, on_wire(picture, 3, 2.2))
    assert pico.breaches == []


@both_runtimes
@pytest.mark.parametrize("engine", ["pio", "cpu"])
@pytest.mark.parametrize("scan", [1, 4])
def test_hx5042_panels_recover_from_a_power_up(runtime, engine, scan):
    pico, pins = boot(runtime), PINS | {"gclk": 14}
    leds = pico.attach(plain_panel(16, 2 * scan, scan, "HX5042", **pins))
    layout = f"Layout(16, {2 * scan}, scan={scan}), gain=(0.3, 0.5, 1), engine='{engine}'"
    pico.exec(IMPORTS + f"p = Panel(HX5042, Hub75(rgb={RGB}, **{pins}), {layout})\n" + WHITE)
    pico.exec("p.sleep(0.002)")
    pico.sleep(0.002)
    assert leds.gains()[1, 2] == pytest.approx((0.3, 0.5, 1), abs=0.01)
    leds.power_up()
    pico.exec(f"p.sleep({0.8 if scan == 1 else 0.01})")
    pico.sleep(0.002)
    assert leds.gains()[1, 2] == pytest.approx((0.3, 0.5, 1), abs=0.01)
    pico.exec("p.deinit()")
    assert_dark(pico, leds)


@both_runtimes
def test_far_points_are_clipped(runtime):
    printed = boot(runtime).exec(
        IMPORTS
        + SMALL % "auto_refresh=False"
        + """
from array import array
for call in (
    lambda: p.line(3, 2, 4, 10**9, 1),
    lambda: p.ellipse(8, 10**8 + 4, 10**8, 10**8, 1, True),
    lambda: p.poly(0, 0, array("i", (0, 7, 2, -10**9, 4, 7)), 1, True),
    lambda: (p.line(0, 0, 3, 0, 1), p.ellipse(9, 4, 1, 1, 1),
             p.poly(0, 7, array("h", (0, 0, 1, 0)), 1)),
):
    p.fill(0); call(); print(sum(p.buffer), end=" ")
""",
        20,
    )
    assert printed == "6 64 40 10 "


@both_runtimes
@pytest.mark.parametrize("chip", ["HX5020", "HX5042"])
def test_a_second_ctrl_c_leaves_the_pins_free(runtime, chip):
    pico, pins = boot(runtime), PINS | {"gclk": 14 if chip == "HX5042" else None}
    leds = pico.attach(plain_panel(chip=chip, **pins))
    make = f"p = Panel({chip}, Hub75(rgb={RGB}, **{pins}), Layout(16, 8, scan=4), engine='pio')\n"
    for gap in (0.0004, 0.002):
        pico.exec(IMPORTS + "import ledsink\n" + make + WHITE)
        assert pico.look(leds, 0.003).all()
        pico.start("with p:\n while True: p.show()")
        for seconds in (0.003, gap):
            pico.sleep(seconds)
            pico.write(b"\x03")
        with pytest.raises(BoardError, match="KeyboardInterrupt"):
            pico.finish()
        pico.exec("ledsink.deinit_all()")
        assert_dark(pico, leds)
