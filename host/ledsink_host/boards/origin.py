"""Tells the user's work from factory files, and from files that ledsink has shipped."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from .. import saved_text
from ..boardfiles import STARTERS
from .board import digest
from .shrink import is_shrunk

RECORD = Path(__file__).with_name("shipped.txt")  # host_tests/shipped.py writes it
# What MicroPython's ESP32 port writes (modules/inisetup.py), today and in its first releases.
_FACTORY_BOOT = {"022a4cf17283aff6", "285c78cb1a6c4754"}
# What CircuitPython writes (supervisor/shared/filesystem.c). A small build leaves the file empty.
_FACTORY_CODE = rb"""print\((["'])Hello World!\1\)"""


def _text(content: bytes) -> bytes:
    """Undo what an editor may do to a file that it only saves."""
    return b"\n".join(saved_text.decode(content).encode().splitlines()).rstrip()


def fingerprint(content: bytes) -> str:
    return digest(_text(content))[:16]


@cache
def _shipped() -> dict[str, list[str]]:
    rows = [line.split() for line in RECORD.read_text("utf-8").splitlines()]
    return {row[0]: row[1:] for row in rows if row and row[0] != "#"}


def is_factory(path: str, content: bytes) -> bool:
    """Whether a file is as a runtime made it, or a blank one under a starter's name."""
    return (
        (path in STARTERS and not _text(content))
        or (path == "code.py" and re.fullmatch(_FACTORY_CODE, _text(content)) is not None)
        or (path == "boot.py" and fingerprint(content) in _FACTORY_BOOT)
    )


def is_ours(path: str, content: bytes, current: Mapping[str, bytes]) -> bool:
    """Whether a file is one of the current sources, or an unchanged earlier one."""
    if path.startswith("lib/") and path.endswith(".mpy"):
        # Bytecode varies with the compiler, and nobody edits it. So its name decides.
        source = path.removesuffix(".mpy") + ".py"
        return source in current or source in _shipped()
    if path.startswith("lib/") and is_shrunk(content):
        return True
    if path in current and _text(content) == _text(current[path]):
        return True
    return fingerprint(content) in _shipped().get(path, ())
