"""The wizard on worn and miswired panels, with a person who reports what the simulator shows."""

import numpy as np
import pytest
from support import PINS, RGB, WIRINGS, places

from ledsink import HX5020, Hub75, wizard
from ledsink_host import SimPanel, Simulator

PLAIN = SimPanel.straight(32, 16, 8)
WITH_E = (6, 7, 8, 9, 10)
SPARE = 20  # a pin that goes nowhere


def interview(monkeypatch, pixels, clocks=None, *, panel=(), wiring=(), size=None, dead=()):
    """Run the wizard. Return its layout, and the dead LEDs that would have lit."""
    met, typed = set(), []

    def person(prompt):
        if "Go back" in prompt:
            return "n"
        light = sim.look(leds, 0.02 if "shows" in prompt else 0.002)
        if "shows" in prompt:
            return "y" if light[0].all() and light[:, 0].all() and not light[-2, 1].any() else "n"
        lit = {(int(x), int(y)) for y, x in np.argwhere(light.max(axis=2))}
        met.update(lit & set(dead))
        lit -= set(dead)
        if "whole rows" in prompt:
            return "r" if len({x for x, _ in lit}) > 4 else "f"
        typed.append(prompt)
        assert len(typed) < 120
        return "m" if len(lit) > 1 else "{} {}".format(*lit.pop()) if lit else "n"

    monkeypatch.setattr("builtins.input", person)
    with Simulator() as sim:
        options = PINS | {"data": RGB, "clocks": clocks} | dict(panel)
        leds = sim.attach(SimPanel("HX5020", pixels, **options))
        hub = Hub75(**PINS | {"rgb": RGB} | dict(wiring))
        try:
            return wizard.run(HX5020, hub, *size or (len(pixels[0]), len(pixels))), met
        finally:
            assert leds.dark


@pytest.mark.parametrize(
    "name, dead",
    [
        ("dmd55-32x16-s2", [(24, 0), (25, 0), (31, 6)]),  # the very first, and its neighbour
        ("padded-40x16", [(39, 0), (0, 0), (1, 0)]),  # beside unconnected outputs
        ("dmd59-104x52-s13", [(56, 0), (55, 0), (103, 12)]),  # on both sides of a gap
    ],
)
def test_it_names_the_dead_leds_that_it_met(name, dead, monkeypatch, capsys):
    layout, met = interview(monkeypatch, *WIRINGS[name], dead=dead)
    assert places(layout) == WIRINGS[name][0]
    assert met == set(dead)
    assert f"Dead LEDs at {', '.join(map(str, sorted(met)))}." in capsys.readouterr().out


def test_a_sound_module_has_none_named(monkeypatch, capsys):
    layout, _ = interview(monkeypatch, *WIRINGS["padded-40x16"])
    assert places(layout) == WIRINGS["padded-40x16"][0]
    assert "Dead" not in capsys.readouterr().out


TALL = SimPanel.straight(16, 64, 32)
OUTDOOR = WIRINGS["multiplexing-08-32x16"][0]
FAULTS = {
    "too wide": (PLAIN, {"size": (64, 16)}, "32x16, so width=64 is likely too large"),
    "too narrow": (PLAIN, {"size": (16, 16)}, "width=16 is likely too small"),
    "too high": (PLAIN, {"size": (32, 32)}, "Likely height=32 is too large"),
    "too low": (PLAIN, {"size": (32, 8)}, "height=8 is likely too small"),
    "sides swapped": (OUTDOOR, {"size": (16, 32)}, "give the width first"),
    "outdoor, too wide": (OUTDOOR, {"size": (64, 16)}, "width=64 is likely too large"),
    "no C": (PLAIN, {"wiring": {"address": (6, 7)}}, "scan=4 .* too few address lines: wire C"),
    "outdoor, no B": (OUTDOOR, {"wiring": {"address": (6,)}}, "too few address lines: wire B"),
    "B astray": (PLAIN, {"wiring": {"address": (6, SPARE, 8)}}, r"line B .*address\[1\]"),
    "no E": (TALL, {"panel": {"address": WITH_E}}, r"wire E \(pin 8"),
    "E grounded": (
        TALL,
        {"panel": {"address": (6, 7, 8, 9, None)}, "wiring": {"address": WITH_E}},
        r"line E .* does not reach the panel: check address\[4\]",
    ),
    "inverted data": (PLAIN, {"panel": {"data_on": 0}}, "Try data_on=0"),
    "data not inverted": (PLAIN, {"wiring": {"data_on": 0}}, "Try data_on=1"),
    "R1 astray": (PLAIN, {"wiring": {"rgb": (SPARE, *RGB[1:])}}, r"dead lane. Check data\[0\]"),
    "R2 astray": (
        OUTDOOR,
        {"wiring": {"rgb": (0, 1, 2, SPARE, 4, 5)}},
        r"Likely a dead lane .* data\[3\] \(R2, on pin 20\)",
    ),
    "CLK astray": (PLAIN, {"wiring": {"clk": SPARE}}, "check .*clk, le"),
    "LE astray": (PLAIN, {"wiring": {"le": SPARE}}, "check .*clk, le"),
    "asleep": (PLAIN, {"panel": {"wake": "fm6126a"}}, 'nothing lit.* wake="fm6126a"'),
    "four dead": (PLAIN, {"dead": [(x, 0) for x in range(28, 32)]}, r"too many dead.*\(28, 0\)"),
    "a dead chip": (
        OUTDOOR,
        {"dead": [(x, y) for x in range(8, 16) for y in range(16)]},
        "Too many dead LEDs, or a dead chip",
    ),
    "a chip dead in one group": (
        PLAIN,
        {"dead": [(x, y) for x in range(16) for y in range(8, 16)]},
        "(?i)too many dead LEDs",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_giving_up_names_the_likely_setting(fault, monkeypatch):
    pixels, options, words = FAULTS[fault]
    with pytest.raises(ValueError, match=words):
        interview(monkeypatch, pixels, **options)


DRIVERS = ("binary", "sm5368", "sm5266", "lines")


@pytest.mark.parametrize("fitted, told", [(a, b) for a in DRIVERS for b in DRIVERS if a != b])
def test_a_wrong_row_driver_is_named(fitted, told, monkeypatch):
    pixels = SimPanel.straight(16, 8, 4) if fitted == "lines" else SimPanel.straight(16, 32, 16)
    with pytest.raises(ValueError, match=f"rows= is likely wrong: try .*'{fitted}'"):
        interview(monkeypatch, pixels, panel={"rows": fitted}, wiring={"rows": told})


def test_a_wrong_picture_names_what_to_check(monkeypatch, capsys):
    layout, _ = interview(monkeypatch, PLAIN, wiring={"rgb": (0, SPARE, *RGB[2:])})
    assert layout is None
    assert "a colour's data pin is likely wrong" in capsys.readouterr().out
