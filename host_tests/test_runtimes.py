"""Where a runtime or a board does what a driver would not expect. The fakes stand in for it."""

import random
import sys
import warnings
from array import array

import numpy as np
import pytest
from support import ENGINES, PINS, RGB, assert_dark, plain_panel, watch

from ledsink import HX5020, HX5042, BitBangBus, Hub75, Layout, Panel, PIOBus, SPIBus
from ledsink._draw import RGB565, FrameBuffer
from ledsink_host import Simulator, boardfiles
from ledsink_host.sim.fake.rp.soc import Soc

NOP = 0xA042


def diagonal(chip=HX5020, first=0, **options):
    """Return a 16x8 panel that shows a diagonal line."""
    pins = range(first, first + 12)
    gclk = pins[11] if chip is HX5042 else None
    wiring = Hub75(rgb=pins[:6], address=pins[6:8], clk=pins[8], le=pins[9], oe=pins[10], gclk=gclk)
    panel = Panel(chip, wiring, Layout(16, 8, scan=4), **options)
    panel.line(0, 0, 7, 7, 0xFFFF)
    panel.show()
    return panel


def assert_diagonal(sim, leds):
    sim.sleep(0.01)
    assert np.array_equal(sim.look(leds, 0.02)[:, :, 0] > 0.01, np.eye(8, 16))
    assert sim.breaches == []


def fill_block(block, words):
    import rp2

    program = rp2.PIOASMEmit().prog
    program[0] = array("H", [NOP] * words)
    rp2.PIO(block).add_program(program)


def test_an_hx5042_panels_programs_stay_in_one_block_beside_the_radio():
    with Simulator("circuitpython", "Pico W") as sim:
        with diagonal(HX5042, engine="pio"):
            assert_diagonal(sim, sim.devices[0])
        assert_dark(sim, sim.devices[0])


def test_twin_panels_where_equal_programs_are_loaded_once(monkeypatch):
    loaded = {}

    def add(self, block, code, add=Soc.add_program):
        if (block, *code) not in loaded:
            loaded[(block, *code)] = add(self, block, code)
        return loaded[(block, *code)]

    monkeypatch.setattr(Soc, "add_program", add)
    monkeypatch.setattr(Soc, "remove_program", lambda *_: None)
    with Simulator("circuitpython") as sim:
        for first in (0, 11):
            diagonal(first=first, depth=2, engine="pio")
        for leds in sim.devices:
            assert_diagonal(sim, leds)


def test_a_refusal_that_never_ends_is_given_up(monkeypatch):
    with Simulator("circuitpython"):
        import rp2pio

        def place(self, program, place=rp2pio.StateMachine._place):
            if len(program) > 1:
                raise RuntimeError("All state machines in use")
            machine = place(self, program)
            del self._rp2.machines[machine.number]  # so a dummy takes no machine
            self._rp2.remove_program(machine.block, *self._code)
            return machine

        monkeypatch.setattr(rp2pio.StateMachine, "_place", place)
        with pytest.raises(RuntimeError, match="PIO is full"):
            diagonal(engine="pio")


def test_the_third_block_where_a_programs_list_has_two_offsets(monkeypatch):
    with Simulator(board="RP2350") as sim:
        import rp2

        emit, init = rp2.PIOASMEmit.__init__, rp2.StateMachine.init
        monkeypatch.setattr(rp2.PIOASMEmit, "__init__", lambda e: (emit(e), e.prog.pop(3))[0])
        monkeypatch.setattr(rp2.StateMachine, "init", lambda sm, p: init(sm, p[:4] + p[3:]))
        for block in (0, 1):
            fill_block(block, 20)
        diagonal(depth=2, engine="pio")
        assert_diagonal(sim, sim.devices[0])


def test_no_machine_is_claimed_in_a_block_that_is_too_full():
    with Simulator(board="Pico W") as sim:
        fill_block(0, 7)
        diagonal(engine="pio")
        assert sorted(sim._chip.entries) == [6, 7]


@pytest.mark.parametrize("chip", [HX5020, HX5042])
def test_a_soft_reset_leaves_no_dma_channel_busy(chip):
    with Simulator() as sim:
        diagonal(chip, engine="pio")
        sim.sleep(0.0103)
        sim.soft_reset()
        from machine import mem32

        assert not [n for n in range(12) if mem32[0x50000010 + 64 * n] >> 24 & 1]
        assert_dark(sim, sim.devices[0])


