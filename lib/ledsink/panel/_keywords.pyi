"""The keywords that each plug passes on to Wiring. No board has this file."""

from typing import TypedDict

from .._types import Pin, Sequence

class _Optional(TypedDict, total=False):
    oe: Pin
    address: Pin | Sequence[Pin]
    gclk: Pin
    interleaved: int
    rows: str
    row_outputs: int | None
    invert_rows: bool
    frequency: int | None
    spi: bool
    wake: str | None

class _Shared(_Optional):
    clk: Pin
    le: Pin

class _Polarities(TypedDict, total=False):
    data_on: int
    oe_on: int

class Hub75Options(_Shared, _Polarities, total=False):
    order: str

class BoardOptions(_Optional, _Polarities, total=False):
    rgb: Sequence[Pin]
    clk: Pin
    le: Pin
    order: str

class Hub12Options(_Shared):
    data: Pin | Sequence[Pin]

class Hub08Options(Hub12Options, _Polarities): ...
