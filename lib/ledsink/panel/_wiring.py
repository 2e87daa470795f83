"""Which pin carries what, and what its levels mean."""

from .. import port
from .._core import choice, distinct, number
from ..datasheet import CLOCK_HZ

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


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
        self.data, self.address = (
            tuple(pins) if isinstance(pins, (tuple, list, range)) else (pins,)
            for pins in (data, address)
        )
        self.clk, self.le, self.oe, self.gclk = clk, le, oe, gclk
        self.order, self.interleaved = str(order).upper(), interleaved
        if not order or sum(colour in self.order for colour in "RGB") != len(self.order):
            raise ValueError(f"order={order!r} is not valid. Use R, G and B, each once at most.")
        self.groups, spare = divmod(len(self.data), 1 if interleaved else len(order))
        if spare or not self.groups:
            raise ValueError(f"{len(self.data)} data lines do not fit order={order!r}. Mend either.")
        self.rows = choice("rows", rows, ("binary", "lines", "sm5368", "tc7558", "sm5266"))
        self.data_on = choice("data_on", data_on, (0, 1))
        self.oe_on = choice("oe_on", oe_on, (0, 1))
        self.invert_rows, self.spi = invert_rows, spi
        if frequency is not None:
            frequency = number("frequency", frequency, 100_000, CLOCK_HZ, True)
        self.frequency = frequency
        distinct(self._named())

    def _named(self) -> "list[tuple[str, Any]]":
        named = [("clk", self.clk), ("le", self.le)]
        for name in ("oe", "gclk"):
            if getattr(self, name) is not None:
                named.append((name, getattr(self, name)))
        for name in ("data", "address"):
            named += [(f"{name}[{i}]", pin) for i, pin in enumerate(getattr(self, name))]
        return named

    def _resolve(self) -> "list[tuple[str, Any]]":
        """Turn the pins into GPIO numbers where they have them, and return them by name."""
        named = [(name, port.pin(name, pin)) for name, pin in self._named()]
        for name, pin in named:
            if "[" not in name:
                setattr(self, name, pin)
        self.data = tuple(pin for name, pin in named if name[0] == "d")
        self.address = tuple(pin for name, pin in named if name[0] == "a")
        return named

    def _select(self, scan: int) -> "list[Any]":
        """Return, for each row, the words that lead to it from the row before. Bit 0 is A."""
        if self.rows != "binary":
            from ._rows import steps

            words = steps(self.rows, len(self.address), scan)
        elif scan > 1 << len(self.address):
            raise ValueError(f"scan={scan} needs more address lines. Add them, or set rows=.")
        else:
            words = [(row,) for row in range(scan)]
        return [[~word if self.invert_rows else word for word in row] for row in words]

    def _darken(self, clocks: int) -> "dict[Any, Any]":
        """Take the pins as outputs, OE first, and latch a dark row. Return them by pin."""
        lines: dict[Any, Any] = {}
        try:
            if self.oe is not None and not port.BLINKA:
                lines[self.oe] = port.output(self.oe, 1 - self.oe_on)
            for pin in (self.le, self.clk) + self.data:
                lines[pin] = port.output(pin, 1 - self.data_on if pin in self.data else 0)
            clk, le = lines[self.clk], lines[self.le]
            pause = 500_000 // (self.frequency or CLOCK_HZ)
            for edge in range(2 * clocks):
                clk(~edge & 1)
                port.delay_us(pause)
            le(1)
            le(0)
            if self.oe is not None and port.BLINKA:  # it drives a new output low first
                lines[self.oe] = port.output(self.oe, 1 - self.oe_on)
            for pin in self.address:
                lines[pin] = port.output(pin, (self.rows == "lines") != self.invert_rows)
        except BaseException:
            port.release(*lines.values())
            raise
        return lines


class Hub75(Wiring):
    """A HUB75 or HUB75E plug. rgb is R1, G1, B1, R2, G2, B2; address is A, B, C..."""

    def __init__(self, *, rgb: "Any", **options: "Any") -> None:
        super().__init__(data=rgb, **options)


class Hub08(Wiring):
    """A HUB08 plug. data is R1, G1, R2, G2."""

    def __init__(self, *, order: str = "RG", **options: "Any") -> None:
        super().__init__(order=order, **options)


class Hub12(Wiring):
    """A HUB12 plug, as on P10 modules. An LED lights on data 0, and OE lights on 1."""

    def __init__(
        self, *, order: str = "R", data_on: int = 0, oe_on: int = 1, **options: "Any"
    ) -> None:
        super().__init__(order=order, data_on=data_on, oe_on=oe_on, **options)
