"""`deploy --board --chip --size --scan`: the panel_config.py that it writes, and what it keeps."""

import runpy

import deploying
import pytest
import released
from controllers import PLUGS, PORTAL
from deploying import banner, deploy, fill, held, saved
from raw_repl import serve
from support import assert_dark, assert_levels, noise, on_wire, watch

from ledsink_host import Simulator, boardfiles
from ledsink_host.cli import main
from ledsink_host.sim.fake.chip import GPIO

pytestmark = pytest.mark.usefixtures("small_library")
backups, root, small_library = deploying.backups, deploying.root, deploying.small_library
CONFIG = "panel_config.py"
STARTER = boardfiles.starters()[CONFIG]
FIRST = released.files(released.RELEASES[0])
OWN_PINS = STARTER.replace(b"[:LINES], 11, 12, 13", b"[:LINES], 15, 16, 17")
SIGN = b"from panel_config import make_panel\n"


def on_chip(root, chip):
    fill(root, {"boot_out.txt": banner(chip=chip).encode()})


def stated(root, board="RP2040"):
    """Return the CLK, chip, size and scan that the board's file gives."""
    with Simulator(board=board, autowire=False):
        panel = runpy.run_path(str(root / CONFIG))["make_panel"]()
        return panel.wiring.clk, panel.chip.sheet.name, panel.width, panel.height, panel.layout.scan


@pytest.mark.filterwarnings("ignore:rgbmatrix clocks faster")
@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
@pytest.mark.parametrize(
    "name, chip, height",
    [
        ("Waveshare Pico-RGB-Matrix", "JXI5020", 64),
        ("RGB Matrix FeatherWing", "HX5042", 16),
        ("MatrixPortal S3", "TC5020HJ", 32),
    ],
)
def test_the_written_file_lights_the_panel(name, chip, height, runtime, root):
    plug, picture = PLUGS[name], noise(16, height)
    on_chip(root, plug.chip)
    deploy(root, "--board", name.lower(), "--chip", chip.lower(), "--size", f"16x{height}")
    for script in (boardfiles.starters()["boot.py"], FIRST["boot.py"]):
        fill(root, {"boot.py": script})
        with Simulator(runtime, plug.chip, autowire=False) as sim:
            leds = sim.attach(plug.panel(16, height, chip))
            sim.run(root / "boot.py")
            assert_dark(sim, leds)
            assert chip == "HX5042" or sim._chip.functions[plug.oe] == GPIO
    depth = 16 if chip == "HX5042" else 3
    with Simulator(runtime, plug.chip, autowire=False) as sim:
        leds = sim.attach(plug.panel(16, height, chip))
        with runpy.run_path(str(root / CONFIG))["make_panel"](depth=depth) as panel:
            panel.show_rgb888(picture.tobytes())
            light = watch(sim, panel, leds) if panel.refresh_hz else sim.look(leds)
            assert_levels(light, on_wire(picture, depth, 2.2), 96 if depth == 16 else 0.5)
        assert_dark(sim, leds)


def test_it_differs_from_the_starter_only_in_the_settings_and_runs_in_sim(root, tmp_path):
    on_chip(root, "ESP32S3")
    deploy(root, "--board", "matrixportal-s3", "--size", "32x16")
    wanted = STARTER.replace(b"= FIRMWARE_BOARD", b'= "MatrixPortal S3"')
    assert held(root)[CONFIG] == wanted.replace(b"64, 32, scan=16", b"32, 16, scan=8")
    out = str(tmp_path / "demo.png")
    assert main(["sim", str(root / "code.py"), "--seconds", "0.1", "--out", out]) == 0


def test_later_deploys_keep_what_they_are_not_given(root):
    deploy(root, "--board", "featherwing", "--chip", "HX5042", "--size", "32x16")
    before = held(root)
    deploy(root)
    assert held(root) == before
    for flags, wanted in (
        ("--size 16x32", (13, "HX5042", 16, 32, 16)),
        ("--chip JXI5020", (13, "JXI5020", 16, 32, 16)),
        ("--scan 1/8", (13, "JXI5020", 16, 32, 8)),
        ("--size 32x32", (13, "JXI5020", 32, 32, 8)),
        ("--board pico --force", (11, "JXI5020", 32, 32, 8)),
        ("--size 16x64", (11, "JXI5020", 16, 64, 32)),
        ("--chip hx5020", (11, "HX5020", 16, 64, 32)),
    ):
        said = deploy(root, *flags.split())
        assert stated(root) == wanted, flags
        assert "(as before)" in said and "other edits" not in said


@pytest.mark.parametrize("ends", [b"\n", b"\r\n"])
def test_the_users_pins_stay_when_no_board_is_given(ends, root, tmp_path):
    mine = fill(root, {CONFIG: (OWN_PINS + "# café\n".encode()).replace(b"\n", ends)})
    said = deploy(root, "--size", "16x64", "--chip", "HX5042")
    assert stated(root) == (15, "HX5042", 16, 64, 32)
    assert held(root)[CONFIG].endswith("# café".encode() + ends)
    assert saved(tmp_path) == mine and "other edits to panel_config.py stay" in said