def test_gdma_is_held_where_only_long_cbc_uses_it(monkeypatch):
    with Simulator(board="ESP32-S3") as sim:
        import cryptolib
        from machine import SPI

        encrypt = cryptolib.aes.encrypt
        monkeypatch.setattr(
            cryptolib.aes,
            "encrypt",
            lambda a, data: encrypt(a, data[: len(data) * (len(data) > 128)]),
        )
        diagonal(first=1, engine="dma")
        SPI(1, sck=14, mosi=15, miso=16).deinit()
        assert_diagonal(sim, sim.devices[0])


def test_a_virtual_timer_is_taken_where_there_is_one(monkeypatch):
    with Simulator(board="ESP32-C3") as sim, warnings.catch_warnings():
        from machine import Timer

        warnings.simplefilter("error")
        construct, ticks = Timer.__init__, []
        monkeypatch.setattr(Timer, "__init__", lambda timer, id: construct(timer, max(id, 0)))
        monkeypatch.setattr(Timer, "__repr__", lambda timer: "Timer(0, mode=PERIODIC, period=0)")
        Timer(1).init(period=10, callback=ticks.append)
        diagonal()
        sim.sleep(0.1)
        assert len(ticks) >= 9 and sim.devices[0].light().any()


@pytest.mark.parametrize("engine", ["pio", "cpu"])
def test_a_panel_warns_once_of_a_new_system_clock(engine):
    with Simulator(board="RP2350"):
        import machine

        panel = diagonal(engine=engine)
        machine.freq(200_000_000)
        with pytest.warns(UserWarning, match="system clock has changed") as said:
            panel.show()
            panel.show()
        assert len(said) == 1


@pytest.mark.parametrize("chip", [HX5020, HX5042])
@pytest.mark.parametrize("bus", [PIOBus, BitBangBus])
def test_a_chain_follows_a_new_system_clock(chip, bus):
    with Simulator() as sim:
        import machine

        chain = chip(bus(sdi=3, clk=2, le=5), 2, auto_write=True)
        machine.freq(250_000_000)
        chain.output(17).on()
        sim.sleep(0.001)
        assert np.flatnonzero(sim.look(sim.devices[0])).tolist() == [17]
        assert sim.breaches == []


@pytest.mark.parametrize("call", ["lightsleep", "deepsleep"])
def test_a_sleep_with_a_panel_running_is_noted(call, tmp_path):
    source = "import machine, panel_config\np = panel_config.make_panel()\n%s\nmachine.%s(5)"
    for before, noted in (("", True), ("p.deinit()", False)):
        (tmp_path / "a.py").write_text(source % (before, call))
        with Simulator() as sim:
            sim.run(tmp_path / "a.py", 0.1)
        assert any("row can stay lit" in note for note in sim.notes) == noted


@pytest.mark.parametrize("board", ["RP2040", "ESP32-S3"])
def test_a_leftover_rgbmatrix_is_named(board):
    with Simulator("circuitpython", board, autowire=False):
        import rgbmatrix
        from microcontroller import pin

        pins = [getattr(pin, f"GPIO{n}") for n in range(1, 12)]
        control = dict(zip(("clock_pin", "latch_pin", "output_enable_pin"), pins[8:]))
        rgbmatrix.RGBMatrix(
            width=16, bit_depth=1, rgb_pins=pins[:6], addr_pins=pins[6:8], **control
        )
        with pytest.raises(ValueError, match=r"displayio.release_displays\(\)"):
            diagonal(first=1)


def test_rgbmatrix_is_not_given_two_chains_on_an_s3():
    wiring = Hub75(rgb=(1, 2, *range(4, 14)), address=(14,), clk=17, le=18, oe=21)
    with Simulator("circuitpython", "ESP32-S3"), pytest.warns(match="cannot do 12 data lines"):
        assert Panel(HX5020, wiring, Layout(16, 4, scan=2).tile(1, 2, chains=2)).engine == "cpu"


WAYS = [(*way, HX5020, 125) for way in ENGINES]
WAYS += [("micropython", "RP2040", "pio", c, mhz) for c in (HX5020, HX5042) for mhz in (200, 300)]


@pytest.mark.parametrize("runtime, board, engine, chip, mhz", WAYS)
def test_a_row_shifters_clock_lasts_125_ns(runtime, board, engine, chip, mhz):
    pins = PINS | {"address": (6, 7, 8), "rows": "sm5368", "gclk": 14 if chip is HX5042 else None}
    with Simulator(runtime, board, system_hz=mhz * 1_000_000) as sim:
        leds, edges = sim.attach(plain_panel(chip=chip.__name__, **pins)), [(0, 0)]
        panel = Panel(chip, Hub75(rgb=RGB, **pins), Layout(16, 8, scan=4), engine=engine)
        panel.line(0, 0, 7, 7, 0xFFFF)
        panel.show()
        assert np.array_equal(watch(sim, panel, leds)[:, :, 0] > 0.001, np.eye(8, 16))

        def note(now, levels):
            if levels >> 6 & 1 != edges[-1][1]:
                edges.append((now, levels >> 6 & 1))

        sim.wire.watchers.append(note)
        sim.wire.recorders += 1
        panel.refresh()
        assert min(b[0] - a[0] for a, b in zip(edges[2:], edges[3:]) if a[1]) >= 125


