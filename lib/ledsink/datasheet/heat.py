"""Heat, voltage and ground-pin limits, for planning a board. The drivers never load this."""

from .._core import choice, number
from . import Sheet

JUNCTION_C = 150
BEST_VDS = (0.4, 0.8)
LOGIC_HIGH = 0.7  # x VDD

OUTPUT_V = {"HX5020": 11, "JXI5020": 17, "TC5020HJ": 11, "HX5042": 20}
GROUND_MA = {"HX5020": 510, "JXI5020": 720, "TC5020HJ": 510, "HX5042": 720}
SUPPLY_MA = {"HX5020": 8, "JXI5020": 9, "TC5020HJ": 7, "HX5042": 8.3}  # the highest IDD listed

# Package: thermal resistance in C/W, and the sheet's own limit in W.
PACKAGES: "dict[str, dict[str, tuple[int, float]]]" = {
    "HX5020": {"GP": (88, 1.42), "GF": (75, 1.74)},
    "JXI5020": {"GP": (91, 1.37), "GF": (74, 1.69)},
    "TC5020HJ": {"GP": (88, 1.42)},
    "HX5042": {},
}


def allowed_w(sheet: Sheet, ambient_c: float = 25, package: str = "GP") -> "float | None":
    """Return the power that a package may shed, or None where the sheet gives no figure."""
    number("ambient_c", ambient_c, -40, 85)
    packages = PACKAGES[sheet.name]
    if not packages:
        return None
    resistance, watts = packages[choice("package", package, tuple(packages))]
    return min(watts, (JUNCTION_C - ambient_c) / resistance)


def actual_w(sheet: Sheet, vdd: float, ma: float, vds: float, duty: float = 1) -> float:
    """Return the power in one chip with all 16 outputs on. vds is VLED - VF - VDROP."""
    return (SUPPLY_MA[sheet.name] * vdd + 16 * ma * number("duty", duty, 0, 1) * vds) / 1000


def drop_ohms(vled: float, vf: float, ma: float) -> float:
    """Return the series resistor that brings an output down to the top of its best range."""
    return max(0, vled - vf - BEST_VDS[1]) * 1000 / ma


def ground_ma(sheet: Sheet, ma: float) -> float:
    """Return the current in the ground pin with all 16 outputs on."""
    return 16 * ma + SUPPLY_MA[sheet.name]
