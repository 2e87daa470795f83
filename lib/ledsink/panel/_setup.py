"""A panel's construction: checks, and the choice of an engine.

An engine checks and allocates when it is made, and moves pins only from start(). It has
show(source, bytes a pixel), dim(brightness), refresh() and stop(); name, hz, duty and background.
"""

import sys

from .. import port
from .._core import choice, distinct, load, number
from ..datasheet import CLOCK_HZ
from ..datasheet._limits import check as check_current
from ..port._check import resolve
from ._layout import Layout
from ._wiring import Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Modules that only set things up. Whatever still refers to one keeps it.
_ONCE = (
    "panel._setup panel._rows panel._schedule panel._pio_plan panel._planes panel._planes_thumb "
    "datasheet._limits panel._runs panel._walls "
    "port._pio port._check port._mp_loader port._cp_loader framebuf"
)


def unload() -> None:
    """Let a board collect the code that has done its work."""
    if sys.implementation.name == "cpython":
        return
    sys.modules.pop("rp2", None)  # only its assembler is Python, and that holds no state
    for name in _ONCE.split():
        if sys.modules.pop("ledsink." + name, None):
            package, _, module = ("ledsink." + name).rpartition(".")
            delattr(sys.modules[package], module)


def _named(wiring: "Any") -> "list[tuple[str, Any]]":
    named = [("clk", wiring.clk), ("le", wiring.le)]
    for name in ("oe", "gclk"):
        if getattr(wiring, name) is not None:
            named.append((name, getattr(wiring, name)))
    for name in ("data", "address"):
        named += [(f"{name}[{i}]", pin) for i, pin in enumerate(getattr(wiring, name))]
    return named


def check_wiring(wiring: "Any") -> int:
    """Refuse bad options, put the others in one form, and return the count of groups."""
    wiring.data, wiring.address = (
        tuple(pins) if isinstance(pins, (tuple, list, range)) else (pins,)
        for pins in (wiring.data, wiring.address)
    )
    wiring.order = order = str(wiring.order).upper()
    if not order or sum(colour in order for colour in "RGB") != len(order):
        raise ValueError(f"order={order!r} is not valid. Use R, G and B, each once at most.")
    groups, spare = divmod(len(wiring.data), 1 if wiring.interleaved else len(order))
    if spare or not groups:
        raise ValueError(f"{len(wiring.data)} data lines do not fit order={order!r}. Mend either.")
    choice("rows", wiring.rows, ("binary", "lines", "sm5368", "tc7558", "sm5266"))
    choice("invert_rows", wiring.invert_rows, (False, True))
    choice("data_on", wiring.data_on, (0, 1))
    choice("oe_on", wiring.oe_on, (0, 1))
    if wiring.frequency is not None:
        wiring.frequency = number("frequency", wiring.frequency, 100_000, CLOCK_HZ, True)
    distinct(_named(wiring))
    return groups


def check_chip(chip: "Any", wiring: "Any") -> None:
    if not (hasattr(chip, "sheet") and isinstance(wiring, Wiring)):
        raise TypeError("the chip comes first and the wiring second, as in HX5020, Hub75(...).")
    if not chip.sheet.oe_ns[0]:
        if wiring.gclk is None:
            raise ValueError(
                "an HX5042 panel needs GCLK. Pass gclk=; on a HUB75 plug it is pin 15."
            )
    elif wiring.oe is None or wiring.gclk is not None:
        raise ValueError(f"the {chip.sheet.name} has OE and no GCLK. Pass oe=, and no gclk=.")


def claim(device: "Any", wiring: "Any") -> None:
    """Reserve a wiring's pins. From here on it holds GPIO numbers, where its pins have them."""
    named = [(name, resolve(name, pin)) for name, pin in _named(wiring)]
    for name, pin in named:
        if "[" not in name:
            setattr(wiring, name, pin)
    wiring.data = tuple(pin for name, pin in named if name[0] == "d")
    wiring.address = tuple(pin for name, pin in named if name[0] == "a")
    device._claim(named)


def check(panel: "Any", engine: str) -> "Any":
    """Refuse bad options, claim the pins, and return what makes the engine."""
    chip, wiring, layout = panel.chip, panel.wiring, panel.layout
    check_chip(chip, wiring)
    if not isinstance(layout, Layout):
        raise TypeError(f"{layout!r} is no layout. Pass one such as Layout(64, 32, scan=16).")
    if layout.groups > wiring.groups:
        raise ValueError(f"the layout has {layout.groups} groups. Wire them all, or check scan.")
    number("gamma", panel.gamma, 0.1, 5)
    number("brightness", panel.brightness, 0, 1)
    panel.blanking_ns = number("blanking_ns", panel.blanking_ns, 0, 20_000, True)
    if panel._wanted_hz is not None:
        number("refresh_hz", panel._wanted_hz, 1, 1_000_000)
    panel._outputs = layout.clocks * (len(wiring.order) if wiring.interleaved else 1)
    panel._clock_hz = wiring.frequency or chip.sheet.clock_hz(
        (panel._outputs + 15) // 16, panel.vdd
    )
    kind = _choose(panel, choice("engine", engine, ("auto", "pio", "cpu", "rgbmatrix")))
    claim(panel, wiring)
    return kind


def _choose(panel: "Any", name: str) -> "Any":
    if not panel.chip.sheet.oe_ns[0]:
        panel.depth = choice("an HX5042's depth", 16 if panel.depth is None else panel.depth, (16,))
        return load("panel._pwm").choose(panel, name)
    check_current(panel.chip.sheet, panel.rext, panel.vdd)
    if panel._gain is not None:
        raise ValueError("only the HX5042 has a gain. Leave gain= out, and use brightness=.")
    if panel.depth is not None:
        panel.depth = number("depth", panel.depth, 1, 12, True)
    if name == "pio" or name == "auto" and port.PIO:
        return load("panel._pio_plan").plan
    if name == "rgbmatrix" or name == "auto" and not port.MICROPYTHON:
        native = load("panel._rgbmatrix")
        if native.serves(panel, panel.depth, name != "auto"):
            return native.Engine
    return load("panel._cpu").Engine


def start(panel: "Any", kind: "Any", limit_ma: "float | None") -> None:
    """Make the engine, and set it going on a black frame."""
    engine = kind(panel)
    if limit_ma is not None:
        engine = load("panel._power").Limited(panel, engine, limit_ma)
    engine.dim(panel.brightness)
    engine.show(panel._pixels, 2)
    panel._engine = engine
    engine.start()
