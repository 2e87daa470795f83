"""Which engine serves a panel."""

# ruff: noqa: E701, E702, I001

import gc

from .. import port
from .._core import choice, const, warn
from ..planes import RGB565_SIZE
from ..port._check import has_dma
from . import CannotServe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Callable, Iterator
    from . import Engine, Spec

SETUP_ONLY = True

# Garbage scatters what lasts over the heap, until no free run is long enough for a frame. So
# MicroPython collects it each time this many bytes have been allocated, though that is slower.
_GARBAGE = const(24_000)


def _engines(wanted: "Callable[[str, bool, bool], bool]") -> "Iterator[type[Engine]]":
    """Yield the engines that are wanted, best first. A new engine is one more line here.

    wanted() takes its name, whether it is for HX5042 chips, and whether this board may have it.
    """
    cp = not (port.MICROPYTHON or port.BLINKA)
    # fmt: off
    if wanted("pio", False, port.PIO):  from .pio._onoff import OnOffEngine;  yield OnOffEngine
    if wanted("pio", True, port.PIO):   from .pio._pwm import PwmEngine;      yield PwmEngine
    if wanted("dma", False, has_dma()): from .dma._engine import DmaEngine;   yield DmaEngine
    if wanted("rgbmatrix", False, cp):  from ._rgbmatrix import MatrixEngine; yield MatrixEngine
    if wanted("cpu", False, True):      from .cpu._onoff import CpuEngine;    yield CpuEngine
    if wanted("cpu", True, True):       from .cpu._pwm import CpuPwmEngine;   yield CpuPwmEngine
    # fmt: on


_NEEDS = {
    "pio": "an RP2040 or RP2350",
    "dma": "MicroPython on an ESP32, S2 or S3",
    "rgbmatrix": "CircuitPython",
}


def _built(
    kind: "type[Engine]", spec: "Spec", black: "Bytes", brightness: float
) -> "Engine | None":
    """Return an engine that has all its RAM, or None if there is no room."""
    try:
        engine = kind(spec)
        engine.dim(brightness)
        engine.show(black, RGB565_SIZE)
    except MemoryError:
        return None
    return engine


def _start(engine: "Engine", reasons: str, running: "list[Engine]") -> None:
    """reasons: why each better engine could not serve."""
    running.append(engine)
    try:
        engine.start()
    except CannotServe:
        engine.stop()
        running.pop()
        raise
    if reasons:
        warn(f"falling back to engine={engine.name!r}, which is worse:{reasons}")


def start(spec: "Spec", black: "Bytes", brightness: float, running: "list[Engine]") -> None:
    """Start the first engine that can serve, on a black frame.

    It joins `running` before it moves a pin. The caller stops it, whether this returns or raises.

    CircuitPython's stack holds few calls, so those that lead to an engine are kept shallow.
    """
    names, reasons, hx5042 = ["auto"], "", spec.wires.gclk is not None

    def wanted(name: str, pwm: bool, possible: bool) -> bool:
        if name not in names:
            names.append(name)
        if name == spec.engine and not possible:
            raise ValueError(f"engine={name!r} needs {_NEEDS[name]}. Use engine='auto'.")
        return possible and pwm == hx5042 and spec.engine in (name, "auto")

    if port.BLINKA and spec.engine == "auto" and spec.auto_refresh and spec.layout.scan > 1:
        reasons = " a computer lights it only in refresh() and sleep(). Pass auto_refresh=False."
    threshold = getattr(gc, "threshold", None)
    usual = threshold() if threshold else None
    if threshold:
        threshold(_GARBAGE)
    try:
        for kind in _engines(wanted):
            try:
                engine = _built(kind, spec, black, brightness)
                if not engine:
                    from ._depth import accept, leaves_room, shallower

                    for other in shallower(kind, spec):
                        engine = _built(kind, other, black, brightness)
                        if engine and leaves_room(engine):
                            break
                        engine = None
                    engine = accept(kind, spec, engine)
                _start(engine, reasons, running)
                return
            except CannotServe as reason:
                if spec.engine != "auto":
                    raise ValueError(str(reason)) from None
                engine, reasons = None, reasons + f" {reason}"
            except ValueError as error:
                if not reasons or port.BLINKA:
                    raise
                raise ValueError(f"{error} No better engine can serve:{reasons}") from None
    finally:
        if threshold:
            threshold(usual)
    choice("engine", spec.engine, tuple(names))
    raise ValueError(f"engine={spec.engine!r} cannot drive HX5042 panels. Use engine='auto'.")
