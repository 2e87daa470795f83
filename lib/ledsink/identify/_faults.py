"""Why no layout was found, in words: what was seen, and the setting that is likely wrong.

Without a wiring, a message names each setting that the answers leave open.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Point
    from ..panel._wiring import Wiring
    from ._answers import Key, Output
    from ._guess import Guess
    from ._survey import Survey

_OR_A_SLIP = " Or an answer was wrong."
_SOUND_MODULE = "Find the layout on a sound module of the same kind."
_LINES = "ABCDEF"
WRONG_PICTURE = """If it is not white, a colour's data pin is likely wrong.
If the background is lit, data_on is. If it is dark or glaring, oe_on is.
If rows are doubled or out of order, rows= is.
Otherwise run the wizard again, or see docs/troubleshooting.md."""


def _listed(pixels: "list[Point]") -> str:
    return ", ".join(str(pixel) for pixel in sorted(pixels))


def _lane(group: int, wiring: "Wiring | None") -> str:
    if not wiring or group >= wiring.groups:
        return f"the first data line of group {group}"
    i = group * len(wiring.data) // wiring.groups
    return f"data[{i}] ({wiring.order[0]}{group + 1}, on pin {wiring.data[i]})"


def _rows(wiring: "Wiring | None") -> str:
    kinds = ("binary", "sm5368", "sm5266", "lines")
    now = wiring.rows.replace("tc7558", "sm5368") if wiring else ""
    others = ", ".join(repr(kind) for kind in kinds if kind != now)
    return f"rows= is likely wrong: try {others}. Or check the address pins and invert_rows."


def name_dead(pixels: "list[Point]") -> str:
    leds = "LEDs" if len(pixels) > 1 else "LED"
    return f"Dead {leds} at {_listed(pixels)}. LEDs that were not asked for may be dead too."


def too_many_dead(pixels: "list[Point]") -> str:
    seen = f"too many dead LEDs: {_listed(pixels)} stayed dark, and three is the most. "
    return seen + _SOUND_MODULE + _OR_A_SLIP


def outside(point: "Point", width: int, height: int) -> str:
    x, y = point
    setting = f"width={width}" if x >= width else f"height={height}"
    return (
        f"the answer x={x}, y={y} lies outside {width}x{height}, so {setting} is likely too "
        + "small. Count the module's LEDs, and give the width first."
    )


def rows_lit(wiring: "Wiring") -> str:
    return (
        f"whole rows lit, so the data is likely inverted. Try data_on={1 - wiring.data_on}. If "
        + "that changes nothing, the chips take no data: check the clk, le and data pins."
    )


def several_lit(wiring: "Wiring") -> str:
    return "several rows are on at once, so " + _rows(wiring)


def seen_twice(point: "Point", first: "Output", second: "Output") -> str:
    (one, here), (other, there) = first, second
    seen = f"pixel {point} was the answer for two outputs, {one + (here,)} and {other + (there,)}. "
    if here == there and one[0] == other[0]:
        return seen + "If both answers are right, " + _rows(None)
    return seen + "One of the two is wrong: answer again. If whole rows are lit, change data_on."


def nothing_lit(wiring: "Wiring | None") -> str:
    message = "nothing lit. "
    if not wiring or not wiring.wake and wiring.gclk is None:
        message += 'FM6126A and ICN2038S chips need wake="fm6126a". Otherwise check '
    else:
        message += "Check "
    return (
        message + f"power, ground, the clk, le and oe pins, data_on, rows=, and {_lane(0, wiring)}."
    )


def first_row_dark(lit: "Key", wiring: "Wiring | None") -> str:
    if lit[0]:
        return f"group 1 lights and group 0 does not: a dead lane. Check {_lane(0, wiring)}."
    return "address 1 lights and address 0 does not, so " + _rows(wiring)


def left_over(guess: "Guess", survey: "Survey", wiring: "Wiring | None") -> str:
    """Tell the cause from the shape of the pixels that no output lights."""
    width, height, used = guess.width, guess.height, bytes(guess.used)
    y, x = divmod(used.find(b"\0"), width)
    seen = f"no output lights pixel ({x}, {y})"
    if guess.missing <= 3:
        cause = "A dead LED is likely, and no other row shows where it belongs. "
        return f"{seen}. {cause}{_SOUND_MODULE}{_OR_A_SLIP}"
    seen += f", or {guess.missing - 1} others. "
    rows = [used[at : at + width] for at in range(0, len(used), width)]
    lit = [y for y in range(height) if any(rows[y])]
    across = max(row.rfind(b"\1") for row in rows) + 1
    if [y for y in lit if sum(rows[y]) < across]:  # the holes are not whole rows or last columns
        cause = "Too many dead LEDs, or a dead chip, are likely. " + _SOUND_MODULE
        if not wiring or len(wiring.order) > 1:
            cause += " If the colour changed from LED to LED, interleaved= is wrong."
    elif across < width:
        cause = f"What lights is {across}x{lit[-1] + 1}, so width={width} is likely too large."
    else:
        cause = _dark_rows(lit, height, survey, wiring)
    return seen + cause + _OR_A_SLIP


def _dark_rows(lit: "list[int]", height: int, survey: "Survey", wiring: "Wiring | None") -> str:
    """Return why only some whole rows light."""
    groups, scan = survey.groups, survey.scan
    address = f"Only scan={scan} is reached, so " + _address(scan, wiring)
    solid = lit[-1] - lit[0] + 1 == len(lit)
    if not solid or scan == 1 == len(lit):
        return address
    size = f"height={height} is too large, as {len(lit)} rows light"
    lane = f"a dead lane leaves group {groups} dark: check {_lane(groups, wiring)}"
    if wiring and groups >= wiring.groups:
        lane = f"data= lacks the lines of group {groups}"
        first, second = (lane, size) if lit[0] else (size, lane)
    elif wiring and len(lit) * wiring.groups == height * groups or lit[0]:
        first, second = lane, size
    else:
        first, second = size, lane
    cause = f"Likely {first}. Or {second}."
    return f"{cause} Or {_address(scan, wiring)}" if groups == 1 else cause


def _address(scan: int, wiring: "Wiring | None") -> str:
    """Return why no more addresses light."""
    if wiring and wiring.rows != "binary" or scan & scan - 1:
        return _rows(wiring)
    line = len(bin(scan)) - 3
    name = _LINES[line] + (" (pin 8 of a HUB75E plug)" if line == 4 else "")
    if wiring and line >= len(wiring.address):
        return f"there are too few address lines: wire {name}, and add its pin to address=."
    pin = f"address[{line}]" + (f", on pin {wiring.address[line]}" if wiring else "")
    return (
        f"address line {name} likely does not reach the panel: check {pin}. Or try another rows=."
    )
