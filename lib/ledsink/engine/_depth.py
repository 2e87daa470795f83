"""Finds a depth that fits in RAM, when the one wanted does not."""

import gc

from .._core import const, warn
from . import CannotServe, Spec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Iterator
    from . import Engine

SETUP_ONLY = True

_LEFT = const(16_000)  # bytes for starting the engine, and for the program


def shallower(kind: "type[Engine]", spec: Spec) -> "Iterator[Spec]":
    """Yield the spec at each lower depth, deepest first. HX5042 chips have only one."""
    for depth in range((spec.depth or kind.depth) - 1, 0, -1) if spec.wires.gclk is None else ():
        gc.collect()
        yield Spec(*spec[:4], depth, *spec[5:])


def leaves_room(engine: "Engine") -> bool:
    gc.collect()
    return engine.depth == 1 or getattr(gc, "mem_free", lambda: _LEFT)() >= _LEFT


def accept(kind: "type[Engine]", spec: Spec, engine: "Engine | None") -> "Engine":
    """Return the deepest engine that fitted, if no depth was given. Else raise, and name it."""
    problem = f"engine={kind.name!r} has no room for depth={spec.depth or kind.depth}"
    if engine and spec.depth is None:
        warn(f"{problem}, so the panel has depth={engine.depth}. Pass that to accept it.")
        return engine
    cure = f"Use depth={engine.depth}" if engine else "Use fewer pixels"
    error = CannotServe if kind.hungry and spec.engine == "auto" else MemoryError
    raise error(f"{problem}. {cure}, or construct the panel first.")
