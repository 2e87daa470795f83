"""Setting a chain's outputs: by index, slice, write() and output(); and what dims them."""

import random
import sys
from array import array

import numpy as np
import pytest
from support import PINS as PANEL_PINS
from support import RGB, assert_dark, refused

import ledsink
from ledsink import HX5020, HX5042, Hub75, Layout, Panel, PIOBus, SPIBus
from ledsink_host import Simulator
from ledsink_host.cli import main

PINS = {"sdi": 3, "clk": 2, "le": 5}
both_runtimes = pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
both_kinds = pytest.mark.parametrize("chip", [HX5020, HX5042])


def make(chip, count=2, **options):
    return chip(PIOBus(**PINS), count, **{"gclk" if chip is HX5042 else "oe": 6}, **options)


def shown(sim):
    """Return the value that each LED shows."""
    sim.sleep(0.001)
    leds = sim.devices[0]
    return np.round(sim.look(leds, 200) * (65536 if leds.chip == "HX5042" else 1)).tolist()


@both_kinds
@pytest.mark.parametrize("seed", range(4))
def test_a_chain_takes_indices_and_slices_as_a_list_does(chip, seed):
    dice, top = random.Random(seed), 65535 if chip is HX5042 else 1
    with Simulator() as sim:
        chain, model = make(chip, 3), [0] * 48
        for _ in range(60):
            ends = [dice.choice([None, dice.randint(-60, 60)]) for _ in range(2)]
            part, at = slice(*ends, dice.choice([None, 1, 3, -1, -2])), dice.randrange(-48, 48)
            values = [dice.randint(0, top) for _ in model[part]]
            if dice.random() < 0.2:
                chain[part], model[part] = top, [top] * len(values)
            else:
                chain[part], model[part] = dice.choice([list, tuple, iter])(values), values
            chain[at] = model[at] = dice.randint(0, top)
            assert (chain[part], chain[at], list(chain)) == (model[part], model[at], model)
        chain.show()
        assert shown(sim) == model


@both_runtimes
@pytest.mark.parametrize("kind", [bytes, bytearray, memoryview, lambda data: array("B", data)])
def test_write_takes_a_bit_an_output(runtime, kind):
    data = bytes((0x3F, 0x06, 0x5B, 0xCF))
    with Simulator(runtime) as sim:
        chain = make(HX5020)
        chain.write(kind(data))
        assert shown(sim) == chain[:] == [byte >> bit & 1 for byte in data for bit in range(8)]


@both_runtimes
def test_write_takes_a_word_an_output_and_keeps_a_copy(runtime):
    wanted = random.Random(1).sample(range(65536), 32)
    with Simulator(runtime) as sim:
        chain, data = make(HX5042), array("H", wanted)
        chain.write(data)
        data[0] = 0
        chain.show()
        assert shown(sim) == chain[:] == wanted


@pytest.mark.parametrize(
    "chip, data, error",
    [
        (HX5020, bytes(3), ValueError),
        (HX5020, bytes(32), ValueError),
        (HX5020, "abcd", TypeError),
        (HX5020, [1, 2, 3, 4], TypeError),
        (HX5020, 4, TypeError),
        (HX5020, array("H", [1, 2]), TypeError),
        (HX5020, array("H", [1, 2, 3, 4]), TypeError),
        (HX5042, bytes(64), TypeError),
        (HX5042, [1] * 32, TypeError),
        (HX5042, array("h", [-1] * 32), TypeError),
        (HX5042, array("I", [1] * 32), TypeError),
        (HX5042, array("H", [1] * 31), ValueError),
    ],
)
def test_write_refuses_other_data(chip, data, error):
    with Simulator() as sim:
        chain = make(chip, auto_write=True)
        chain[5] = 1
        with refused(sim, error, "Pass"):
            chain.write(data)
        assert np.flatnonzero(chain[:]).tolist() == [5]


