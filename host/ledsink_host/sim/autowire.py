"""Simulated hardware to match what a script constructs."""

from typing import Any

from ledsink import Panel
from ledsink._channels import Channels
from ledsink.bus._base import Bus

from .leds import SimChain, SimPanel

Spec = tuple[Any, tuple[Any, ...], dict[str, Any]]  # a class, and its arguments


def _number(pin: Any) -> Any:
    return pin if pin is None or isinstance(pin, int) else getattr(pin, "_pin", pin).id


def describe(device: Any) -> Spec | None:
    """Describe the hardware that a driver expects, once it has claimed its pins."""
    if isinstance(device, Panel):
        return _panel(device)
    if isinstance(device, Channels) and isinstance(device._bus, Bus):
        return _chain(device)
    return None


def _chain(chain: Any) -> Spec:
    bus = chain._bus
    clk, sdi, sdo = bus.clk, bus.sdi, bus.sdo
    if clk is None:  # a shared SPI bus
        clk, sdi, sdo = bus.spi._spi.pins
    pins = {"sdi": sdi, "clk": clk, "le": bus.le, "sdo": sdo}
    pins["oe" if chain.sheet.oe_ns[0] else "gclk"] = next(iter(chain._pins), None)
    options = {name: _number(pin) for name, pin in pins.items()} | {"vdd": chain.vdd or 5}
    if not chain.sheet.oe_ns[0]:
        options["gclk_hz"] = chain.gclk_frequency
    return SimChain, (chain.sheet.name, chain.count), options


def _panel(panel: Any) -> Spec:
    wiring, layout = panel._spec.wires, panel.layout
    pixels = [[layout.place(x, y) for x in range(layout.width)] for y in range(layout.height)]
    options = {name: _number(getattr(wiring, name)) for name in ("clk", "le", "oe", "gclk")}
    options["data"] = [_number(pin) for pin in wiring.data]
    wired = dict(zip(wiring.lines, wiring.address, strict=True))
    options["address"] = [_number(wired.get(line)) for line in range(wiring.given)]
    for name in ("order", "interleaved", "rows", "data_on", "oe_on", "invert_rows", "wake"):
        options[name] = getattr(wiring, name)
    options["row_outputs"] = wiring.row_outputs
    options |= {"clocks": layout.clocks, "scan": layout.scan, "vdd": panel.vdd or 5}
    return SimPanel, (panel.chip.sheet.name, pixels), options
