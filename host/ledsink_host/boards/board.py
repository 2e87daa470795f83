"""What `deploy` needs of a board, however it is reached."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from ledsink._family import family

from .room import Volume

PART = ".part"  # ends the name of a file that is being copied
MICROPYTHON, CIRCUITPYTHON = "MicroPython", "CircuitPython"
# The oldest supported release of each runtime, and the chips that need a later one.
_FLOORS = {MICROPYTHON: (1, 22), CIRCUITPYTHON: (9, 2)}
_CHIP_FLOORS = {(MICROPYTHON, chip): (1, 24) for chip in ("RP2350", "ESP32C3", "ESP32C6")}
_DOWNLOADS = {MICROPYTHON: "micropython.org/download", CIRCUITPYTHON: "circuitpython.org/downloads"}


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@dataclass(frozen=True)
class Firmware:
    runtime: str
    version: tuple[int, int] | None = None  # None if it is unknown
    machine: str = ""  # such as "Raspberry Pi Pico with rp2040"
    mpy: int = 0  # the bytecode to compile for, or 0 for source

    @property
    def chip(self) -> str:
        """The family, such as "ESP32S3", or "" if it is unknown."""
        return family(self.machine)

    @property
    def unusable(self) -> bool:
        """Whether not even a part of the library is known to run. Other old releases run some."""
        return self.runtime == MICROPYTHON and (self.version or (0, 0)) < _FLOORS[MICROPYTHON]

    def too_old(self) -> str | None:
        """Return the cause and the cure, if this release is older than the chip's floor."""
        floor = _CHIP_FLOORS.get((self.runtime, self.chip), _FLOORS[self.runtime])
        if self.version is None or self.version >= floor:
            return None
        has, needs = (".".join(map(str, each)) for each in (self.version, floor))
        return (
            f"{self.runtime} {has} is too old: ledsink needs {needs} or later on "
            f"the {self.chip or 'board'}. Update it from {_DOWNLOADS[self.runtime]}."
        )


class Board(Protocol):
    """Paths start at the top of the board's file system. A file call that fails raises OSError."""

    name: str
    firmware: Firmware

    def digests(self, paths: Iterable[str]) -> dict[str, str]:
        """Return the digest() of every file at or under the paths."""
        ...

    def volume(self) -> Volume: ...

    def read(self, path: str) -> bytes: ...

    def remove(self, path: str) -> None:
        """Remove a file or an empty folder, if it is there."""

    def make_folder(self, path: str) -> bool:
        """Make a folder unless it is there, and return whether it was made."""
        ...

    def write(self, path: str, content: bytes) -> None: ...

    def rename(self, old: str, new: str) -> None:
        """Have a file take another's place in one step."""

    def flush(self) -> None:
        """Wait until the board has every change."""
