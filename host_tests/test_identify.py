"""identify() on panels in no catalogue, and the wizard with a person played by the simulator."""

import random

import numpy as np
import pytest
from support import PINS, RGB, WIRINGS, answers, assert_dark, places

import ledsink
from ledsink import Hub75, wizard
from ledsink.identify import identify
from ledsink_host import SimPanel, Simulator


def invented(dice):
    """Blocks of runs in a random order and direction, with gaps, and groups that may differ."""
    run, bands, scan = dice.choice((1, 2, 4, 8)), dice.randint(1, 4), dice.randint(1, 9)
    blocks, groups, gap = dice.randint(2, 5), dice.randint(1, 3), dice.choice((0, 0, 3, 8))
    pixels = [[None] * (run * blocks) for _ in range(groups * bands * scan)]
    order = []
    for group in range(groups):
        if not order or dice.random() < 0.3:
            order = [(band, dice.random() < 0.5) for band in dice.sample(range(bands), bands)]
        for block, i, x, address in np.ndindex(blocks, bands, run, scan):
            band, back = order[i]
            clock = block * (bands * run + gap) + i * run + (run - 1 - x if back else x)
            pixels[(group * bands + band) * scan + address][block * run + x] = group, address, clock
    return pixels, blocks * (bands * run + gap)


def assert_found(pixels, clocks, log):
    layout = identify(len(pixels[0]), len(pixels), answers(pixels, clocks, log))
    layout = eval(repr(layout), {"Layout": ledsink.Layout})
    assert (np.array(places(layout)) + (0, 0, clocks - layout.clocks) == pixels).all()


@pytest.mark.parametrize("seed", range(150))
def test_invented_panels(seed):
    log = []
    assert_found(*invented(random.Random(seed)), log)
    assert len(log) == len(set(log))


def test_a_panel_with_no_pattern_at_all():
    outputs = random.Random(1).sample([(0, a, c) for a in range(2) for c in range(16)], 32)
    assert_found([outputs[at : at + 8] for at in range(0, 32, 8)], 16, [])


@pytest.mark.parametrize(
    "ask, words",
    [
        (lambda *output: (0, 0), "two outputs"),
        (lambda *output: None, "nothing lit"),
        (lambda *output: (99, 0), "x=99"),
        (answers(SimPanel.straight(16, 8, 4), 16, []), "no output lights pixel"),
    ],
)
def test_answers_that_cannot_be_true(ask, words):
    with pytest.raises(ValueError, match=words):
        identify(32, 8, ask)


@pytest.mark.parametrize("wrong", range(14))
def test_one_wrong_answer_never_gives_a_wrong_layout(wrong):
    (pixels, clocks), log = WIRINGS["multiplexing-05-32x16"], []
    truth = answers(pixels, clocks, log)

    def ask(*output):
        point = truth(*output)
        return (point[0] ^ 1, point[1]) if point and len(log) == wrong + 1 else point

    try:
        layout = identify(32, 16, ask)
    except ValueError as error:
        assert "answer" in str(error)
    else:
        assert places(layout) == pixels


@pytest.mark.parametrize(
    "runtime, chip, name, options",
    [
        ("micropython", "HX5020", "multiplexing-05-32x16", {}),
        ("circuitpython", "TC5020HJ", "jxi5020-24x12", {"data_on": 0, "oe_on": 1, "order": "GRB"}),
        ("micropython", "HX5020", "padded-40x16", {"rows": "sm5368", "interleaved": True}),
        ("micropython", "HX5042", "multiplexing-12-16x16", {"gclk": 14}),
    ],
)
def test_the_wizard(runtime, chip, name, options, monkeypatch, capsys):
    pixels, clocks = WIRINGS[name]
    slips = {2: ["5 5", "u"], 4: ["what?", "99 0"]}
    prompts = []

    def person(prompt):
        prompts.append(prompt)
        light = sim.look(leds, 0.1).max(axis=2)
        if "shows" in prompt:
            return "y" if light[0].all() and light[:, 0].all() and not light[-2, 1] else "n"
        assert light.max() <= 1 / 31
        lit = np.argwhere(light)
        assert len(lit) <= 1
        for count, lines in slips.items():
            if len(prompts) >= count and lines:
                return lines.pop(0)
        return f"({lit[0][1]}, {lit[0][0]})" if len(lit) else "n"

    monkeypatch.setattr("builtins.input", person)
    with Simulator(runtime) as sim:
        leds = sim.attach(SimPanel(chip, pixels, clocks=clocks, data=RGB, **PINS, **options))
        wiring = Hub75(rgb=RGB, **PINS, **options)
        layout = wizard.run(getattr(ledsink, chip), wiring, len(pixels[0]), len(pixels))
        assert places(layout) == pixels
        assert f"layout = {layout!r}" in capsys.readouterr().out
        assert_dark(sim, leds)
        assert sim.breaches == []
