"""The time module and asyncio's sleep, in virtual time. Other threads keep the real ones."""

import asyncio
import selectors
import threading
import time
from collections.abc import Callable
from typing import Any

from .chip import Chip

_TICKS = 1 << 30


def patches(chip: Chip, micropython: bool) -> list[tuple[Any, str, Any]]:
    """Return (module, name, replacement) for each name to patch."""
    clock, thread = chip.clock, threading.get_ident()
    epoch, localtime = time.time(), time.localtime

    def now() -> float:
        clock.spend(chip.call_ns)
        return clock.now

    def sleep(seconds: float) -> None:
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        clock.idle(chip.call_ns + 1e9 * seconds)

    def guarded(fake: Callable[..., Any], real: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *values: (fake if threading.get_ident() == thread else real)(*values)

    class Selector(selectors.SelectSelector):
        def select(self, timeout: float | None = None) -> Any:
            guarded(lambda _: sleep(0.05 if timeout is None else timeout), lambda _: None)(0)
            return super().select(0 if threading.get_ident() == thread else timeout)

    common: dict[str, Callable[..., Any]] = {
        "sleep": sleep,
        "monotonic": lambda: now() / 1e9,
        "monotonic_ns": lambda: int(now()),
        "time": lambda: epoch + now() / 1e9,
        "time_ns": lambda: int(1e9 * epoch + now()),
        "localtime": lambda at=None: localtime(epoch + now() / 1e9 if at is None else at),
    }
    found: list[tuple[Any, str, Any]] = [(selectors, "DefaultSelector", Selector)]
    found += [(time, name, guarded(fake, getattr(time, name))) for name, fake in common.items()]
    found.append((asyncio, "sleep_ms", lambda ms: asyncio.sleep(ms / 1000)))
    if micropython:
        found += [
            (time, "sleep_ms", lambda ms: sleep(max(0, ms) / 1e3)),
            (time, "sleep_us", lambda us: sleep(max(0, us) / 1e6)),
            (time, "ticks_ms", lambda: int(now() // 1e6) % _TICKS),
            (time, "ticks_us", lambda: int(now() // 1e3) % _TICKS),
            (time, "ticks_add", lambda ticks, delta: (ticks + delta) % _TICKS),
            (time, "ticks_diff", lambda a, b: (a - b + _TICKS // 2) % _TICKS - _TICKS // 2),
        ]
    return found
