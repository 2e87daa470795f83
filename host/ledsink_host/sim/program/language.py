"""The Python of a board, where it is smaller than the host's."""

import os
import re
import subprocess
import tempfile
from functools import lru_cache
from pathlib import Path

import mpy_cross

_TITLE = "Use s[0].upper() + s[1:]"
_BY_HAND = "Write it out by hand"
# Methods that the host's strings have and a board's do not, each with a cure.
MISSING_METHODS = {
    "zfill": 'Use a format, such as f"{n:02d}"',
    "ljust": 'Use a format, such as f"{s:<8}"',
    "rjust": 'Use a format, such as f"{s:>8}"',
    "capitalize": _TITLE,
    "title": _TITLE,
    "casefold": "Use lower()",
    "isalnum": "Use isalpha() and isdigit()",
    "isdecimal": "Use isdigit()",
    "isnumeric": "Use isdigit()",
    "removeprefix": "Use startswith() and a slice",
    "removesuffix": "Use endswith() and a slice",
    **dict.fromkeys(
        "expandtabs format_map isascii isprintable istitle maketrans swapcase translate".split(),
        _BY_HAND,
    ),
}


def method(owner: object, name: str) -> object:
    """As getattr(), for a name in MISSING_METHODS."""
    if type(owner) in (str, bytes, bytearray):
        raise AttributeError(
            f"'{type(owner).__name__}' object has no attribute '{name}' on a board. "
            f"{MISSING_METHODS[name]}."
        )
    return getattr(owner, name)


def stepped(owner: list[object], start: int | None, stop: int | None, step: int | None) -> object:
    """As owner[start:stop:step]."""
    if step not in (None, 1) and type(owner) in (str, bytes, bytearray, tuple, memoryview):
        raise NotImplementedError(
            "only slices with step=1 (aka None) are supported: a board steps through a list, "
            f"but not a {type(owner).__name__}. Use list() first, or reversed()."
        )
    return owner[start:stop:step]


@lru_cache(maxsize=256)
def _verdict(source: str, architecture: str) -> str:
    """Return what MicroPython's compiler objects to. CircuitPython has the same one."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.py").write_text(source, "utf-8")
        command = [mpy_cross.mpy_cross, f"-march={architecture}", "-o", os.devnull, "in.py"]
        return subprocess.run(command, cwd=folder, capture_output=True).stderr.decode(
            errors="replace"
        )


def check_syntax(source: str, filename: str, chip: str) -> None:
    """Refuse source that the host compiles and a board does not. OSError: it cannot be told."""
    architectures = {"RP2040": "armv6m", "RP2350": "armv7emsp"}
    usual = "rv32imc" if chip.startswith("ESP32C") else "xtensawin"
    verdict = _verdict(source, architectures.get(chip, usual)).strip()
    if verdict:
        found = re.search(r"line (\d+)", verdict)
        line = int(found[1]) if found else 1
        raise SyntaxError(
            f"a board cannot compile this: {verdict.splitlines()[-1].partition(': ')[2]}. "
            "It has no `match`, no * or ** inside brackets, and only simple f-strings, so write it "
            "more plainly.",
            (filename, line, None, "".join(source.split("\n")[line - 1 : line])),
        )
