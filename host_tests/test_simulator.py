"""The models can fail, the fakes refuse, and skipping time changes nothing."""

import time

import numpy as np
import pytest
from support import PINS, RGB, noise, plain_panel

from ledsink import HX5020, Hub75, Layout, Panel
from ledsink_host import SimChain, Simulator

SDI, CLK, LE, OE = range(4)


def by_hand(chip):
    sim = Simulator()
    leds = sim.attach(SimChain(chip, sdi=SDI, clk=CLK, le=LE, oe=OE))

    def put(pin, level, ns=50):
        sim.wire.set(pin, level)
        sim.sleep(ns / 1e9)

    def send(bits, under_latch=0):
        for i, bit in enumerate(bits):
            put(LE, i >= len(bits) - under_latch)
            put(SDI, int(bit))
            put(CLK, 1)
            put(CLK, 0)
        put(LE, 1)
        put(LE, 0)

    return sim, leds, put, send


@pytest.mark.parametrize("bits, output", [(f"{2:016b}", 1), (f"{2:016b}"[::-1], 14)])
def test_a_wrong_bit_order_lights_a_wrong_led(bits, output):
    sim, leds, put, send = by_hand("HX5020")
    send(bits)
    put(OE, 0)
    assert np.flatnonzero(sim.look(leds)).tolist() == [output]
    assert sim.breaches == []


@pytest.mark.parametrize("name, pin, ns", [("CLK", CLK, 19), ("LE", LE, 19), ("OE", OE, 49)])
def test_a_short_pulse_is_reported_with_its_time_and_pin(name, pin, ns):
    sim, leds, put, send = by_hand("HX5020")
    sim.sleep(1e-6)
    put(pin, pin != OE, ns)
    put(pin, pin == OE)
    (breach,) = sim.breaches
    assert (breach.pin, round(breach.time_ns)) == (name, 1000 + ns)


@pytest.mark.parametrize("enabled", [True, False])
def test_a_status_write_needs_its_enable(enabled):
    sim, leds, put, send = by_hand("HX5042")
    if enabled:
        send("0" * 16, 15)
    send(f"{0x8300:016b}", 11)
    assert leds.status == [0x8300 if enabled else 0x02B0]
    assert ["without its enable" in breach.text for breach in sim.breaches] == [True] * (
        not enabled
    )


def test_a_row_change_or_latch_under_light_is_reported():
    sim = Simulator()
    sim.attach(plain_panel())
    for pin, level in ((13, 0), (6, 1), (12, 1)):
        sim.sleep(1e-6)
        sim.wire.set(pin, level)
    assert [breach.pin for breach in sim.breaches] == ["address", "LE"]


def test_the_fakes_refuse_what_boards_refuse():
    with Simulator("circuitpython"):
        import board
        import busio
        import digitalio

        spi = busio.SPI(board.GP2, board.GP3)
        with pytest.raises(RuntimeError, match="requires lock"):
            spi.write(b"x")
        with pytest.raises(ValueError, match="in use"):
            digitalio.DigitalInOut(board.GP2)
        with pytest.raises(ValueError, match="Invalid pins"):
            busio.SPI(board.GP8, board.GP9)
        with pytest.raises(ImportError):
            import machine
    with Simulator("micropython", "ESP32"):
        import machine

        with pytest.raises(ValueError, match="only be input"):
            machine.Pin(35, machine.Pin.OUT)


def test_blinka_and_bus_device_are_the_real_packages():
    with Simulator("blinka"):
        import adafruit_bus_device.spi_device
        import busio
        import digitalio

        for module in (busio, digitalio, adafruit_bus_device.spi_device):
            assert "site-packages" in module.__file__


@pytest.mark.parametrize("engine", ["pio", "cpu"])
def test_skipped_time_gives_the_same_light(engine):
    lights = []
    for record in (False, True):
        with Simulator() as sim:
            leds = sim.attach(plain_panel(record=record))
            panel = Panel(HX5020, Hub75(rgb=RGB, **PINS), Layout(16, 8, scan=4), engine=engine)
            panel.show_rgb888(noise(16, 8).tobytes())
            sim.sleep(0.0523)
            lights.append(leds.light())
    assert lights[0].any()
    assert lights[0] == pytest.approx(lights[1], rel=1e-6)


@pytest.mark.parametrize(
    "source",
    [
        "while True: pass",
        "import time\nwhile True: time.sleep(0.3)",
        "import time\nwhile True:\n try: time.sleep(1)\n except: pass",
        "import asyncio\nasync def f():\n while True: await asyncio.sleep(0.1)\nasyncio.run(f())",
    ],
)
def test_endless_scripts_end(tmp_path, source):
    (tmp_path / "loop.py").write_text(source)
    real = time.sleep
    with Simulator() as sim:
        assert sim.run(tmp_path / "loop.py", 0.5) is None
        assert 0.5 <= sim.seconds < 3
    assert time.sleep is real
