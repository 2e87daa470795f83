"""The checks on supply and current that every driver makes."""

from .._core import warn
from . import Sheet

SETUP_ONLY = True


def check(sheet: Sheet, rext: "float | None", vdd: "float | None", gain: float = 1) -> None:
    """Refuse a supply or a current that the chip does not allow."""
    limit = sheet.at(sheet.max_ma, vdd)
    if rext is not None and sheet.current_ma(rext, gain) > limit + 1e-4:
        raise ValueError(
            f"rext={rext} sets {sheet.current_ma(rext, gain):.1f} mA; the {sheet.name} allows "
            + f"{limit} mA at {vdd or 5:g} V. Use {int(sheet.rext_for(limit, gain) + 0.999)} ohm "
            + f"or more{'.' if gain == 1 else ', or a lower gain.'}"
        )


def table_doubt(sheet: Sheet, rext: "float | None", gain: float) -> "str | None":
    """Say what is wrong if an HX5042's DC table, and not its formula, has the current right."""
    from .gain import TABLE_FACTOR

    if rext is None or sheet.current_ma(rext, gain) * TABLE_FACTOR <= sheet.max_ma[0]:
        return None
    return (
        f"by the HX5042's DC table, rext={rext} at gain {gain:.3f} gives "
        + f"{sheet.current_ma(rext, gain) * TABLE_FACTOR:.1f} mA, over its limit. "
        + "Measure the current."
    )


def power_up_overload(sheet: Sheet, rext: "float | None", gain: float) -> "str | None":
    """Say what is wrong if a resistor suits an HX5042 only at a gain under 1."""
    if rext is None or gain >= 1 or not table_doubt(sheet, rext, 1):
        return None
    ma, limit = sheet.current_ma(rext), sheet.max_ma[0]
    return (
        f"at each power-up the gain is 1 until the status is written. rext={rext} then sets "
        + f"{ma:.1f} mA, {'which is' if ma > limit else 'or by the DC table a current'} over "
        + f"the {limit} mA allowed. Choose the resistor for gain 1."
    )


def check_gain(sheet: Sheet, rext: "float | None", vdd: "float | None", gain: float) -> None:
    """Refuse a gain that overloads an HX5042, and warn of one that may."""
    check(sheet, rext, vdd, gain)
    doubt = table_doubt(sheet, rext, gain)
    if doubt:
        warn(doubt)


def check_power_up(sheet: Sheet, rext: "float | None", vdd: "float | None", gain: float) -> None:
    """As check(), and warn of a resistor that overloads an HX5042 at its first gain."""
    check(sheet, rext, vdd, gain)
    overload = power_up_overload(sheet, rext, gain)
    if overload:
        warn(overload)