@both_kinds
@pytest.mark.parametrize("bad", [-1, 65536, 0.5, None, "1"])
def test_one_bad_value_changes_nothing(chip, bad):
    with Simulator():
        chain = make(chip)
        for index, value in ((3, bad), (slice(0, 3), [1, 1, bad])):
            with pytest.raises(ValueError, match="Panel" if chip is HX5020 else "0 to 65535"):
                chain[index] = value
        with pytest.raises(ValueError, match="not valid"):
            chain.fill(bad)
        assert not any(chain[:])


@both_kinds
def test_whole_chain_work_makes_no_call_for_an_output(chip):
    def calls(count):
        with Simulator():
            chain, events = make(chip, count), []
            values = [i & 1 for i in range(len(chain))]
            sys.setprofile(lambda frame, event, argument: events.append(event))
            try:
                chain.fill(1)
                chain[:] = values
                found = chain[:]
            finally:
                sys.setprofile(None)
        assert found == values
        return events.count("call")

    assert calls(30) == calls(2)


@both_kinds
def test_nothing_is_set_after_deinit(chip):
    with Simulator() as sim:
        chain = make(chip)
        led, data = chain.output(0), array("H", [1] * 32) if chip is HX5042 else b"abcd"
        chain.deinit()
        for action in (led.on, lambda: chain.write(data), lambda: chain.__setitem__(0, 1)):
            with refused(sim, ValueError, "deinit"):
                action()
        led.deinit()
        assert not any(chain[:])


@both_runtimes
def test_an_hx5042_is_dimmed_blanked_and_corrected_in_16_bits(runtime):
    values, factors = np.arange(32) * 2114 + 1, np.linspace(1, 0.5, 32)
    with Simulator(runtime) as sim:
        chain = make(HX5042, brightness=0.5)
        chain[:] = values.tolist()
        chain.show()
        assert shown(sim) == pytest.approx(values / 2, abs=1)
        chain[0] = 65535  # which only show() may show
        chain.correction, chain.brightness = factors.tolist(), 0.01
        assert shown(sim) == pytest.approx(values * factors / 100, abs=1)
        chain.blanked = True
        assert not any(shown(sim))
        chain.blanked, chain.correction, chain.brightness = False, None, 1
        assert shown(sim) == values.tolist()
        for name, bad in (("correction", [1] * 31), ("correction", [2] * 32), ("brightness", 2)):
            with refused(sim, ValueError, name):
                setattr(chain, name, bad)
        assert (chain.correction, chain.brightness, sim.breaches) == ((1,) * 32, 1, [])


def test_pixels_dims_in_16_bits():
    with Simulator("circuitpython") as sim:
        from ledsink.pixels import Pixels

        pixels = Pixels(make(HX5042, 16), gamma=1, brightness=0.1)
        pixels[:] = [(value,) * 3 for value in range(256)]
        pixels.show()
        assert shown(sim) == pytest.approx(np.arange(256) * 25.7, abs=1)


@pytest.mark.parametrize("brightness", [1, 0.5])
def test_pixels_takes_rgbw(brightness):
    with Simulator("circuitpython") as sim:
        from ledsink.pixels import Pixels

        pixels = Pixels(make(HX5042, 1), order="GRBW", gamma=1, brightness=brightness)
        pixels[1] = 10, 20, 30, 40
        pixels.show()
        wanted = np.array([0] * 4 + [20, 10, 30, 40] + [0] * 8) * 257 * brightness
        assert (len(pixels), shown(sim)) == (4, pytest.approx(wanted, abs=1))


@pytest.mark.parametrize(
    "kind, names, cure",
    [
        (HX5020, "gain correction gclk_frequency", "brightness"),
        (HX5020, "sync load_mode gclk verify", "HX5042"),
        (HX5020, "count rext vdd oe", "construct it anew"),
        (HX5042, "count rext vdd gclk gclk_frequency", "construct it anew"),
        (HX5042, "oe gamma", "Use"),
        (Panel, "depth refresh_hz engine auto_refresh blanking_ns limit_ma layout", "anew"),
        (Panel, "blanked correction", "brightness"),
    ],
)
def test_a_setting_that_cannot_act_names_the_cure(kind, names, cure):
    with Simulator():
        wiring, layout = Hub75(rgb=RGB, **PANEL_PINS), Layout(16, 8, scan=4)
        device = Panel(HX5020, wiring, layout) if kind is Panel else make(kind)
        for name in names.split():
            with pytest.raises(AttributeError, match=cure):
                setattr(device, name, 1)


