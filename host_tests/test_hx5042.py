"""The HX5042's commands, judged by what the simulated chips then hold and show."""

import random
import warnings

import numpy as np
import pytest
from support import assert_dark, commands

from ledsink import HX5042, BitBangBus, PIOBus, SPIBus
from ledsink_host import SimChain, Simulator

PINS = {"sdi": 3, "clk": 2, "le": 5, "sdo": 4}


@pytest.fixture(
    params=[(r, b) for r in ("micropython", "circuitpython") for b in (BitBangBus, SPIBus, PIOBus)]
)
def rig(request):
    with Simulator(request.param[0]) as sim:
        leds = sim.attach(SimChain("HX5042", 3, **PINS, gclk=6))
        yield sim, leds, request.param[1](**PINS)
        assert sim.breaches == []


@pytest.mark.parametrize("load_mode", [0, 1])
def test_both_load_modes(rig, load_mode):
    sim, leds, bus = rig
    chain = HX5042(bus, 3, gclk=6, load_mode=load_mode, sync="manual")
    assert [word >> 15 for word in leds.status] == [load_mode] * 3
    for seed in range(2):
        chain[:] = values = random.Random(seed).sample(range(65536), 48)
        chain.show()
        assert sim.look(leds, 200) * 65536 == pytest.approx(values, abs=0.45)


def test_auto_sync_waits_for_the_period_and_manual_does_not(rig):
    sim, leds, bus = rig
    chain = HX5042(bus, 3, gclk=6, gclk_frequency=100_000)
    leds.set_clock(sim.wire.now, 1e6, 5e5)  # a period of 1.024 s, so that no bus is too slow
    chain.reset_counter()
    chain.fill(65535)
    chain.show()
    assert not sim.look(leds, 0.7).any()
    sim.sleep(0.33)
    assert sim.look(leds, 0.1).min() > 0.99
    chain.sync = "manual"
    chain.fill(0)
    chain.show()
    sim.sleep(0.002)
    assert not sim.look(leds, 0.1).any()


def test_every_gain_step_is_written_and_read_back(rig):
    sim, leds, bus = rig
    chain = HX5042(bus, 3, gclk=6, verify=True)
    for code in range(0, 64, 1 if isinstance(bus, SPIBus) else 9):
        chain.gain = wanted = (3 * (code & 31) + 32) / (65 if code & 32 else 260)
        assert leds.gains() == pytest.approx([wanted] * 48)
    chain.gain = (0.5, 1, 1.231)
    chain.set_gain(0, 0.123)
    assert [word >> 4 & 63 for word in leds.status] == [0, 0b101011, 0b110000]
    assert chain.read_status() == leds.status
    assert chain.gain == pytest.approx((0.123, 1, 1.231), abs=0.001)


def test_a_chain_stopped_mid_frame_starts_dark(rig):
    sim, leds, bus = rig
    bus._send([b"\xff" * 6] * 7, 0)
    bus._send([b"\xff" * 3], None)
    chain = HX5042(bus, 3, gclk=6)
    assert_dark(sim, leds)
    chain[20] = 32768
    chain.show()
    sim.sleep(0.01)
    assert sim.look(leds, 10) == pytest.approx([0] * 20 + [0.5] + [0] * 27, abs=1e-4)


def test_verify_catches_a_short_chain():
    with Simulator() as sim:
        sim.attach(SimChain("HX5042", 2, **PINS))
        with pytest.raises(OSError, match="chip 0 holds status"):
            HX5042(SPIBus(**PINS), 3, verify=True)


def test_gclk_can_be_left_to_the_user():
    with Simulator() as sim:
        leds = sim.attach(SimChain("HX5042", **PINS, gclk=6))
        __import__("machine").PWM(6, freq=5_000_000, duty_u16=32768)
        with HX5042(SPIBus(**PINS), auto_write=True) as chain:
            chain.fill(16384)
            sim.sleep(0.02)
            assert sim.look(leds, 10) == pytest.approx([0.25] * 16, abs=1e-4)
        assert_dark(sim, leds)


def test_too_much_gain_is_refused_and_a_doubtful_one_warns():
    with Simulator() as sim:
        chain = HX5042(SPIBus(**PINS), gclk=6, rext=360, vdd=5)
        with pytest.raises(ValueError, match="allows 45 mA"):
            chain.gain = 1.9
        assert sim.devices[0].gains()[0] == chain.gain == 1
        with pytest.warns(UserWarning, match="DC table"):
            chain.gain = 1.231


def test_a_chain_recovers_from_a_power_up_with_its_next_show(rig):
    sim, leds, bus = rig
    chain = HX5042(bus, 3, gclk=6, gain=(0.3, 0.5, 1.2), sync="manual")
    chain[:] = values = random.Random(1).sample(range(65536), 48)
    status = leds.status
    leds.power_up()
    assert leds.status == [0x02B0] * 3
    chain.show()
    assert leds.status == status
    assert sim.look(leds, 200) * 65536 == pytest.approx(values, abs=0.45)


def test_showing_again_does_not_blink(rig):
    sim, leds, bus = rig
    chain = HX5042(bus, 3, gclk=6)
    chain.fill(65535)
    chain.show()
    sim.sleep(0.001)
    before, start = leds.light(), sim.wire.now
    chain.show()
    assert (sim.wire.now - start - (leds.light() - before)).max() < 1000  # ns


def test_data_latches_have_one_edge(rig):
    sim, _, bus = rig
    chain = HX5042(bus, 3, gclk=6)
    with commands(sim, clk=2, le=5) as edges:
        chain.show()
    assert edges == [15, 11, *[0 if isinstance(bus, SPIBus) else 1] * 16, 3]


def test_a_resistor_that_overloads_at_power_up_draws_a_warning():
    with Simulator() as sim:
        with pytest.warns(UserWarning, match=r"power-up.* 84\.1 mA"):
            HX5042(SPIBus(**PINS), gclk=6, rext=107, gain=0.3).deinit()
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            HX5042(SPIBus(**PINS), gclk=6, rext=900, gain=0.3)
        assert sim.devices[0].gains() == pytest.approx([0.3] * 16, abs=0.01)


@pytest.mark.parametrize("bare_latch", [False, True])
def test_the_model_takes_the_waveforms_that_light_real_chips(bare_latch):
    """Bits F and A at 0, and either the sheet's 15 data latches or 16 and a bare global latch."""
    with Simulator() as sim:
        from machine import PWM, Pin

        leds = sim.attach(SimChain("HX5042", **PINS, gclk=6))
        sdi, clk, le = (Pin(number, Pin.OUT, value=0) for number in (3, 2, 5))
        PWM(Pin(6), freq=4_000_000, duty_u16=32768)

        def send(word, clocks, edges):
            for left in range(clocks, 0, -1):
                le(left <= edges)
                sdi(word >> left - 1 & 1)
                clk(1)
                clk(0)
            le(0)

        for lit in ([0, 4, 15], [7], [15]):
            for output in range(15, -1, -1):
                send(0xFFFF * (output in lit), 16, 1 if output or bare_latch else 3)
            if bare_latch:
                send(0, 3, 3)
            sim.sleep(1025 / 4e6)
            assert np.flatnonzero(sim.look(leds, 1024 / 4e6)).tolist() == lit
        assert sim.breaches == []
