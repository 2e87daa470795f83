"""The on/off chips on every bus and runtime, and what all four chips share."""

import random

import numpy as np
import pytest
from support import assert_dark, interrupted, refused

import ledsink
from ledsink import HX5020, HX5042, TC5020HJ, BitBangBus, PIOBus, SPIBus
from ledsink_host import SimChain, Simulator

PINS = {"sdi": 3, "clk": 2, "le": 5}
WAYS = [
    (runtime, "RP2040", bus, PINS)
    for runtime in ("micropython", "circuitpython")
    for bus in (BitBangBus, SPIBus, PIOBus)
] + [
    ("micropython", "ESP32", BitBangBus, {"sdi": 33, "clk": 18, "le": 32}),
    ("micropython", "ESP32C3", SPIBus, PINS),
    ("circuitpython", "ESP32S3", SPIBus, PINS),
    ("blinka", "RP2040", BitBangBus, PINS),
    ("blinka", "RP2040", SPIBus, {"sdi": 10, "clk": 11, "le": 5}),
]
CHIPS = ("HX5020", "JXI5020", "TC5020HJ", "HX5042")
# A Raspberry Pi has no PWM quick enough for GCLK: test_blinka.py has that case.
PAIRS = [(*way, name) for way in WAYS for name in CHIPS if (way[0], name) != ("blinka", "HX5042")]
every_way = pytest.mark.parametrize("runtime, board, bus, pins", WAYS)
LINE = 21  # OE or GCLK


def chain_of(name, bus, count, **options):
    return getattr(ledsink, name)(bus, count, **{line_of(name): LINE}, **options)


def line_of(name):
    return "gclk" if name == "HX5042" else "oe"


@pytest.mark.parametrize("runtime, board, bus, pins, name", PAIRS)
def test_random_data_reaches_the_right_leds(runtime, board, bus, pins, name):
    dice = random.Random(f"{runtime}{board}{bus}{name}")
    top = 65535 if name == "HX5042" else 1
    for count in (1, dice.randint(2, 9)):
        with Simulator(runtime, board) as sim:
            leds = sim.attach(SimChain(name, count, **pins, **{line_of(name): LINE}))
            with chain_of(name, bus(**pins), count, vdd=5) as chain:
                assert_dark(sim, leds)
                for _ in range(2):
                    chain[:] = values = [dice.randint(0, top) for _ in range(16 * count)]
                    chain.show()
                    sim.sleep(0.01)
                    scale = top + (top > 1)
                    assert sim.look(leds, 200) * scale == pytest.approx(values, abs=0.45)
                    assert chain[:] == values
            assert_dark(sim, leds)
            assert sim.breaches == []


@pytest.mark.parametrize("bus", [BitBangBus, SPIBus, PIOBus])
def test_the_longest_chain(bus):
    with Simulator() as sim:
        chain = HX5020(bus(**PINS, sdo=4), 1024, oe=6)
        chain[0] = chain[-1] = True
        chain.show()
        assert chain.check() == 1024
        assert np.flatnonzero(sim.look(sim.devices[0])).tolist() == [0, 16383]


@every_way
def test_power_up_junk_never_lights(runtime, board, bus, pins):
    with Simulator(runtime, board) as sim:
        leds = sim.attach(SimChain("HX5020", 3, **pins, oe=LINE))
        HX5020(bus(**pins), 3, oe=LINE)
        sim.sleep(0.01)
        assert not leds.light().any()