def test_a_shared_bus_that_stays_locked_raises():
    with Simulator("circuitpython") as sim:
        import board

        spi = board.SPI()
        chain = HX5020(SPIBus(spi=spi, le=5), oe=6)
        spi.try_lock()
        with pytest.raises(OSError, match=r"unlock\(\)"):
            chain.show()
        spi.unlock()
        chain.write(b"\1\0")
        assert np.flatnonzero(sim.look(sim.devices[0])).tolist() == [0]


@pytest.mark.parametrize(
    "boot, dark", [(boardfiles.starters()["boot.py"], True), (b"1 / 0", False)]
)
def test_main_darkens_the_panel_where_the_firmware_has_its_own_boot(boot, dark, tmp_path):
    for name, content in (boardfiles.starters() | {"boot.py": boot, "code.py": b"# \xe9"}).items():
        (tmp_path / name).write_bytes(content)
    with Simulator() as sim:
        sim.run(tmp_path / "main.py")
        assert sim.wire.levels == dark << 13


def test_an_empty_group_is_false():
    with Simulator("circuitpython"):
        import displayio

        group = displayio.Group()
        assert not group and displayio.Palette(1)
        group.append(displayio.Group())
        assert group


def drawn(width, height, call, *arguments):
    data = bytearray(2 * width * height)
    getattr(FrameBuffer(data, width, height, RGB565), call)(*arguments)
    return np.frombuffer(data, "u2").reshape(height, width)


@pytest.mark.parametrize("seed", range(12))
def test_a_shape_that_is_mostly_off_the_panel_has_the_same_pixels(seed):
    """The panel is a window on a canvas that holds the whole shape."""
    dice = random.Random(seed)
    xr, yr, angle = dice.randint(300, 600), dice.randint(300, 600), dice.uniform(0, 6.3)
    x, y = 640 + int(xr * np.cos(angle)), 640 + int(yr * np.sin(angle))
    for call, ends, rest in (
        ("ellipse", [640, 640], (xr, yr, 1)),
        ("ellipse", [640, 640], (xr, yr, 1, True, 15 - seed % 2 * 5)),
        ("line", [1280 - x, 1280 - y, x, y], (1,)),
        ("line", [x, y, 1280 - x, 1280 - y], (1,)),
    ):
        whole = drawn(1280, 1280, call, *ends, *rest)[y - 8 : y + 8, x - 16 : x + 16]
        moved = [n - (x - 16, y - 8)[i % 2] for i, n in enumerate(ends)]
        assert np.array_equal(drawn(32, 16, call, *moved, *rest), whole)


@pytest.mark.parametrize(
    "call, arguments, lit",
    [
        ("line", (10, 8, 11, 10**9, 1), 8),
        ("line", (-(10**9), 3, 10**9, 3, 1), 32),
        ("ellipse", (16, 8, 10**8, 10**8, 1), 0),
        ("ellipse", (16, 8, 10**8, 10**8, 1, True), 512),
        ("ellipse", (16, 10**8 + 8, 10**8, 10**8, 1, True), 256),
        ("poly", (0, 0, (0, 15, 10, -(10**9), 20, 15), 1, True), 21 * 16),
    ],
)
def test_far_points_cost_no_more_calls(call, arguments, lit):
    calls = []
    sys.setprofile(lambda *_: calls.append(1) if len(calls) < 30_000 else 1 / 0)
    try:
        picture = drawn(32, 16, call, *arguments)
    finally:
        sys.setprofile(None)
    assert picture.sum() == lit


def test_a_chain_whose_machine_is_taken_raises_and_moves_to_another():
    with Simulator() as sim:
        import rp2

        chain = HX5020(PIOBus(sdi=3, clk=2, le=5), oe=6)
        program = rp2.PIOASMEmit().prog
        program[0] = array("H", [NOP])
        theirs = rp2.StateMachine(3)
        theirs.init(program)
        theirs.active(1)
        with pytest.raises(OSError, match="took the chain's state machine"):
            chain.show()
        chain.write(b"\1\0")
        assert np.flatnonzero(sim.look(sim.devices[0], 1e-5)).tolist() == [0]
        assert theirs.active()
