"""Engines keep a picture on the pins. This file is their contract. Nothing here is public."""

import time
from collections import namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, NamedTuple

    from .._channels import Channels
    from .._types import Bytes, Gain, Sequence
    from ..layout import Layout
    from ._wires import Wires

    class Spec(NamedTuple):
        """A panel's options, checked. docs/api.md describes those that a user gives."""

        chip: type[Channels]
        wires: Wires
        layout: Layout
        engine: str
        depth: int | None  # None: the engine's default
        gamma: float
        refresh_hz: float | None
        auto_refresh: bool
        blanking_ns: int
        rext: float | None
        vdd: float | None
        gain: Gain | None
        outputs: int  # along one data line, with any that select a row
        clock_hz: int  # the fastest allowed

else:
    Spec = namedtuple(
        "Spec",
        "chip wires layout engine depth gamma refresh_hz auto_refresh blanking_ns rext vdd gain "
        "outputs clock_hz",
    )


class CannotServe(ValueError):
    """Why an engine cannot drive a panel that another one might."""


class Engine:
    """It is given a black frame and a brightness, started, and stopped.

    It moves pins only from start(), and these attributes are final once that returns.
    """

    name: str
    depth: int  # on the class, its default
    hz: "float | None"  # refreshes a second; None if it cannot tell
    duty: float  # the share of a row's time for which a full-level LED is lit
    background: bool  # whether it refreshes by itself
    hungry = False  # whether it needs more RAM than the CPU engine, so that may yet serve
    gains: "Sequence[float]" = (1, 1, 1)  # on the current of red, green and blue
    matrix: "Any" = None  # the runtime's RGBMatrix, if that drives the pins

    def rest(self, seconds: float) -> None:
        """Wait while a background engine keeps the picture lit."""
        time.sleep(seconds)

    if TYPE_CHECKING:  # each engine supplies these

        def __init__(self, spec: Spec) -> None:
            """Check and allocate."""

        def start(self) -> None:
            """Take the pins, dark, and begin."""

        def show(self, source: Bytes, size: int) -> None:
            """Show pixels of `size` bytes, whole, from the next refresh on."""

        def dim(self, brightness: float) -> None:
            """Scale the light, from the next refresh on."""

        def refresh(self) -> None:
            """Scan one frame and return dark. It is not called on a background engine."""

        def stop(self) -> None:
            """End dark, and release everything. start() or stop() may have been broken off."""
