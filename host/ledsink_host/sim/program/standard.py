"""A runtime's standard modules. Most are the host's, cut down to the names that a board has."""

import array
import importlib
import json
import os
import re
import sys
import traceback
from collections import namedtuple
from collections.abc import Callable, Iterable
from functools import partial
from types import SimpleNamespace
from typing import Any, TextIO

from ... import saved_text
from ..fake.chip import Chip
from . import times
from .disk import Disk

# The host's module of this name does what the board's does.
FROM_HOST = frozenset(
    "__future__ _thread array asyncio atexit binascii cmath collections errno gc getpass "
    "hashlib heapq io json locale math os platform random re struct sys time traceback warnings "
    "zlib".split()
)
_VERSIONS = {"micropython": (1, 28, 0, ""), "circuitpython": (10, 2, 1, "")}
_FREE_RAM, _USED_RAM = 150_000, 80_000
_Uname = namedtuple("_Uname", "sysname nodename release version machine")
_ON_DISK = "chdir getcwd ilistdir listdir mkdir remove rename rmdir stat statvfs utime".split()


class Array(array.array):  # type: ignore[type-arg]
    """A board's long has 32 bits."""

    def __new__(cls, typecode: str, items: Iterable[Any] = ()) -> "Array":
        return super().__new__(cls, {"l": "i", "L": "I"}.get(typecode, typecode), items)  # type: ignore[return-value]


def _colorwheel(position: float) -> int:
    """Return 0xRRGGBB on a wheel of 256 steps: from red through green and blue."""
    position %= 256
    third = min(2, int(position // 85))
    rising = min(255, int(3 * (position - 85 * third)))
    return (255 - rising) << (16, 8, 0)[third] | rising << (8, 0, 16)[third]


class Pixels(list[object]):
    """A NeoPixel strip that keeps its colours and moves no pin."""

    brightness, auto_write = 1.0, True

    def __init__(self, pin: object, n: int, *more: object, **options: object) -> None:
        Chip.current.notes.say("NeoPixels are not modelled: they light nothing here.")
        super().__init__([(0, 0, 0)] * n)
        self.n = n

    def fill(self, colour: object) -> None:
        self[:] = [colour] * self.n

    def write(self) -> None:
        """There is nothing to send to."""

    show = deinit = write


class Standard:
    """Each method that has a module's name returns what the host's module lacks, or does wrong."""

    def __init__(self, runtime: str, chip: Chip, disk: Disk) -> None:
        self._runtime, self._chip, self._disk = runtime, chip, disk
        self._micropython = runtime == "micropython"
        self.path = ["", ".frozen" if self._micropython else "/", "/lib"]
        self.modules: dict[str, Any] = {}  # sys.modules
        self.at_exit: list[partial[object]] = []

    def contents(self, name: str) -> tuple[object, dict[str, object]]:
        """Return the host's module of a name, if it serves, and the names that go over it."""
        own: Callable[[], dict[str, object]] = getattr(self, "_module_" + name, dict)
        return importlib.import_module(name) if name in FROM_HOST else None, own()

    def _module_array(self) -> dict[str, object]:
        return {"array": Array}

    def _module_atexit(self) -> dict[str, object]:
        def register(call: Callable[..., object], *values: object, **named: object) -> object:
            self.at_exit.append(partial(call, *values, **named))
            return call

        def unregister(call: object) -> None:
            self.at_exit[:] = [each for each in self.at_exit if each.func != call]

        return {"register": register, "unregister": unregister}

    def _module_gc(self) -> dict[str, object]:
        enabled = [True]  # the host's collector is not the program's to stop

        def nominal(size: int) -> int:
            self._chip.notes.say("RAM is not modelled: mem_free() and mem_alloc() never change.")
            return size

        return {
            "disable": enabled.clear,
            "enable": partial(enabled.append, True),
            "isenabled": lambda: bool(enabled),
            "mem_alloc": partial(nominal, _USED_RAM),
            "mem_free": partial(nominal, _FREE_RAM),
        }

    def _module_io(self) -> dict[str, object]:
        return {"open": self._disk.open}

    def _module_json(self) -> dict[str, object]:
        def dumps(value: object, /, *, separators: tuple[str, str] | None = None) -> str:
            return json.dumps(value, separators=separators, ensure_ascii=False)

        def dump(value: object, file: TextIO, /, **options: Any) -> None:
            file.write(dumps(value, **options))

        return {"dump": dump, "dumps": dumps}

    def _module_neopixel(self) -> dict[str, object]:
        return {"NeoPixel": Pixels, **{order: order for order in ("RGB", "GRB", "RGBW", "GRBW")}}

    def _module_os(self) -> dict[str, object]:
        release = ".".join(map(str, _VERSIONS[self._runtime][:3]))
        system = self._platform if self._micropython else self._chip.name.lower()
        return {name: getattr(self._disk, name) for name in _ON_DISK} | {
            "getenv": self._getenv,
            "sep": "/",
            "sync": lambda: None,
            "uname": lambda: _Uname(system, system, release, release, self._chip.machine),
            "unlink": self._disk.remove,
            "urandom": os.urandom,
        }

    def _getenv(self, key: str, default: object = None) -> object:
        """Read settings.toml, and never the host's environment."""
        path = self._disk.locate("/settings.toml")
        if not path.is_file():
            return default
        self._disk.note_read(path)
        if problem := saved_text.stumble("settings.toml", path.read_bytes()):
            self._chip.notes.say(problem)
        top = re.split(r"(?m)^\s*\[", saved_text.decode(path.read_bytes()))[0]
        found = re.search(rf'(?m)^\s*{re.escape(key)}\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^\s#]+))', top)
        if not found:
            return default
        try:
            return found[2] or json.loads(f'"{found[1]}"', strict=False)  # TOML's escapes are these
        except ValueError:
            raise ValueError(f"{key} in settings.toml has a bad escape. Write \\ twice.") from None

    def _module_platform(self) -> dict[str, object]:
        version = ".".join(map(str, _VERSIONS[self._runtime][:3]))
        return {"platform": lambda: f"MicroPython-{version}"}

    def _module_rainbowio(self) -> dict[str, object]:
        return {"colorwheel": _colorwheel}

    def _module_storage(self) -> dict[str, object]:
        return {"remount": self._disk.remount}

    @property
    def _platform(self) -> str:
        if self._micropython:
            return "rp2" if self._chip.is_rp2 else "esp32"
        return self._chip.name if self._chip.is_rp2 else "Espressif"

    def _module_sys(self) -> dict[str, object]:
        def print_exception(error: BaseException, file: TextIO | None = None, /) -> None:
            traceback.print_exception(error, file=file or sys.stdout)

        version, machine = _VERSIONS[self._runtime], self._chip.machine
        return {
            "argv": [],
            "implementation": SimpleNamespace(
                name=self._runtime, version=version, _machine=machine
            ),
            "maxsize": 2**31 - 1,
            "modules": self.modules,
            "path": self.path,
            "platform": self._platform,
            "print_exception": print_exception,
            "version": "3.4.0",
            "version_info": (3, 4, 0),
        }

    def _module_time(self) -> dict[str, object]:
        return (times.micropython if self._micropython else times.circuitpython)(self._chip)
