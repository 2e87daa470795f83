"""Each chip's limits and current formula. See also gain and heat beside this."""

from .._core import number

PULSE_NS = 20  # least CLK high, CLK low and LE high, on all four chips
CLOCK_HZ = 25_000_000  # what those pulses allow; the HX5042's sheet claims 30 MHz


class Sheet:
    """One chip's data. A pair holds the figure for a 5 V supply, then for 3.3 V."""

    def __init__(
        self,
        name: str,
        supply_v: "tuple[tuple[float, float], ...]",
        min_ma: int,
        max_ma: "tuple[int, int]",
        current_mv: int,
        sdo_ns: "tuple[int, int]",
        setup_ns: int,
        oe_ns: "tuple[int, int]",
    ) -> None:
        self.name = name
        self.supply_v = supply_v
        self.min_ma = min_ma
        self.max_ma = max_ma
        self.current_mv = current_mv  # output current x Rext
        self.sdo_ns = sdo_ns  # worst delay from CLK to SDO
        self.setup_ns = setup_ns
        self.oe_ns = oe_ns  # shortest OE pulse; 0 on a chip that has no OE

    def at(self, pair: "tuple[int, int]", vdd: "float | None") -> int:
        """Pick from a pair. An unknown supply gets the larger: slowest time, highest current."""
        if vdd is None:
            return max(pair)
        number("vdd", vdd, self.supply_v[0][0], 5.5)
        if not any(low <= vdd <= high for low, high in self.supply_v):
            raise ValueError(f"vdd={vdd} is outside the {self.name}'s ranges. Use {self.supply_v}.")
        return pair[vdd < 4.5]

    def current_ma(self, rext: float, gain: float = 1) -> float:
        """Return the current of one output."""
        return self.current_mv * gain / number("rext", rext, 1, 1_000_000)

    def rext_for(self, ma: float, gain: float = 1) -> float:
        """Return the resistor, in ohms, that sets a current."""
        return self.current_mv * gain / number("ma", ma, 0.01, 1000)

    def clock_hz(self, count: int, vdd: "float | None" = None) -> int:
        """Return the fastest clock that is guaranteed for a chain of count chips."""
        if count == 1:
            return CLOCK_HZ
        return min(CLOCK_HZ, 1_000_000_000 // (self.at(self.sdo_ns, vdd) + self.setup_ns))


_WIDE = ((3.0, 5.5),)
HX5020 = Sheet("HX5020", _WIDE, 3, (32, 20), 18600, (40, 40), 3, (50, 50))
JXI5020 = Sheet("JXI5020", ((3.0, 3.6), (4.5, 5.5)), 3, (45, 30), 18600, (35, 45), 3, (70, 100))
TC5020HJ = Sheet("TC5020HJ", _WIDE, 3, (36, 20), 19200, (70, 80), 3, (50, 50))
# Its sheet has no timing table: these times are those of its relatives.
HX5042 = Sheet("HX5042", ((4.5, 5.5),), 2, (45, 45), 9000, (40, 40), 8, (0, 0))
