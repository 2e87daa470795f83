"""The modules that a program can import and that are not among its files."""

import importlib
import importlib.util
import sys
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy

from ..fake.chip import Chip
from ..fake.runtime import HARDWARE
from . import names
from .offline import circuitpython as offline_circuitpython
from .offline import micropython as offline_micropython
from .offline import streams
from .offline.network import Network
from .standard import FROM_HOST, Standard
from .tasks import Loop
from .threads import Threads
from .views import Placeholder, View

# The host's ways onto a network; and `secrets`, which on a board is always the user's own file.
_NEVER_THE_HOSTS = frozenset(
    "_socket aiohttp ftplib http httpx imaplib paho poplib requests smtplib socket socketserver "
    "ssl telnetlib urllib urllib3 websocket websockets xmlrpc secrets".split()
)
_RADIOS = ("network", "wifi")


class Builtin:
    """Under Blinka there are only the host's modules, with the fakes among them."""

    def __init__(self, runtime: str, chip: Chip, standard: Standard, network: Network) -> None:
        self.runtime, self.notes, self.standard = runtime, chip.notes, standard
        self.threads, self.loop = Threads(chip), Loop(chip)
        self._chip, self._network, self._names = chip, network, names.modules(runtime)
        self._has_radio = chip.has_radio or not chip.is_rp2
        self._made: dict[str, ModuleType] = {}
        self.offline: dict[str, dict[str, Any]] = {}
        if runtime != "blinka":
            ours = offline_micropython if runtime == "micropython" else offline_circuitpython
            self.offline = ours.modules(chip, network)

    def _plain(self, name: str) -> str:
        """Return what a u-name of MicroPython's stands for."""
        aliases = names.EXTENSIBLE["micropython"] | {"asyncio", "requests", "ssl", "sys"}
        is_alias = self.runtime == "micropython" and name[:1] == "u" and name[1:] in aliases
        return name[1:] if is_alias else name

    def comes_first(self, name: str) -> bool:
        """Say whether a module is found before any file of that name."""
        if self.runtime == "blinka" or name == "ledsink":
            return name in ("ledsink", "time", *sys.builtin_module_names)
        is_library = name in names.LIBRARIES or name.startswith("adafruit_")
        if name in self.offline and not self._has_radio:
            return False
        return not is_library and name not in names.EXTENSIBLE[self.runtime]

    def find(self, name: str) -> ModuleType | None:
        """Return a module of the board's own."""
        if name == "ledsink" or self.runtime == "blinka" and self.comes_first(name):
            return importlib.import_module(name)
        name = self._plain(name)
        if name not in self._made and self.runtime != "blinka" and (made := self._make(name)):
            self._made[name] = made
        return self._made.get(name)

    def _make(self, name: str) -> ModuleType | None:
        known = self._names.get(name)
        if name in self.offline:
            if name in _RADIOS and not self._has_radio:
                self.notes.say(
                    f'a plain Pico has no {name}. For one that has, use --board "Pico W".'
                )
            return View(name, own=self.offline[name])
        if name.startswith("adafruit_"):  # those that are built in have a twin on PyPI
            return None
        if name == "asyncio":  # CircuitPython's is a library, with MicroPython's names
            own = self.loop.contents() | streams.of_asyncio(self._network)
            known = names.modules("micropython")[name] | own.keys()
            return View(name, self.standard.contents(name)[0], known, own, "a board")
        if name == "_thread" and known:
            return View(name, own=self.threads.contents())
        if name == "ulab" and known:
            self.notes.say("ulab is NumPy here, which has more, and computes in 64 bits.")
            return View(name, own={"numpy": numpy})
        if name in HARDWARE and sys.modules.get(name):
            return View(name, sys.modules[name], () if name == "board" else known or ())
        if known is None and name not in ("neopixel", *names.RADIO_ONLY[self.runtime]):
            return None
        source, own = self.standard.contents(name)
        if name in FROM_HOST and known:
            return View(name, source, known, own, names.TITLES[self.runtime])
        if not own:
            self.notes.say(f"{name} is not modelled: it can be imported, but not used.")
        return View(name, None, known or (), own)

    def child(self, parent: ModuleType, name: str) -> Any:
        """Return a module in a package that is not the program's own."""
        if not isinstance(parent, View):
            return importlib.import_module(f"{parent.__name__}.{name}")
        found = getattr(parent, name, None)
        return found if isinstance(found, ModuleType | SimpleNamespace | Placeholder) else None

    def installed(self, name: str, optional: bool) -> ModuleType | None:
        """Return the host's module. A program that can do without it must, as on a board."""
        for_boards = name.startswith("adafruit_") or self.runtime == "blinka"
        if not for_boards and (optional or name in _NEVER_THE_HOSTS or name in HARDWARE):
            return None
        spec = None if name in sys.modules else importlib.util.find_spec(name)
        if not sys.modules.get(name) and not (spec and (spec.origin or for_boards)):
            return None
        if not for_boards:
            self.notes.say(
                f"{names.TITLES[self.runtime]} has no {name}. It works here, but a board needs a "
                "copy that is made for it. For a Raspberry Pi, use --runtime blinka."
            )
        return importlib.import_module(name)

    def why_missing(self, name: str) -> str:
        start = f"no module named '{name}'"
        if name.startswith("adafruit_"):
            package = name.replace("_", "-").replace("-", "-circuitpython-", 1)
            return f"{start}. Put its .py files in lib/, or run `pip install {package}`."
        if self.runtime != "blinka":
            (other,) = names.TITLES.keys() - {self.runtime}
            if name in names.owned_by(other):
                return f"{start}: it is {names.TITLES[other]}'s. Use --runtime {other}."
            if name in HARDWARE:
                return f"{start} on the {self._chip.name}. Choose another with --board."
        return f"{start}. Put it beside the script, or in lib/ there."
