"""identify() on panels in no catalogue, and the wizard with a person played by the simulator.

Run as a script, this prints the answer counts of docs/layouts.md.
"""

import random
import re
import warnings
from statistics import median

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


def shuffled(dice):
    """A 32x16 module of two addresses, whose 16 blocks of 8 come in any order."""
    order, step = dice.sample(range(16), 16), dice.choice((1, -1))

    def place(x, y):
        band = y % 8 // 2
        return y // 8, y % 2, 8 * order[4 * band + x // 8] + (x % 8 if band % 2 else 7 - x % 8)

    return [[place(x, y) for x in range(32)[::step]] for y in range(16)], 128


def gapped(width, gaps, scan=4, bands=2, mirrored=False):
    """Two groups of straight lines. gaps: the unconnected outputs before some columns."""
    clocks = [x + sum(gaps[at] for at in gaps if at <= x) for x in range(width)]
    line = clocks[-1] + 1
    pixels = [
        [(group, address, band * line + clock) for clock in clocks[:: -1 if mirrored else 1]]
        for group in range(2)
        for band in reversed(range(bands))
        for address in range(scan)
    ]
    return pixels, bands * line


def round_gaps(dice):
    """A 104x52 module with two gaps in each line, at multiples of 8 columns."""
    gaps = dict.fromkeys(dice.sample(range(8, 104, 8), 2), dice.choice((2, 4, 8)))
    return gapped(104, gaps, scan=13, mirrored=dice.random() < 0.5)


SIZES = ((32, 16, 8), (32, 32, 16), (64, 32, 16), (64, 64, 32), (80, 40, 20), (128, 64, 32))
PLAIN = {f"plain-{w}x{h}": (SimPanel.straight(w, h, scan), w) for w, h, scan in SIZES}


def assert_found(pixels, clocks, log, dead=()):
    """The layout must be right, and name just the dead LEDs that were met. Return the LEDs met."""
    truth, met = answers(pixels, clocks, log), []

    def ask(*output):
        point = truth(*output)
        assert len(log) < 1000, "the questions do not end"
        met.extend([point] if point else [])
        return None if point in dead else point

    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        layout = identify(len(pixels[0]), len(pixels), ask)
    layout = eval(repr(layout), {"Layout": ledsink.Layout})
    assert (np.array(places(layout)) + (0, 0, clocks - layout.clocks) == pixels).all()
    named = re.findall(r"\((\d+), (\d+)\)", "".join(str(each.message) for each in said))
    assert [(int(x), int(y)) for x, y in named] == sorted(set(met) & set(dead))
    return met


def wear_out(pixels, clocks, dice):
    """Yield the answers taken with 0 to 3 dead LEDs. Each is one that the run before asked for."""
    dead = []
    for _ in range(4):
        log = []
        met = assert_found(pixels, clocks, log, dead)
        yield len(log)
        dead.append(dice.choice([point for point in met if point not in dead]))


@pytest.mark.parametrize("seed", range(150))
def test_invented_panels(seed):
    log = []
    assert_found(*invented(random.Random(seed)), log)
    assert len(log) == len(set(log))


@pytest.mark.parametrize("name", WIRINGS | PLAIN)
def test_up_to_three_dead_leds_are_named(name):
    sound, *worn = wear_out(*(WIRINGS | PLAIN)[name], random.Random(name))
    assert max(worn) <= sound + 40


def test_worn_invented_panels_are_found_or_seldom_refused():
    refused = 0
    for seed in range(40):
        dice = random.Random(seed)
        try:
            list(wear_out(*invented(dice), dice))
        except ValueError:
            refused += 1
    assert refused <= 2


@pytest.mark.parametrize("kind, runs, over", [(shuffled, 60, 2), (round_gaps, 15, 3)])
def test_most_relatives_of_the_hard_modules_take_40_answers_at_most(kind, runs, over):
    logs = [[] for _ in range(runs)]
    for seed, log in enumerate(logs):
        assert_found(*kind(random.Random(seed)), log)
    assert sum(len(log) > 40 for log in logs) <= over


@pytest.mark.parametrize(
    "panel, dead",
    [
        (gapped(64, {4: 2, 56: 8}, bands=1, mirrored=True), [(0, 2), (62, 0)]),
        (gapped(32, {24: 4, 28: 1, 30: 2}), [(29, 13), (29, 0)]),
        (gapped(32, {4: 16}, bands=1), []),
        (invented(random.Random(22)), [(3, 1)]),
    ],
    ids=["a gap in the last block", "a short block after a gap", "a short last run", "one row"],
)
def test_dark_outputs_that_mislead(panel, dead):
    assert set(dead[-1:]) <= set(assert_found(*panel, [], dead))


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


def report(title, panels):
    """Print the median and most answers for 0 to 3 dead LEDs, and the number of refusals."""
    counts, refused = [[], [], [], []], 0
    for seed, panel in enumerate(panels):
        try:
            for taken, count in zip(counts, wear_out(*panel, random.Random(seed))):
                taken.append(count)
        except ValueError:
            refused += 1
    cells = " | ".join(f"{median(taken):.0f}, {max(taken)}" for taken in counts)
    print(f"| {title} | {cells} | {refused} of {len(panels)} |", flush=True)


if __name__ == "__main__":
    hard = ("dmd55-32x16-s2", "dmd59-104x52-s13")
    report("plain", list(PLAIN.values()) * 10)
    report("real", [WIRINGS[name] for name in WIRINGS if name not in hard] * 10)
    for name in hard:
        report(name, [WIRINGS[name]] * 30)
    for kind, runs in ((shuffled, 100), (round_gaps, 50), (invented, 500)):
        report(kind.__name__, [kind(random.Random(seed)) for seed in range(runs)])
