"""Heat, voltage and ground-pin limits, for planning a board. The drivers never load this."""

from .._core import choice, number
from . import Sheet

JUNCTION_C = 150  # where damage starts
WORKING_JUNCTION_C = {"JXI5020": 125}  # where a sheet asks for less
AMBIENT_C = (-40, 85)
BEST_VDS = (0.4, 0.8)
LOGIC_HIGH = 0.7  # x VDD
SDO_DROP_V, SDO_MA = 0.4, 1  # how far under VDD its high level may lie, at the most load allowed
SLOWEST_EDGE_NS = 500  # of CLK on the on/off chips

OUTPUT_V = {"HX5020": 11, "JXI5020": 17, "TC5020HJ": 11, "HX5042": 20}
INPUT_OVER_VDD = {"HX5020": 0.2, "JXI5020": 0.4, "TC5020HJ": 0.2, "HX5042": 0.4}
GROUND_MA = {"HX5020": 510, "JXI5020": 720, "TC5020HJ": 510, "HX5042": 720}
SUPPLY_MA = {"HX5020": 8, "JXI5020": 9, "TC5020HJ": 7, "HX5042": 8.3}  # the highest IDD listed

# Package: thermal resistance in C/W, and the sheet's own limit in W.
_FOUR = {"GP": (88, 1.42), "GF": (75, 1.74), "SOP24": (65, 1.92), "SDIP24": (64, 1.95)}
PACKAGES: "dict[str, dict[str, tuple[int, float]]]" = {
    "HX5020": _FOUR,
    "JXI5020": {"GP": (91, 1.37), "GF": (74, 1.69)},
    "TC5020HJ": _FOUR,
    "HX5042": {},
}


def allowed_w(sheet: Sheet, ambient_c: float = 25, package: str = "GP") -> "float | None":
    """Return the power that a package may shed, or None where the sheet gives no figure."""
    number("ambient_c", ambient_c, *AMBIENT_C)
    packages = PACKAGES[sheet.name]
    if not packages:
        return None
    resistance, watts = packages[choice("package", package, tuple(packages))]
    return min(watts, (JUNCTION_C - ambient_c) / resistance)


def junction_c(sheet: Sheet, watts: float, ambient_c: float = 25, package: str = "GP") -> float:
    """Return the temperature inside a chip whose sheet has thermal figures."""
    packages = PACKAGES[sheet.name]
    return ambient_c + watts * packages[choice("package", package, tuple(packages))][0]


def actual_w(sheet: Sheet, vdd: float, ma: float, vds: float, duty: float = 1) -> float:
    """Return the power in one chip with all 16 outputs on. vds is VLED - VF - VDROP."""
    return (SUPPLY_MA[sheet.name] * vdd + 16 * ma * number("duty", duty, 0, 1) * vds) / 1000


def drop_ohms(vled: float, vf: float, ma: float) -> float:
    """Return the series resistor that brings an output down to the top of its best range."""
    return max(0, vled - vf - BEST_VDS[1]) * 1000 / ma


def ground_ma(sheet: Sheet, ma: float) -> float:
    """Return the current in the ground pin with all 16 outputs on."""
    return 16 * ma + SUPPLY_MA[sheet.name]
