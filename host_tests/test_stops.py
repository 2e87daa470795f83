"""Ctrl-C, once and twice, swept through each change of state."""

import random
import sys
import warnings

import pytest
from support import ENGINES, RGB, ROOT, assert_dark

import ledsink
from ledsink import HX5020, HX5042, Hub75, Layout, Panel, Wiring, _core
from ledsink.bus import Link
from ledsink_host import SimChain, SimPanel, Simulator

BUS = {"sdi": 3, "clk": 2, "le": 5}
PINS = {"address": (6,), "clk": 10, "le": 12, "oe": 13}
LIBRARY = str(ROOT / "lib")


def chain(chip, bus):
    line = {"gclk" if chip is HX5042 else "oe": 6}

    def make():
        return chip(getattr(ledsink, bus)(**BUS), **line)

    def use(leds):
        leds.fill(65535 if chip is HX5042 else 1)
        leds.show()
        leds.brightness = 0.5
        leds.brightness = 1

    return lambda: SimChain(chip.__name__, **BUS, **line), make, use


def panel(chip, engine, scan=2, data=RGB):
    pins = PINS | {"gclk": 14 if chip is HX5042 else None, "order": "RGB"[: len(data)]}
    height = scan * max(1, len(data) // 3)

    def make():
        options = {"depth": 1} if chip is HX5020 else {}
        layout = Layout(16, height, scan=scan)
        return Panel(chip, Wiring(data=data, **pins), layout, engine=engine, **options)

    def use(panel):
        panel.fill(0xFFFF)
        panel.show()
        panel.brightness = 0.9
        panel.auto_refresh or panel.refresh()

    pixels = SimPanel.straight(16, height, scan)
    return lambda: SimPanel(chip.__name__, pixels, data=data, **pins), make, use


RUNTIMES = "micropython", "circuitpython"
CASES = {
    f"{runtime} {chip.__name__} {bus}": (runtime, "RP2040", *chain(chip, bus))
    for runtime in RUNTIMES
    for chip in (HX5020, HX5042)
    for bus in ("BitBangBus", "SPIBus", "PIOBus")
}
CASES |= {" ".join(way): (*way[:2], *panel(HX5020, way[2])) for way in ENGINES}
CASES |= {f"{r} SPI panel": (r, "RP2040", *panel(HX5020, "cpu", data=(11,))) for r in RUNTIMES}
CASES |= {
    f"{runtime} HX5042 {engine} 1/{scan}": (runtime, "RP2040", *panel(HX5042, engine, scan))
    for runtime in RUNTIMES
    for engine in ("pio", "cpu")
    for scan in (1, 2)
}
CASES["rgbmatrix"] = ("circuitpython", "ESP32-S3", *panel(HX5020, "rgbmatrix"))


class CtrlC:
    """Lands as the library calls the runtime. Each line that does so is a place, the first time."""

    def __init__(self, sim, first=None, gap=None):
        self.places, self.pressed = [], 0
        self._clock, self._first, self._gap, self._since = sim._clock, first, gap, []

        def interruptible(ns):
            if not self._clock.held and self.pressed < 1 + (gap is not None):
                self._arrive(self._place())
            type(self._clock).advance(self._clock, ns)

        self._clock.advance = interruptible

    def end(self):
        del self._clock.advance

    @staticmethod
    def _place():
        frame, lines = sys._getframe(), []
        while frame := frame.f_back:
            if frame.f_code.co_filename.startswith(LIBRARY):
                lines.append((frame.f_code.co_name, frame.f_lineno))
        outer = [line for line in lines if line[0] in ("__init__", "deinit")][-1:]
        return *lines[:3], *outer

    def _arrive(self, place):
        seen = self._since if self.pressed else self.places
        if place not in seen:
            seen.append(place)
            if len(seen) - 1 == {0: self._first, 1: self._gap}.get(self.pressed):
                self.pressed += 1
                raise KeyboardInterrupt


def sweep(case, choose):
    """choose(count of places) gives each trial's first place, and the second's distance from it."""
    runtime, board, hardware, make, use = CASES[case]

    def live():
        with make() as device:
            use(device)

    with Simulator(runtime, board) as sim, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        leds = sim.attach(hardware())
        live()
        survey = CtrlC(sim)
        live()
        survey.end()
        trials = choose(len(survey.places))
        for first, gap in trials:
            ctrl_c = CtrlC(sim, first, gap)
            try:
                live()
            except KeyboardInterrupt:
                pass
            else:
                assert not ctrl_c.pressed, (first, gap)
            ctrl_c.end()
            if ctrl_c.pressed > 1 or all(isinstance(each, Link) for each in _core._live):
                ledsink.deinit_all()
            where = first, gap, survey.places[first]
            assert leds.dark and not sim.look(leds, 0.0005).any(), where
            assert not _core._live and not _core.held, where
            assert runtime == "micropython" or not sim._chip.claimed, where
        live()
        assert_dark(sim, leds)
    assert trials


@pytest.mark.parametrize("case", CASES)
def test_one_ctrl_c_anywhere_ends_dark_and_free(case):
    step = 3 if "HX5042 pio" in case or "HX5042 cpu" in case else 1  # their zeros take long
    sweep(case, lambda count: [(first, None) for first in range(0, count, step)])


@pytest.mark.parametrize("case", CASES)
def test_deinit_all_finishes_what_a_second_ctrl_c_cuts_short(case):
    dice = random.Random(case)
    sweep(case, lambda count: [(dice.randrange(count), gap) for gap in range(5)])


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_a_second_ctrl_c_within_the_stop_needs_no_help(runtime):
    for gap_us in (2, 6, 20, 100):
        with Simulator(runtime) as sim:
            wiring = Hub75(rgb=RGB, **PINS)
            with (
                pytest.raises(KeyboardInterrupt),
                Panel(HX5020, wiring, Layout(16, 4, scan=2)) as p,
            ):
                p.fill(0xFFFF)
                p.show()
                sim.interrupt(0.003)
                sim.interrupt(0.003 + gap_us / 1e6)
                p.sleep(1)
            with sim._clock.holding():
                assert_dark(sim, sim.devices[0])
            assert not _core._live