@pytest.mark.parametrize("base", [OWN_PINS, FIRST[CONFIG].replace(b"11, 12, 13", b"15, 16, 17")])
def test_a_board_replaces_their_pins_and_keeps_their_layout(base, root, tmp_path):
    layout = b'Layout.named(\n        "z8", 32, 16, scan=4\n    ).tile(2)'
    mine = fill(root, {CONFIG: base.replace(b"Layout(64, 32, scan=16)", layout)})
    said = deploy(root, "--board", "FeatherWing")
    assert stated(root) == (13, "HX5020", 64, 16, 4)
    assert saved(tmp_path) == mine
    assert f"saved in {tmp_path / 'backups'}" in said and "none of your other edits" in said
    assert "Give --size too" in deploy(root, "--scan", "8", status=1)


@pytest.mark.parametrize(
    "mine",
    [
        b"# my panel",
        b"def make_panel(:",
        STARTER.replace(b"    return Panel", b"    layout = layout.tile(2)\n    return Panel"),
        STARTER + b"def make_panel(): pass\n",
        STARTER + b"from mine import make_panel\n",
    ],
    ids=range(5),
)
def test_a_file_that_might_defeat_the_flags_is_saved_and_replaced(mine, root, tmp_path):
    fill(root, {CONFIG: mine})
    said = deploy(root, "--size", "32x16")
    assert stated(root) == (11, "HX5020", 32, 16, 8)
    assert saved(tmp_path) == {CONFIG: mine}
    assert "Replaced your panel_config.py" in said and "none of your other edits" in said


def test_deploy_never_runs_the_boards_file(root, tmp_path):
    layout = f"Layout(64, 32, scan=open({str(tmp_path / 'ran')!r}, 'w').write('16'))".encode()
    fill(root, {CONFIG: STARTER.replace(b"Layout(64, 32, scan=16)", layout)})
    for flags in ("--chip JXI5020", "--board i75"):
        deploy(root, *flags.split())
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "mine, words",
    [
        ({"code.py": b"import time"}, "code.py does not import panel_config"),
        ({"code.py": b"from panel_config import KEY", CONFIG: b"KEY = 1"}, "code.py needs KEY"),
        ({"lib/panel_config.py": OWN_PINS}, "hides your lib/panel_config.py"),
    ],
)
def test_their_other_files_stay_and_are_named(mine, words, root):
    fill(root, mine)
    assert words in deploy(root, "--board", "waveshare")
    now = held(root)
    assert "boot.py" in now and b"Waveshare" in now[CONFIG]
    assert all(now[name] == mine[name] for name in mine.keys() - {CONFIG})


@pytest.mark.parametrize(
    "chip, flags, words",
    [
        ("rp2040", "--board MatrixPortal-S3", "has an ESP32S3, but the board that is plugged in"),
        ("rp2350a", "--board featherwing", "has an RP2040, but"),
        ("ESP32S3", "--board pico", "has an RP2040, but"),
        ("ESP32S3", "--board wf2-x2 --size 64x64", "needs an E line"),
        ("ESP32C3", "--size 64x64", "needs 5 address lines"),
        ("ESP32S3", "--chip HX5042", "cannot switch all rows off"),
        ("rp2040", "--chip HX5042 --size 40x16", "come in sixteens"),
        ("rp2040", "--size 128x128", "for a wall"),
        ("rp2040", "--size 64x31", "Give --scan"),
        ("rp2040", "--size 20000x2", "width=20000"),
        ("rp2040", "--scan 12", "Use 1, 2, 4, 8, 16"),
    ],
)
def test_what_cannot_work_changes_nothing(chip, flags, words, root, tmp_path):
    on_chip(root, chip)
    mine = fill(root, {CONFIG: STARTER})
    assert words in deploy(root, *flags.split(), status=1)
    assert held(root) == mine and not saved(tmp_path)


@pytest.mark.parametrize(
    "flag, words",
    [
        ("--board=portal", "Interstate 75, "),
        ("--chip=595", "HX5020, "),
        ("--size=64", "64x32"),
        ("--scan=0", "1/16"),
        ("--scan=1/64", "1/16"),
    ],
)
def test_a_bad_value_is_refused(flag, words, root, capsys):
    with pytest.raises(SystemExit):
        main(["deploy", "--drive", str(root), flag])
    assert words in capsys.readouterr().err and not held(root)


def test_on_a_serial_port(root):
    with serve(root, chip="ESP32") as port:
        assert "has an ESP32S2" in deploy(port.name, "--board", "wf1", status=1)
        assert port.restarted and not held(root)
        deploy(port.name, "--board", "trinity", "--size", "16x64")
        deploy(port.name, "--chip", "jxi5020")
    assert stated(root, "ESP32") == (16, "JXI5020", 16, 64, 32)


def test_a_board_that_its_firmware_names_needs_no_flag(root):
    named = banner(chip="ESP32S3").replace("A board", "Adafruit MatrixPortal S3")
    fill(root, {"boot_out.txt": named.encode(), CONFIG: FIRST[CONFIG], "code.py": SIGN})
    assert "The firmware names the MatrixPortal S3" in deploy(root)
    assert "MatrixPortal S3 (the default)" in deploy(root, "--size", "16x64")
    with Simulator("circuitpython", "MatrixPortal S3"):
        assert runpy.run_path(str(root / CONFIG))["ADDRESS"] == PORTAL.address
