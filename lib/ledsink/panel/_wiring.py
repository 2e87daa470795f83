"""Which pin carries what, and what its levels mean."""

from .._core import choice, distinct, whole
from ..datasheet import CLOCK_HZ

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Unpack

    from .._types import Named, Pin, Sequence
    from ._keywords import BoardOptions, Hub75Options


def _as_tuple(pins: "Pin | Sequence[Pin]") -> "tuple[Pin, ...]":
    return tuple(pins) if isinstance(pins, (tuple, list, range)) else (pins,)


class Wiring:
    """Any panel's wiring. docs/panels.md describes the options."""

    _board: "str | None" = None  # the name that Hub75.named() was given

    def __init__(
        self,
        *,
        data: "Pin | Sequence[Pin]",
        clk: "Pin",
        le: "Pin",
        oe: "Pin" = None,
        address: "Pin | Sequence[Pin]" = (),
        gclk: "Pin" = None,
        order: str = "RGB",
        interleaved: int = False,
        rows: str = "binary",
        data_on: int = 1,
        oe_on: int = 0,
        invert_rows: bool = False,
        frequency: "int | None" = None,
        spi: bool = True,
        wake: "str | None" = None,
        row_outputs: "int | None" = None,
    ) -> None:
        self.data, self.address = _as_tuple(data), _as_tuple(address)
        self.clk, self.le, self.oe, self.gclk = clk, le, oe, gclk
        whole("interleaved", interleaved or 0, 0, 16384)
        self.interleaved, self.spi = interleaved, spi
        self.wake = choice("wake", wake, (None, "fm6126a"))
        self.order = order = str(order).upper()
        if not order or sum(colour in order for colour in "RGB") != len(order):
            raise ValueError(f"order={order!r} is not valid. Use R, G and B, each once at most.")
        lines = len(self.data)
        self.groups, spare = divmod(lines, 1 if interleaved else len(order))
        if spare or not self.groups:
            raise ValueError(f"{lines} data lines do not fit order={order!r}. Mend either.")
        self.rows = choice("rows", rows, ("binary", "lines", "sm5368", "tc7558", "sm5266", "chain"))
        if rows == "chain" and self.address:
            raise ValueError("rows='chain' takes no address lines. Leave address= out.")
        if row_outputs is not None:
            if rows != "chain":
                raise ValueError("row_outputs goes with rows='chain'. Pass both, or neither.")
            row_outputs = whole("row_outputs", row_outputs, 1, 1024)
        self.row_outputs = row_outputs
        self.invert_rows = choice("invert_rows", invert_rows, (False, True))
        self.data_on = choice("data_on", data_on, (0, 1))
        self.oe_on = choice("oe_on", oe_on, (0, 1))
        if frequency is not None:
            frequency = whole("frequency", frequency, 100_000, CLOCK_HZ)
        self.frequency = frequency
        distinct(self._named())

    def _named(self) -> "Named":
        named = [("clk", self.clk), ("le", self.le)]
        named += [(f"data[{i}]", pin) for i, pin in enumerate(self.data)]
        optional = [(f"address[{i}]", pin) for i, pin in enumerate(self.address)]
        optional += ("oe", self.oe), ("gclk", self.gclk)
        return named + [each for each in optional if each[1] is not None]


class Hub75(Wiring):
    """A HUB75 or HUB75E plug. rgb is R1, G1, B1, R2, G2, B2; address is A, B, C..."""

    def __init__(self, *, rgb: "Sequence[Pin]", **options: "Unpack[Hub75Options]") -> None:
        super().__init__(data=rgb, **options)

    @classmethod
    def named(cls, name: str, **options: "Unpack[BoardOptions]") -> "Hub75":
        """Return the plug of a controller board, such as "MatrixPortal S3". Keywords override."""
        from . import board_pins

        given: dict[str, Any] = dict(zip(("rgb", "address", "clk", "le", "oe"), board_pins(name)))
        if options.get("gclk") == given["oe"]:
            given["oe"] = None
        given.update(options)
        wiring = cls(**given)
        wiring._board = name
        return wiring
