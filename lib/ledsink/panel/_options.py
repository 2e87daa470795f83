"""Checks a panel's options, once, and makes the records that engines are built from."""

from .. import port
from .._core import choice, number, whole
from ..engine import Spec
from ..engine._wires import Wires
from ..layout import Layout
from ..port._check import resolve
from ._wiring import Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._channels import Channels
    from .._types import Gain, Named

SETUP_ONLY = True

# The address word that switches every row off, for row drivers that have one. Bit 0 is A.
_ALL_OFF = {"lines": -1, "sm5368": 2, "tc7558": 2}


def check_wiring(chip: "type[Channels]", wiring: Wiring) -> "tuple[Wires, Named]":
    """Refuse a wiring that suits neither the chip nor the board. Return it, and its pins."""
    if not (hasattr(chip, "sheet") and isinstance(wiring, Wiring)):
        raise TypeError("the chip comes first and the wiring second, as in HX5020, Hub75(...).")
    pins, gclk = wiring._named(), wiring.gclk
    if wiring._board:
        from . import _boards

        board = _boards.find(wiring._board)
        _boards.check(board, port.CHIP)
        if not chip.sheet.oe_ns[0] and gclk is None and wiring.oe == board.pins[-1]:
            gclk = wiring.oe  # an HX5042 panel takes GCLK where others take OE
            pins = [("gclk" if name == "oe" else name, pin) for name, pin in pins]
    if not chip.sheet.oe_ns[0]:
        if gclk is None:
            raise ValueError(
                "an HX5042 panel needs GCLK. Pass gclk=; on a HUB75 plug it is pin 15."
            )
        if wiring.wake:
            raise ValueError(f"wake={wiring.wake!r} is for on/off chips. Leave it out for HX5042.")
        if wiring.rows == "chain":
            raise ValueError(
                "an HX5042's outputs pulse, so they cannot hold a row on. For rows='chain', use "
                "on/off chips; or drive the rows from address lines."
            )
    elif gclk is not None:
        raise ValueError(f"the {chip.sheet.name} has OE and no GCLK. Pass oe=, and no gclk=.")
    elif wiring.oe is None:
        raise ValueError(
            "a panel needs a line that darkens it. Pass oe=: the chips' OE, or else a line that "
            "switches every row off, such as the row decoder's enable or a spare address line."
        )
    named = [(name, resolve(name, pin)) for name, pin in pins]
    found = dict(named)
    lines = tuple(i for i, pin in enumerate(wiring.address) if pin is not None)
    idle = _ALL_OFF.get(wiring.rows, 0)
    wires = Wires(
        pins=tuple(pin for _, pin in named),
        data=tuple(pin for name, pin in named if name.startswith("data")),
        address=tuple(pin for name, pin in named if name.startswith("address")),
        clk=found["clk"],
        le=found["le"],
        oe=found.get("oe"),
        gclk=found.get("gclk"),
        groups=wiring.groups,
        order=wiring.order,
        interleaved=int(wiring.interleaved or 0),
        rows=wiring.rows,
        row_outputs=wiring.row_outputs,
        data_on=wiring.data_on,
        oe_on=wiring.oe_on,
        invert_rows=wiring.invert_rows,
        frequency=wiring.frequency,
        spi=wiring.spi,
        wake=wiring.wake,
        lines=lines,
        given=len(wiring.address),
        idle=sum((idle >> line & 1 ^ wiring.invert_rows) << i for i, line in enumerate(lines)),
        blanks=bool(idle) and (idle < 0 or 1 in lines),
    )
    return wires, named


def check(
    chip: "type[Channels]",
    wires: Wires,
    layout: Layout,
    engine: str,
    depth: "int | None",
    gamma: float,
    refresh_hz: "float | None",
    auto_refresh: bool,
    blanking_ns: int,
    rext: "float | None",
    vdd: "float | None",
    gain: "Gain | None",
) -> Spec:
    """Refuse bad options, and return the others as one record."""
    if not isinstance(layout, Layout):
        raise TypeError(f"{layout!r} is no layout. Pass one such as Layout(64, 32, scan=16).")
    if layout.groups > wires.groups:
        raise ValueError(f"the layout has {layout.groups} groups. Wire them all, or check scan.")
    if layout.scan > 16 and wires.given == 4 and wires.rows == "binary":
        from ._boards import refuse_no_e

        refuse_no_e(wires.data, wires.address, layout.scan)
    if wires.gclk is not None:
        choice("an HX5042's depth", 16 if depth is None else depth, (16,))
    else:
        if rext is not None or vdd is not None:
            from ..datasheet import _limits

            _limits.check(chip.sheet, rext, vdd)
        if gain is not None:
            raise ValueError("only the HX5042 has a gain. Leave gain= out, and use brightness=.")
        depth = None if depth is None else whole("depth", depth, 1, 12)
    if wires.interleaved and layout.clocks % wires.interleaved:
        raise ValueError(
            f"interleaved={wires.interleaved} does not divide a row's {layout.clocks} clocks. "
            + "Give the outputs of one colour, before the next begins."
        )
    row_outputs = (wires.row_outputs or layout.scan) if wires.rows == "chain" else 0
    if 0 < row_outputs < layout.scan:
        raise ValueError(f"row_outputs={row_outputs} is too few. Use {layout.scan} or more.")
    outputs = layout.clocks * (len(wires.order) if wires.interleaved else 1) + row_outputs
    return Spec(
        chip=chip,
        wires=wires,
        layout=layout,
        engine=engine,
        depth=depth,
        gamma=number("gamma", gamma, 0.1, 5),
        refresh_hz=None if refresh_hz is None else number("refresh_hz", refresh_hz, 1, 1_000_000),
        auto_refresh=auto_refresh,
        blanking_ns=whole("blanking_ns", blanking_ns, 0, 20_000),
        rext=rext,
        vdd=vdd,
        gain=gain,
        outputs=outputs,
        clock_hz=wires.frequency or chip.sheet.clock_hz((outputs + 15) // 16, vdd),
    )