@pytest.mark.parametrize("oe_buffers", [False, True])
@pytest.mark.parametrize("brightness", [1, 0.3])
def test_both_readings_of_the_tc5020hj(oe_buffers, brightness):
    with Simulator() as sim:
        leds = sim.attach(SimChain("TC5020HJ", **PINS, oe=6, oe_buffers=oe_buffers))
        chain = TC5020HJ(SPIBus(**PINS), oe=6, brightness=brightness)
        for output in (3, 9):
            chain.fill(0)
            chain[output] = 1
            chain.show()
            sim.sleep(0.001)
            assert np.flatnonzero(sim.look(leds)).tolist() == [output]


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython", "blinka"])
def test_brightness_and_blanking(runtime):
    with Simulator(runtime) as sim:
        leds = sim.attach(SimChain("JXI5020", **PINS, oe=6, vdd=3.3))
        chain = ledsink.JXI5020(BitBangBus(**PINS), oe=6, vdd=3.3, auto_write=True)
        chain.fill(True)
        for level in (0.5, 1e-6, 1, 0.25, 0, 0.999999, 0.75):
            chain.brightness = level
            sim.sleep(0.001)
            assert sim.look(leds, 0.01) == pytest.approx([level] * 16, abs=0.002)
        chain.blanked = True
        assert_dark(sim, leds)
        chain.blanked = False
        assert sim.look(leds)[0] == pytest.approx(0.75, abs=0.01)
        assert sim.breaches == []


def test_indices_and_slices():
    with Simulator() as sim:
        chain = HX5020(BitBangBus(**PINS), 2)
        chain[1:6:2] = True
        chain[-2:] = (1, 0)
        assert not sim.look(sim.devices[0]).any()
        chain.show()
        assert np.flatnonzero(sim.look(sim.devices[0])).tolist() == [1, 3, 5, 30]
        assert (len(chain), chain[3], chain[::-1][:2]) == (32, True, [False, True])


@pytest.mark.parametrize("bus", [SPIBus, PIOBus])
@pytest.mark.parametrize(
    "count, asked, most", [(1, None, 25e6), (2, None, 13.7e6), (2, 1_000_000, 1e6)]
)
def test_the_clock_is_the_fastest_allowed(bus, count, asked, most):
    with Simulator() as sim:
        chain = TC5020HJ(bus(**PINS, frequency=asked), count, vdd=5)
        rises = []
        sim.wire.watchers.append(lambda now, levels: levels & 4 and rises.append(now))
        chain.show()
        assert 0.8 * most < 1e9 / np.diff(rises).min() <= most * 1.0001


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython", "blinka"])
def test_a_shared_bus(runtime):
    with Simulator(runtime) as sim:
        if runtime == "micropython":
            spi = __import__("machine").SPI(0, sck=2, mosi=3, miso=4, polarity=1)
        else:
            spi = __import__("board").SPI()
        bus = SPIBus(spi=spi, le=5, sdo=True)
        with refused(sim, ValueError, "own pins"):
            HX5042(bus)
        with HX5020(bus, 2, oe=6, auto_write=True) as chain:
            chain[17] = 1
            assert chain.check() == 2
            assert np.flatnonzero(sim.look(sim.devices[-1])).tolist() == [17]
        assert runtime == "micropython" or spi.try_lock()
        assert sim.breaches == []


@pytest.mark.parametrize("runtime, board, bus, pins", WAYS[:-1])  # Linux's SPI cannot read by hand
def test_the_chain_check_counts_and_lights_nothing(runtime, board, bus, pins):
    with Simulator(runtime, board) as sim:
        leds = sim.attach(SimChain("TC5020HJ", 5, **pins, sdo=4, oe=LINE))
        chain = TC5020HJ(bus(**pins, sdo=4), 6, oe=LINE)
        with pytest.raises(OSError, match="5 chips answer, not 6"):
            chain.check()
        assert not leds.light().any()


@pytest.mark.parametrize("level, words", [(0, "stays low"), (1, "stays high")])
def test_a_broken_link(level, words):
    with Simulator(autowire=False) as sim:
        bus = SPIBus(**PINS, sdo=4)
        sim.wire.set(4, level)
        with pytest.raises(OSError, match=words):
            bus.count_chips()


