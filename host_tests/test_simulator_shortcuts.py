"""Bursts of clocks, skipped rounds and frames taken ahead give what every edge would."""

import random

import numpy as np
import pytest
from support import HARDWARE_ENGINES, PINS, RGB, noise

import ledsink
from ledsink import Hub75, Layout, Panel
from ledsink_host import SimPanel, Simulator
from ledsink_host.sim.core.shift_loop import Burst
from ledsink_host.sim.leds import Leds
from ledsink_host.sim.render import Film

WIDTH, HEIGHT, SCAN = 32, 4, 2
SPREAD = (14, 15, 17, 20, 22, 26)  # two bytes a clock


def assert_same(scene):
    """A scene takes `record`, and returns its Simulator, its LEDs and more readings of light."""
    (sim, leds, lights), (every, every_leds, every_lights) = scene(False), scene(True)
    assert leds.light().any()
    np.testing.assert_allclose(leds.light(), every_leds.light(), rtol=1e-7, atol=1e-3)
    assert sim.seconds == pytest.approx(every.seconds, abs=1e-12)
    assert leds.longest_lit_ns == pytest.approx(every_leds.longest_lit_ns, abs=1e-3)
    assert list(map(str, sim.breaches)) == list(map(str, every.breaches))
    np.testing.assert_allclose(lights, every_lights, rtol=1e-6, atol=1e-6)
    return sim


@pytest.fixture
def used(monkeypatch):
    """The names of the shortcuts that have been taken."""
    names = set()

    def spy(owner, name, counts=lambda *arguments: True):
        real = getattr(owner, name)

        def call(self, *arguments):
            if counts(*arguments):
                names.add(name)
            return real(self, *arguments)

        monkeypatch.setattr(owner, name, call)

    spy(Burst, "catch_up")
    spy(Leds, "skip_rounds")
    spy(Leds, "light_after", bool)
    return names


def rig(sim, record, chip="HX5020", data=RGB, leds=(), **options):
    pins = dict(PINS, address=(6,))
    if chip == "HX5042":
        pins["gclk"] = pins.pop("oe")
    pixels = SimPanel.straight(WIDTH, HEIGHT, SCAN)
    model = SimPanel(chip, pixels, data=data, record=record, **pins, **dict(leds))
    sim.attach(model)
    layout = Layout(WIDTH, HEIGHT, scan=SCAN)
    return Panel(getattr(ledsink, chip), Hub75(rgb=data, **pins), layout, **options), model


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("runtime, board, engine", HARDWARE_ENGINES)
def test_a_random_program(runtime, board, engine, seed, used):
    def scene(record):
        dice = random.Random(f"{runtime} {board} {seed}")
        with Simulator(runtime, board, system_hz=(125_000_000, 133_000_000)[seed]) as sim:
            data = SPREAD if seed and engine == "pio" else RGB
            ghost = {"ghost_ns": 400 * seed}
            panel, leds = rig(sim, record, data=data, leds=ghost, engine=engine, depth=4)
            cycle, film = max(1e-4, 1 / panel.refresh_hz), Film(sim)
            if not seed:
                sim._clock.glance(2.37e9 * cycle, film.expose)
            lights = []
            for step in range(8):
                if step % 4 == 0:
                    panel.show_rgb888(noise(WIDTH, HEIGHT, step).tobytes())
                elif step == 6:
                    panel.brightness = dice.uniform(0.2, 0.9)
                sim.sleep(cycle * dice.uniform(*dice.choice([(0, 1), (6, 12), (6, 12)])))
                lights.append(leds.light())
        return sim, leds, lights + film.frames

    assert_same(scene)
    assert "skip_rounds" in used
    assert ("light_after" in used) == (not seed)
    assert ("catch_up" in used) == (engine == "pio")


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_hx5042_chips(runtime, used):
    def scene(record):
        with Simulator(runtime) as sim:
            panel, leds = rig(sim, record, "HX5042")
            cycle, film = 1 / panel.refresh_hz, Film(sim)
            sim._clock.glance(2.37e9 * cycle, film.expose)
            panel.show_rgb888(noise(WIDTH, HEIGHT).tobytes())
            for cycles in (9.3, 4.6):
                sim.sleep(cycles * cycle)
        return sim, leds, film.frames

    assert_same(scene)
    assert used == {"skip_rounds", "light_after", "catch_up"}


def test_a_breach_in_each_round_is_counted_each_time():
    def scene(record):
        with Simulator() as sim:  # this panel is lit while the driver changes rows
            panel, leds = rig(sim, record, leds={"oe_on": 1}, depth=4)
            panel.fill(0xFFFF)
            panel.show()
            assert len(sim.breaches) < 50
            sim.sleep(20 / panel.refresh_hz)
        return sim, leds, []

    assert len(assert_same(scene).breaches) == 100


@pytest.mark.parametrize("runtime, board, engine", HARDWARE_ENGINES)
def test_a_write_to_a_buffer_between_sleeps_shows(runtime, board, engine):
    def scene(record):
        with Simulator(runtime, board) as sim:
            panel, leds = rig(sim, record, engine=engine, depth=4)
            panel.fill(0xFFFF)
            panel.show()
            lights = [sim.look(leds, 10.4 / panel.refresh_hz)]
            if engine == "pio":
                buffers = sim._chip.memory._views
            else:
                buffers = [each.owner for each in sim.esp32.heap._buffers]
            for buffer in buffers:  # take red from a part of each frame
                if len(buffer) >= 4 * SCAN * WIDTH and buffer[40] & 63 == 63:
                    buffer[40] &= ~1
            lights.append(sim.look(leds, 10.4 / panel.refresh_hz))
        assert (lights[1][:, :, 0] < lights[1][:, :, 1]).any()
        return sim, leds, lights

    assert_same(scene)


@pytest.mark.parametrize("seed", range(6))
def test_a_latch_from_another_machine_cuts_a_burst_short(seed, used):
    """LE comes at any point of a turn, so there are breaches too."""
    adafruit_pioasm = pytest.importorskip("adafruit_pioasm")
    dice = random.Random(seed)
    shifts = f"""
        .side_set 1
            set x, 31 side 0
        head:
            out pins, 6 side 0
            out null, 2 side 0 [{dice.randrange(1, 4)}]
            jmp x-- head side 1 [{dice.randrange(2, 5)}]
            nop side 0
    """
    latches = f"set pins, 1 [7]\nset pins, 0 [{dice.randrange(32)}]\n" + "nop [28]\n" * 6
    words = memoryview(dice.randbytes(4 * 37)).cast("I")

    def scene(record):
        with Simulator("circuitpython") as sim:
            import board
            from rp2pio import StateMachine

            pixels = SimPanel.straight(WIDTH, 2, 1)
            leds = sim.attach(SimPanel("HX5020", pixels, data=RGB, clk=11, le=12, record=record))
            data = StateMachine(
                adafruit_pioasm.assemble(shifts),
                0,
                first_out_pin=board.GP0,
                out_pin_count=6,
                first_sideset_pin=board.GP11,
                auto_pull=True,
            )
            data.background_write(loop=words)
            StateMachine(adafruit_pioasm.assemble(latches), 0, first_set_pin=board.GP12)
            sim.sleep(0.0002)
        return sim, leds, []

    assert assert_same(scene).breaches
    assert "catch_up" in used
