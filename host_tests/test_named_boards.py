"""Controller boards by name: their pins, their firmware's word for them, and the simulator's."""

import os
import re
import runpy

import pytest
from controllers import PLUGS, WAVESHARE
from PIL import Image
from support import ROOT, assert_dark, assert_levels, noise, on_wire, refused, watch
from test_board_code import MICROPYTHON, needs_micropython, run

from ledsink import HX5020, HX5042, Hub75, Layout, Panel
from ledsink._family import firmware_board
from ledsink_host import Simulator
from ledsink_host.cli import main
from ledsink_host.sim.fake.chip import FREE
from ledsink_host.sim.program.survey import Survey

pytestmark = pytest.mark.filterwarnings("ignore:rgbmatrix clocks faster", "ignore:falling back")
both_runtimes = pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
STARTER = (ROOT / "panel_config.py").read_text()


def pins_of(wiring):
    return wiring.data, wiring.address, wiring.clk, wiring.le, wiring.oe


@both_runtimes
@pytest.mark.parametrize(
    "name, scan",
    [(name, s) for name, plug in PLUGS.items() for s in (8, 16, 32) if s <= 1 << len(plug.address)],
)
def test_each_board_lights_its_panel(name, scan, runtime):
    plug, picture = PLUGS[name], noise(16, 2 * scan)
    spare = sum(1 << pin for pin in plug.address[scan.bit_length() - 1 :])
    with Simulator(runtime, plug.chip, autowire=False) as sim:
        leds, raised = sim.attach(plug.panel(16, 2 * scan)), set()
        with Panel(HX5020, Hub75.named(name), Layout(16, 2 * scan, scan=scan), depth=3) as panel:
            # Before this, the DMA engine's self-test pulses each line once, with the panel dark.
            sim.wire.watchers.append(lambda now, levels: raised.add(levels & spare))
            panel.show_rgb888(picture.tobytes())
            if panel.engine == "rgbmatrix":
                light = sim.look(leds, 0.1)
            else:
                light = watch(sim, panel, leds)
            assert_levels(light, on_wire(picture, 3, 2.2))
            assert panel.engine == "pio" or not plug.chip.startswith("RP2")
        assert raised == {0}
        assert_dark(sim, leds)
        assert sim.breaches == []


@pytest.mark.parametrize(
    "runtime, name",
    [
        ("micropython", "Waveshare Pico-RGB-Matrix"),
        ("circuitpython", "Waveshare Pico-RGB-Matrix"),
        ("micropython", "MatrixPortal S3"),
        ("circuitpython", "ESP32 Trinity"),
        ("circuitpython", "MatrixPortal S3"),
    ],
)
def test_spare_lines_are_driven_and_do_not_float(runtime, name):
    with Simulator(runtime, name) as sim:
        with Panel(HX5020, Hub75.named(name), Layout(16, 16, scan=8)):
            for pin in PLUGS[name].address[3:]:
                assert sim._chip.functions[pin] != FREE and not sim.wire.get(pin)


@pytest.mark.parametrize(
    "name, typed",
    [
        ("Interstate 75", "interstate75|Pimoroni Interstate-75|i75|pimoroni_interstate75"),
        ("Interstate 75 W", "Interstate 75W|I75W|Pimoroni Interstate 75 W (RP2350)"),
        ("Waveshare Pico-RGB-Matrix", "waveshare|Pico RGB Matrix|Pico-RGB-Matrix-P3-64x32"),
        ("Seengreat adapter", "SEENGREAT|Seengreat RGB Matrix Adapter Board"),
        ("RGB Matrix FeatherWing", "featherwing|Adafruit RGB Matrix Feather Wing|Feather RP2040"),
        ("MatrixPortal S3", "matrix portal s3|Adafruit MatrixPortal-S3|adafruit_matrixportal_s3"),
        ("ESP32 Trinity", "trinity|esp32-trinity"),
        ("Huidu WF1", "wf1|HD-WF1|Huidu HD-WF1"),
        ("Huidu WF2, plug X1", "Huidu WF2|wf2|WF2 X1|HD-WF2"),
        ("Huidu WF2, plug X2", "Huidu WF2 X2|wf2-x2|HD-WF2 plug X2"),
    ],
)
def test_the_names_that_people_type(name, typed):
    for each in typed.split("|"):
        assert pins_of(Hub75.named(each)) == PLUGS[name][1:], each


