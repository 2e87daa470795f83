"""Work out a chip's resistor, gain, heat, clock and logic levels."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator

from ledsink._core import choice, number
from ledsink.datasheet import _limits, gain, heat

from .. import units
from ..errors import UserError

_E96 = [round(10 ** (i / 96), 2) * 10**decade for decade in range(6) for i in range(96)]
_PROBLEM, _WARNING = "PROBLEM", "WARNING"  # a limit that is broken, and one that may be
_BOARD_MARGIN_V = 0.3  # what a board's input stands over its own supply
_SLACK = 1e-9
Lines = Iterator[tuple[str, str]]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("chip", type=units.chip, help="HX5020, JXI5020, TC5020HJ or HX5042")
    add("value", nargs="?", help="a current (20mA) or a resistor (1k2)")
    add("--current", type=units.milliamps, help="the current wanted in each output")
    add("--rext", type=units.ohms, help="the resistor fitted")
    add("--vdd", type=units.volts, default=5.0, help="the chip's supply (5 V)")
    add("--gain", type=units.share, help="HX5042 only (1)")
    add("--vled", type=units.volts, help="the LEDs' supply (as --vdd)")
    add("--vf", type=units.volts, help="the LEDs' forward voltage; heat needs it")
    add("--duty", type=units.share, default=1.0, help="the share of time an output is on (1)")
    add("--ambient", type=units.celsius, default=25.0, help="in degrees Celsius (25)")
    add("--package", type=str.upper, default="GP", help="GP, GF, SOP24 or SDIP24 (GP)")
    add("--count", type=int, default=2, help="chips in the chain (2)")
    add("--logic", type=units.volts, default=3.3, help="the board's logic level (3.3 V)")


def _settle(options: Namespace) -> None:
    """Check the options, and put the bare value where it belongs."""
    given = [options.value, options.current, options.rext]
    if len(given) - given.count(None) > 1:
        raise ValueError("the current and the resistor set each other. Give one of them.")
    if options.value is not None and options.value.strip().lower().endswith("a"):
        options.current = units.milliamps(options.value)
    elif options.value is not None:
        options.rext = units.ohms(options.value)
    if options.gain is not None and options.chip.oe_ns[0]:
        raise ValueError("only the HX5042 has a gain. Leave --gain out.")
    if options.vf is not None and given.count(None) == 3:
        raise ValueError("heat depends on the current. Add one, such as 20mA.")
    options.chip.at(options.chip.max_ma, options.vdd)
    options.vled = options.vdd if options.vled is None else options.vled
    for name, low, high in (("vled", 1, 50), ("logic", 1, 6), ("duty", 0, 1), ("count", 1, 1024)):
        number("--" + name, getattr(options, name), low, high)
    number("--ambient", options.ambient, *heat.AMBIENT_C)
    choice("--package", options.package, tuple(heat.PACKAGES[options.chip.name]) or ("GP", "GF"))


def _current(options: Namespace, factor: float) -> Lines:
    sheet, rext = options.chip, options.rext
    most = sheet.at(sheet.max_ma, options.vdd)
    if rext is None:
        ideal = sheet.rext_for(options.current, factor)
        safe = [r for r in _E96 if options.current > most or sheet.current_ma(r, factor) <= most]
        rext = round(min(safe, key=lambda ohms: abs(ohms - ideal)), 2)
        yield "Resistor", f"{rext:g} ohm, the nearest E96 value that suits {ideal:.1f} ohm"
    ma = sheet.current_ma(rext, factor)
    yield "Current", f"{ma:.2f} mA an output; the chip allows {sheet.min_ma} to {most} mA"
    try:
        _limits.check(sheet, rext, options.vdd, factor)
    except ValueError as error:
        yield _PROBLEM, str(error)
    if ma < 0.98 * sheet.min_ma:
        least = sheet.rext_for(sheet.min_ma, factor)
        yield _PROBLEM, f"the chip cannot regulate so little. Use {least:.0f} ohm or less."
    if not sheet.oe_ns[0]:
        yield "", f"the sheet's DC table implies {ma * gain.TABLE_FACTOR:.1f} mA: measure it"
        if ma <= most and (doubt := _limits.table_doubt(sheet, rext, factor)):
            yield _WARNING, doubt
        if overload := _limits.power_up_overload(sheet, rext, factor):
            yield _PROBLEM if sheet.current_ma(rext) > most else _WARNING, overload
    ground, limit = heat.ground_ma(sheet, ma), heat.GROUND_MA[sheet.name]
    yield "Ground pin", f"{ground:.0f} mA with all outputs on; the limit is {limit} mA"
    if ground > limit:
        yield _PROBLEM, "the ground pin is overloaded. Lower the current."
    if options.vf is None:
        yield "Heat", "add --vf, the LEDs' forward voltage, to work it out"
    else:
        yield from _heat(options, ma)


def _heat(options: Namespace, ma: float) -> Lines:
    sheet, (low, high) = options.chip, heat.BEST_VDS
    vds = options.vled - number("--vf", options.vf, 0.5, 50)
    if vds < low - _SLACK:
        yield (
            _PROBLEM,
            f"too little is left for the output. Raise --vled to {options.vf + low:g} V.",
        )
        return
    allowed = heat.allowed_w(sheet, options.ambient, options.package)
    watts = heat.actual_w(sheet, options.vdd, ma, vds, options.duty)
    limit = "the sheet gives no limit"
    if allowed is not None:
        limit = f"the {options.package} package allows {allowed:.2f} W at {options.ambient:g} C"
    yield "Heat", f"{watts:.2f} W with {vds:.2f} V across each output; {limit}"
    ohms = heat.drop_ohms(options.vled, options.vf, ma)
    if ohms > 0.5:
        cooler = heat.actual_w(sheet, options.vdd, ma, high, options.duty)
        yield "Drop resistor", f"{ohms:.0f} ohm with each LED leaves {high} V and {cooler:.2f} W"
    else:
        yield "Drop resistor", "none needed"
    if allowed is not None:
        inside = heat.junction_c(sheet, watts, options.ambient, options.package)
        most = heat.WORKING_JUNCTION_C.get(sheet.name, heat.JUNCTION_C)
        yield "Junction", f"{inside:.0f} C; the sheet asks for {most} C at most"
        if watts > allowed or inside > most:
            cure = "Fit drop resistors, or lower --vled or the current."
            yield _PROBLEM, f"the chip overheats. {cure}"


def _levels(options: Namespace) -> Lines:
    vdd, logic, faults = options.vdd, options.logic, []
    high, most = heat.LOGIC_HIGH * vdd, vdd + heat.INPUT_OVER_VDD[options.chip.name]
    if logic < high - _SLACK:
        part = "a 74AHCT245" if vdd >= 4.5 else "a 74LVC8T245"
        faults.append(f"on the inputs, as logic high is {high:.2f} V: use {part}")
    elif logic > most + _SLACK:
        faults.append(f"on the inputs, which stand {most:g} V at most")
    if vdd > logic + _BOARD_MARGIN_V + _SLACK:
        least = vdd / heat.SDO_MA
        faults.append(f"on SDO, which is too high: use a divider of {least:g}k or more in all")
    elif vdd - heat.SDO_DROP_V < heat.LOGIC_HIGH * logic - _SLACK:
        faults.append(f"on SDO, whose high may be only {vdd - heat.SDO_DROP_V:g} V")
    advice = "needed " + "; and ".join(faults) if faults else "not needed"
    yield "Level shifter", f"{advice} (the board gives {logic:g} V)"


def _report(options: Namespace) -> Lines:
    sheet, factor = options.chip, 1.0
    yield "Chip", f"{sheet.name} at {options.vdd:g} V"
    if not sheet.oe_ns[0]:
        code = gain.code_for(1 if options.gain is None else options.gain)
        factor = gain.gain_of(code)
        yield "Gain", f"{factor:.3f}: status bits 9 to 4 are {code:06b} (0x{code << 4:04X})"
    if options.current is not None or options.rext is not None:
        yield from _current(options, factor)
    if options.vled > heat.OUTPUT_V[sheet.name]:
        yield _PROBLEM, f"the outputs withstand {heat.OUTPUT_V[sheet.name]} V. Lower --vled."
    hz = sheet.clock_hz(options.count, options.vdd)
    yield "Clock", f"{hz / 1e6:.1f} MHz is guaranteed for a chain of {options.count}"
    if sheet.oe_ns[0]:
        yield "", f"CLK must rise and fall within {heat.SLOWEST_EDGE_NS} ns"
        yield "OE pulse", f"{sheet.at(sheet.oe_ns, options.vdd)} ns at least"
    yield from _levels(options)


def run(options: Namespace) -> int:
    try:
        _settle(options)
        lines = list(_report(options))
    except (ValueError, ArgumentTypeError) as error:
        raise UserError(error) from None
    for label, text in lines:
        print(f"{label:<15}{text}")
    return int(any(label == _PROBLEM for label, _ in lines))
