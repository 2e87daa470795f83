"""Puts a fake runtime in place for as long as a simulation lasts."""

import asyncio
import builtins
import gc
import importlib
import os
import platform
import sys
import time
from collections import namedtuple
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from types import ModuleType
from typing import Any
from unittest import mock

import ledsink.framebuf
import ledsink.port

from . import (
    blinka,
    bytecode,
    circuitpython,
    cryptolib,
    displayio,
    esp32,
    machine,
    machine_i2s,
    micropython,
    threads,
    timing,
    uctypes,
    vfs,
)
from .chip import Chip
from .esp_chip import EspChip

RUNTIMES = ("micropython", "circuitpython", "blinka")
_Uname = namedtuple("_Uname", "sysname nodename release version machine")
_PORTS = (
    "_family",
    "engine.cpu",
    "engine.dma",
    "port._esp32",
    "port._spi",
    "port.circuitpython",
    "port.micropython",
)
_HARDWARE = (
    "board busio cryptolib digitalio esp32 framebuf machine memorymap microcontroller "
    "micropython pwmio rgbmatrix rp2 rp2pio supervisor uasyncio uctypes utime vfs"
).split() + displayio.NAMES


@cache
def _bound(name: str) -> bool:
    """Say whether a module binds itself to a runtime when it is imported."""
    if name.startswith("ledsink."):
        return name.endswith("_viper") or name.removeprefix("ledsink.").startswith(_PORTS)
    return name.startswith("adafruit_") or name.partition(".")[0] in _HARDWARE


def _modules(runtime: str, chip: Chip) -> dict[str, Any]:
    """Return a module, its contents, or None for one that must not be found."""
    if runtime == "blinka":
        return blinka.modules()
    found: dict[str, Any] = dict.fromkeys(_HARDWARE)
    if runtime == "micropython":
        found |= {"machine": machine, "micropython": micropython, "framebuf": ledsink.framebuf}
        found |= {"utime": time, "uasyncio": asyncio, "vfs": vfs}
        if isinstance(chip, EspChip):
            found |= {"cryptolib": cryptolib, "esp32": esp32, "uctypes": uctypes}
    else:
        found |= circuitpython.modules(chip)
        for name, contents in displayio.modules(chip).items():
            found[name] = (found.get(name) or {}) | contents
    if chip.is_rp2:
        from . import memorymap, rp2, rp2pio

        if runtime == "micropython":
            found |= {"rp2": rp2, "uctypes": uctypes}
        else:
            found |= {"memorymap": memorymap, "rp2pio": rp2pio}
    return found


def forget_library() -> None:
    """Have the library's runtime modules imported afresh, as after a reset."""
    for name in [name for name in sys.modules if name.startswith("ledsink.") and _bound(name)]:
        del sys.modules[name]
    importlib.reload(ledsink.port)


def _end_blinka_displayio() -> None:
    """Each import of it starts a thread, which would poll for as long as the host runs."""
    getattr(sys.modules.get("displayio"), "_stop_background", lambda: None)()


@contextmanager
def installed(runtime: str, chip: Chip) -> Iterator[None]:
    def swap(modules: dict[str, Any]) -> None:
        for name in [name for name in sys.modules if _bound(name)]:
            del sys.modules[name]
        sys.modules.update(modules)
        importlib.reload(ledsink.port)

    patches = timing.patches(chip, runtime == "micropython") + [
        (Chip, "current", chip),
        bytecode.PATCH,
    ]
    if runtime == "micropython":
        patches += [(builtins, name, cast) for name, cast in micropython.VIPER_TYPES.items()]
        patches.append((builtins, "const", micropython.const))
        patches.append((gc, "threshold", lambda amount=None: -1 if amount is None else None))
        patches.append((sys.implementation, "_machine", chip.machine))
        if not chip.is_rp2:
            patches += [(machine.Pin, f"DRIVE_{strength}", strength) for strength in range(4)]
        if isinstance(chip, EspChip):
            patches.append((machine, "I2S", machine_i2s.I2S))
            patches += threads.patches(chip)
    if runtime != "blinka":
        host = platform.uname()  # this also fills its cache with the truth
        uname = _Uname(host.system, host.node, "", "", chip.machine)
        patches.append((os, "uname", lambda: uname))
    modules = _modules(runtime, chip)
    for name, contents in modules.items():
        if isinstance(contents, dict):
            modules[name] = ModuleType(name)
            vars(modules[name]).update(contents)
    with ExitStack() as stack:
        stack.callback(swap, {name: each for name, each in sys.modules.items() if _bound(name)})
        for target, name, value in patches:
            stack.enter_context(mock.patch.object(target, name, value, create=True))
        if runtime == "blinka":
            stack.enter_context(mock.patch.dict(os.environ, BLINKA_OS_AGNOSTIC="1"))
            stack.callback(_end_blinka_displayio)
        swap(modules)
        yield