@pytest.mark.parametrize("name", ["MatrixPortal M4", "Huidu", "WF2 X3", "i75 ESP32", "", None, 75])
def test_an_unknown_name_lists_the_boards(name):
    with pytest.raises(ValueError, match="no board.*Interstate 75, .*MatrixPortal S3, .*WF2 X2"):
        Hub75.named(name)


def test_keywords_override():
    wiring = Hub75.named("WF2", address=(39, 38, 37, 36, 21), order="RBG", rgb=range(1, 7))
    assert (wiring.address[4], wiring.order, wiring.data[0], wiring.oe) == (21, "RBG", 1, 35)
    assert Hub75.named("i75", gclk=13).oe is None and Hub75.named("i75", gclk=14).oe == 13


def test_the_docs_have_each_boards_pins():
    cell = r" ([\d ]+) \|"
    rows = re.findall(r"(?m)^\| ([^|]+) \|.*\|" + 3 * cell, (ROOT / "docs/wiring.md").read_text())
    rows = [row for row in rows if len(row[1].split()) == 6]
    assert len(rows) == 10
    for name, *cells in rows:
        data, address, control = (tuple(map(int, each.split())) for each in cells)
        assert pins_of(Hub75.named(name)) == (data, address, *control)


@both_runtimes
@pytest.mark.parametrize("name", ["FeatherWing", "WF2 X2"])
def test_a_1_32_panel_needs_an_e_line(name, runtime):
    with Simulator(runtime, name) as sim:
        with refused(sim, ValueError, f"E line, and none is known on the .*{name}. Wire pin 8"):
            Panel(HX5020, Hub75.named(name), Layout(16, 64, scan=32))
        wiring = Hub75.named(name, address=Hub75.named(name).address + (21,))
        Panel(HX5020, wiring, Layout(16, 64, scan=32))


@both_runtimes
def test_a_board_of_another_family_is_refused(runtime):
    early = Hub75.named("Huidu WF1")
    with Simulator(runtime, "ESP32-S3") as sim:
        with refused(sim, ValueError, "75 has an RP2040 or RP2350, and this is an ESP32S3"):
            Hub75.named("Interstate 75")
        with refused(sim, ValueError, "WF1 has an ESP32S2, and this is an ESP32S3"):
            Panel(HX5020, early, Layout(16, 8, scan=4))


@both_runtimes
def test_an_hx5042_panel_takes_gclk_on_the_oe_pin(runtime):
    picture = noise(16, 8)
    with Simulator(runtime, autowire=False) as sim:
        leds = sim.attach(WAVESHARE.panel(16, 8, "HX5042"))
        with Panel(HX5042, Hub75.named("Waveshare"), Layout(16, 8, scan=4)) as panel:
            panel.show_rgb888(picture.tobytes())
            assert_levels(watch(sim, panel, leds), on_wire(picture, 16, 2.2), 1.5 * 64)
        assert_dark(sim, leds)


@needs_micropython
def test_the_table_is_in_ram_only_while_it_is_used():
    code = f"""
import gc, sys
from ledsink import Hub75, _core
def used():
    _core.release_setup()
    gc.collect()
    return gc.mem_alloc()
exec({STARTER!r}, {{}})
print("ledsink.panel._boards" in sys.modules)
kept = {{}}
exec({STARTER.replace("= FIRMWARE_BOARD", "= 'WF2'")!r}, kept)
used()
wiring = Hub75.named("Huidu WF2, plug X2")
gc.collect()
print(wiring.data, gc.mem_alloc() - used() > 1500, "ledsink.panel._boards" in sys.modules)
"""
    assert run(MICROPYTHON, "-c", code) == "False\n(4, 8, 12, 5, 9, 13) True False\n"


