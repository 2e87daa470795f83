"""Which pin carries what, and what its levels mean."""

from .. import port
from .._core import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The address word that switches every row off, for row drivers that have one. Bit 0 is A.
ALL_OFF = {"lines": -1, "sm5368": 2, "tc7558": 2}


class Wiring:
    """Any panel's wiring. docs/panels.md describes the options."""

    def __init__(
        self,
        *,
        data: "Any",
        clk: "Any",
        le: "Any",
        oe: "Any" = None,
        address: "Any" = (),
        gclk: "Any" = None,
        order: str = "RGB",
        interleaved: bool = False,
        rows: str = "binary",
        data_on: int = 1,
        oe_on: int = 0,
        invert_rows: bool = False,
        frequency: "int | None" = None,
        spi: bool = True,
    ) -> None:
        self.data, self.address, self.clk, self.le = data, address, clk, le
        self.oe, self.gclk, self.order, self.interleaved = oe, gclk, order, interleaved
        self.rows, self.data_on, self.oe_on, self.invert_rows = rows, data_on, oe_on, invert_rows
        self.frequency, self.spi = frequency, spi
        self.groups: int = load("panel._setup").check_wiring(self)

    def _darken(self, clocks: int) -> "dict[Any, Any]":
        """Take the pins as outputs, OE first, and latch a dark row. Return them by pin."""
        lines: dict[Any, Any] = {}
        try:
            if self.oe is not None and not port.BLINKA:
                lines[self.oe] = port.output(self.oe, 1 - self.oe_on)
            for i, pin in enumerate(self.address):
                lines[pin] = port.output(pin, ALL_OFF.get(self.rows, 0) >> i & 1 ^ self.invert_rows)
            for pin in (self.le, self.clk) + self.data:
                lines[pin] = port.output(pin, 1 - self.data_on if pin in self.data else 0)
            clk, le = lines[self.clk], lines[self.le]
            pause = 500_000 // self.frequency if self.frequency else 0
            for edge in range(2 * clocks):
                clk(~edge & 1)
                port.delay_us(pause)
            le(1)
            le(0)
            if self.oe is not None and port.BLINKA:  # it drives a new output low first
                lines[self.oe] = port.output(self.oe, 1 - self.oe_on)
        except BaseException:
            port.release(*lines.values())
            raise
        return lines


class Hub75(Wiring):
    """A HUB75 or HUB75E plug. rgb is R1, G1, B1, R2, G2, B2; address is A, B, C..."""

    def __init__(self, *, rgb: "Any", **options: "Any") -> None:
        super().__init__(data=rgb, **options)