@both_kinds
def test_an_output_is_a_pin_on_micropython(chip):
    with Simulator() as sim:
        from machine import Pin

        led = make(chip).output(17)
        led.init(Pin.OUT, value=1)
        for action, lit in (
            (int, 1),
            (led.off, 0),
            (led.toggle, 1),
            (lambda: led.value(0), 0),
            (lambda: led(True), 1),
            (led.deinit, 0),
        ):
            action()
            assert (led.value(), np.flatnonzero(shown(sim)).tolist()) == (lit, [17] * lit)
        with refused(sim, ValueError, "cannot be an input"):
            led.init(Pin.IN)


@both_kinds
def test_an_output_is_a_digital_in_out_on_circuitpython(chip):
    with Simulator("circuitpython") as sim:
        from digitalio import Direction

        chain = make(chip)
        with chain.output(-1) as led:
            led.direction = Direction.OUTPUT
            led.value = not led.value
            assert led.value is True
            assert np.flatnonzero(shown(sim)).tolist() == [31]
        assert not any(shown(sim))
        with pytest.raises(IndexError, match="no output 32"):
            chain.output(32)


def test_an_output_refuses_pwm_that_it_cannot_give():
    with Simulator() as sim:
        with make(HX5020) as chain, refused(sim, ValueError, "brightness"):
            chain.output(0).duty_u16(1000)
        with make(HX5042) as chain, refused(sim, ValueError, "gclk_frequency"):
            assert chain.output(0).freq() == 7812
            chain.output(0).freq(50)


def test_a_micropython_library_drives_outputs():
    with Simulator() as sim:
        from micropython_motor.motor import MOTOR

        chain = make(HX5042, 1)
        motor = MOTOR(chain.output(2), chain.output(3))
        for throttle, wanted in ((0.25, [16383, 0]), (-0.5, [0, 32767])):
            motor.throttle = throttle
            assert shown(sim) == [0, 0, *wanted] + [0] * 12


def test_a_circuitpython_library_drives_outputs():
    with Simulator("circuitpython") as sim:
        from adafruit_rgbled import RGBLED

        chain = make(HX5042, 1)
        with RGBLED(*map(chain.output, (4, 5, 6))) as led:
            led.color = 255, 64, 1
            assert shown(sim) == [0] * 4 + [65535, 64 * 257, 257] + [0] * 9
        assert not any(shown(sim))


@pytest.mark.parametrize("name", ["MBI5024", "MBI5026", "TLC5926", "STP16CP05", "MBI5042"])
def test_a_sister_chip_points_to_the_class_to_use(name, capsys):
    ours = "HX5042" if name == "MBI5042" else "TC5020HJ"
    with pytest.raises(ImportError, match=f"use {ours}"):
        getattr(ledsink, name)
    with pytest.raises(SystemExit):
        main(["calc", name.lower()])
    assert f"use {ours}" in capsys.readouterr().err


@both_runtimes
@pytest.mark.parametrize(
    "chip, options",
    [(HX5020, {}), (ledsink.TC5020HJ, {"vdd": 3.3}), (HX5042, {"gclk_frequency": 1_000_000})],
)
def test_a_chain_with_no_fourth_wire_shows_in_the_simulator(runtime, chip, options):
    top = 65535 if chip is HX5042 else 1
    with Simulator(runtime) as sim:
        with chip(SPIBus(**PINS), 2, auto_write=True, **options) as chain:
            chain[19] = top
            sim.sleep(0.002)
            assert shown(sim) == [0] * 19 + [top] + [0] * 12
        assert_dark(sim, sim.devices[0])
        assert sim.breaches == []