@pytest.mark.parametrize(
    "machine, name",
    [
        ("Adafruit MatrixPortal S3 with ESP32S3", "MatrixPortal S3"),
        ("Pimoroni Interstate 75 with rp2040", "Interstate 75"),
        ("Interstate 75 with RP2040", "Interstate 75"),
        ("Interstate 75 W with RP2350", "Interstate 75"),
        ("Interstate 75 (Pico W) with RP2040", "Interstate 75"),
        ("Adafruit Matrix Portal M4 with samd51j19", None),
        ("Waveshare ESP32-S3-Matrix with ESP32S3", None),
        ("Adafruit Feather RP2040 with rp2040", None),
        ("Raspberry Pi Pico W with RP2040", None),
    ],
)
def test_what_real_firmware_calls_its_board(machine, name):
    assert firmware_board(machine) == name


@pytest.mark.parametrize(
    "runtime, name",
    [
        ("circuitpython", "MatrixPortal S3"),
        ("circuitpython", "Interstate 75"),
        ("micropython", "Interstate 75 W"),
        ("micropython", "Interstate 75 W RP2350"),
    ],
)
def test_the_starters_use_the_board_that_the_firmware_names(runtime, name, monkeypatch):
    monkeypatch.chdir(ROOT)
    plug = PLUGS[name]
    with Simulator(runtime, name) as sim:
        sim.run("boot.py")
        assert sim.wire.levels == 1 << plug.oe
        assert pins_of(runpy.run_path("panel_config.py")["make_wiring"]()) == plug[1:]
    with Simulator(runtime, name, autowire=False) as sim:
        leds = sim.attach(plug.panel(64, 32))
        sim.run("main.py", 0.12)
        assert leds.light().max(axis=(0, 1)).all()
        assert_dark(sim, leds)


def test_boot_moves_no_pin_for_another_familys_board(tmp_path, capsys):
    (tmp_path / "panel_config.py").write_text(STARTER.replace("= FIRMWARE_BOARD", "= 'Trinity'"))
    (tmp_path / "boot.py").write_bytes((ROOT / "boot.py").read_bytes())
    with Simulator() as sim:
        sim.run(tmp_path / "boot.py")
        assert sim.wire.levels == 0
    assert "Trinity has an ESP32, and this is an RP2040" in capsys.readouterr().out


def test_the_simulator_has_the_builds_names():
    with Simulator("circuitpython", "matrixportal-s3"):
        import board

        assert os.uname().machine == "Adafruit MatrixPortal S3 with ESP32S3"
        assert (board.board_id, board.BUTTON_UP) == ("adafruit_matrixportal_s3", board.IO6)
    with Simulator("micropython", "Interstate 75 W (RP2350)") as sim:
        assert os.uname().machine == "Interstate 75 W with RP2350"
        with refused(sim, ValueError, "radio"):
            Panel(HX5020, Hub75.named("i75w", clk=23), Layout(16, 8, scan=4))


@pytest.mark.parametrize(
    "source, config, board",
    [
        ("Hub75.named('matrixportal s3')", "", "MatrixPortal S3"),
        ("NAME = 'wf1'\nledsink.Hub75.named(name=NAME)", "", "Huidu WF1"),
        ("if a: Hub75.named('wf1')\nHub75.named('trinity')", "", "ESP32 Trinity"),
        ("Layout.named('z8', 32, 16, scan=4); Hub75.named('nothing')", "", "RP2040"),
        ("import network\nHub75.named('waveshare')", "", "Pico W"),
        ("import network\nHub75.named('trinity')", "", "ESP32 Trinity"),
        ("import panel_config", "BOARD = 'wf2'", "Huidu WF2 X1"),
        ("import time", "BOARD = 'wf2'", "RP2040"),
        ("import panel_config", STARTER, "RP2040"),
    ],
)
@pytest.mark.parametrize("folder", ["", "elsewhere"])
def test_a_script_gets_the_board_it_names(source, config, board, folder, tmp_path, monkeypatch):
    (tmp_path / folder).mkdir(exist_ok=True)
    monkeypatch.chdir(tmp_path / folder)
    (tmp_path / folder / "panel_config.py").write_text(config)
    (tmp_path / "sign.py").write_text(source)
    assert Survey(tmp_path / "sign.py").board == board


@pytest.mark.parametrize("board", ["MatrixPortal S3", "ESP32", "ESP32-C3"])
def test_a_tall_picture_plays_on_any_board(board, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.new("RGB", (16, 64), "red").save("red.png")
    assert main(["convert", "red.png", "--size", "16x64"]) == 0
    assert main(["sim", "red.leds", "--board", board, "--out", "out.png"]) == 0