@pytest.mark.parametrize(
    "runtime, board, bus, pins, name", [p for p in PAIRS if p[-1] in ["HX5020", "HX5042"]]
)
def test_ctrl_c_at_any_instant_ends_dark(runtime, board, bus, pins, name):
    with Simulator(runtime, board) as sim:
        for seed in range(4):
            with pytest.raises(KeyboardInterrupt), chain_of(name, bus(**pins), 2) as chain:
                chain.fill(1 if name == "HX5020" else 65535)
                chain.show()
                sim.sleep(0.01)
                interrupted(sim, seed, 0.002, chain.show)
            assert_dark(sim, sim.devices[0])
            chain.deinit()
        with pytest.raises(ValueError, match="deinit"):
            chain.show()


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_pin_objects(runtime):
    with Simulator(runtime) as sim:
        if runtime == "micropython":
            sdi, clk, le = (__import__("machine").Pin(n) for n in (3, 2, 5))
        else:
            board = __import__("board")
            sdi, clk, le = board.GP3, board.GP2, __import__("digitalio").DigitalInOut(board.GP5)
        HX5020(SPIBus(sdi=sdi, clk=clk, le=le), auto_write=True)[4] = 1
        assert np.flatnonzero(sim.look(sim.devices[0])).tolist() == [4]


@pytest.mark.parametrize(
    "code, error, words",
    [
        ("HX5020(bus, 0)", ValueError, "count=0.*1 to 1024"),
        ("HX5020(bus, 1025)", ValueError, "count=1025"),
        ("HX5020(bus, '2')", ValueError, "count='2'"),
        ("HX5020(bus, oe=3)", ValueError, "pin 3 is both sdi and oe"),
        ("HX5020(bus, oe=99)", ValueError, "oe=99 is no pin"),
        ("HX5020(bus, oe=6, rext=390, vdd=5)", ValueError, "47.7 mA.*582 ohm"),
        ("HX5020(bus, rext=744, vdd=3.3)", ValueError, "20 mA at 3.3 V"),
        ("JXI5020(bus, vdd=4)", ValueError, "vdd=4"),
        ("HX5020(bus, brightness=0.5)", ValueError, "pass oe="),
        ("HX5020(3)", TypeError, "no bus"),
        ("HX5042(bus, vdd=3.3)", ValueError, "vdd=3.3"),
        ("HX5042(bus, rext=360, gain=1.9)", ValueError, "lower gain"),
        ("HX5042(bus, gclk=6, gclk_frequency=30e6)", ValueError, "gclk_frequency"),
        ("HX5042(bus, verify=True)", ValueError, "sdo="),
        ("BitBangBus(sdi=7, clk=7, le=8)", ValueError, "both sdi and clk"),
        ("BitBangBus(sdi=7, clk=8, le=5)", ValueError, "le=5 is in use"),
        ("PIOBus(sdi=7, clk=8, le=9, frequency=26_000_000)", ValueError, "frequency"),
        ("SPIBus(sdi=8, clk=9, le=10)", ValueError, "no SPI pair"),
    ],
)
def test_bad_construction_moves_no_pin(code, error, words):
    with Simulator() as sim:
        names = {name: getattr(ledsink, name) for name in code.split("(")[:1]}
        names["bus"] = BitBangBus(**PINS)
        with refused(sim, error, words):
            eval(code, names)
        assert len(HX5020(names["bus"])) == 16


@pytest.mark.parametrize(
    "code, error",
    [
        ("chain[16] = 1", IndexError),
        ("chain[-17]", IndexError),
        ("chain['a'] = 1", IndexError),
        ("chain[0] = 2", ValueError),
        ("chain[:3] = [1, 1]", ValueError),
        ("chain[:3] = [1, 1, 7]", ValueError),
        ("chain.fill(None)", ValueError),
        ("chain.brightness = 1.5", ValueError),
        ("chain.brightness = float('nan')", ValueError),
        ("chain.check()", ValueError),
    ],
)
def test_bad_use_changes_nothing(code, error):
    with Simulator() as sim:
        chain = HX5020(BitBangBus(**PINS), oe=6, auto_write=True)
        with refused(sim, error, "Use|Give|pass"):
            exec(code)
        assert (chain[:], chain.brightness) == ([False] * 16, 1)
