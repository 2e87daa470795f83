"""A wiring as the engines know it, and the dark state that each starts and ends in."""

from collections import namedtuple

from .. import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NamedTuple

    from .._types import Line, Pin
    from ..port._contract import OwnSpi

    class Wires(NamedTuple):
        """A Wiring, checked, with a GPIO number for each pin that has one."""

        pins: tuple[Pin, ...]  # all of them
        data: tuple[Pin, ...]
        address: tuple[Pin, ...]  # without the lines that are tied off
        clk: Pin
        le: Pin
        oe: Pin
        gclk: Pin  # None unless the chips are HX5042
        groups: int
        order: str
        interleaved: int
        rows: str
        row_outputs: int | None
        data_on: int
        oe_on: int
        invert_rows: bool
        frequency: int | None
        spi: bool
        wake: str | None
        lines: tuple[int, ...]  # which line each address pin is; A is 0
        given: int  # how many lines were given, with those tied off
        idle: int  # the address pins' levels at rest, the first in bit 0
        blanks: bool  # whether those switch every row off

else:
    Wires = namedtuple(
        "Wires",
        "pins data address clk le oe gclk groups order interleaved rows row_outputs data_on oe_on "
        "invert_rows frequency spi wake lines given idle blanks",
    )


def take(wires: Wires, clocks: int, spi: "OwnSpi | None" = None) -> "dict[Pin, Line]":
    """Take the pins as outputs, OE first, and latch a dark row. Return them by pin.

    spi: what has CLK and the data line already.
    """
    lines: dict[Pin, Line] = {}
    try:
        if wires.oe is not None and not port.BLINKA:
            lines[wires.oe] = port.output(wires.oe, 1 - wires.oe_on)
        for i, pin in enumerate(wires.address):
            lines[pin] = port.output(pin, wires.idle >> i & 1)
        for pin in (wires.le,) if spi else (wires.le, wires.clk) + wires.data:
            lines[pin] = port.output(pin, 1 - wires.data_on if pin in wires.data else 0)
        le = lines[wires.le]
        pause = port.pause_us(wires.frequency) if wires.frequency else 0
        if wires.wake:
            from ._wake import fm6126a

            fm6126a(wires, lines, clocks, pause)
        if spi:
            spi.write(bytes((255 * (1 - wires.data_on),)) * (clocks + 7 >> 3))
        for edge in range(0 if spi else 2 * clocks):
            lines[wires.clk](~edge & 1)
            port.delay_us(pause)
        if wires.gclk is None:  # an HX5042 takes more than that, which its engine sends
            le(1)
            le(0)
        if wires.oe is not None and port.BLINKA:  # it drives a new output low first
            lines[wires.oe] = port.output(wires.oe, 1 - wires.oe_on)
    except BaseException:
        port.release(*lines.values())
        raise
    return lines


def darken(wires: Wires, clocks: int) -> None:
    """Leave zeros in the chips, so that even a floating OE is dark, and let the pins go."""
    port.release(*take(wires, clocks).values())
