"""Output files: they appear whole or not at all, and take the place of nothing else."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from .errors import UserError

# How each kind of output starts.
_KINDS = {
    "leds": rb"LEDS\x01",
    "gif": rb"GIF8[79]a",
    "png": rb"\x89PNG\r\n",
    "vcd": rb"\s*\$(date|version|timescale|comment|scope)\s",
    "pcf": rb"\x01fcp",
}
MARK = "ledsink"  # near the start of each output that is of a common kind
_NEAR = 4096


def same_file(one: Path, other: Path) -> bool:
    """Links count, and so does another case on a disk that ignores it."""
    try:
        return one.samefile(other)
    except OSError:
        return one.resolve() == other.resolve()


def check_writable(path: Path, kind: str, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any long work, an output that cannot be written or would destroy something.

    What it may replace is no input, and is empty or of its own kind, by name or by contents.
    """
    if path.is_dir():
        raise UserError(f"{path} is a folder. Name a file.")
    if not path.parent.is_dir():
        raise UserError(f"there is no folder {path.parent}. Create it, or name another file.")
    if any(same_file(path, each) for each in inputs):
        raise UserError(f"{path} is an input. Name another file for the output.")
    if not path.exists():
        return
    if not path.is_file():
        raise UserError(f"{path} is a device or a pipe. Name a file.")
    if _kind(path.resolve()) != kind and _holds_other_than(kind, path):
        raise UserError(
            f"{path} exists, and is no {kind.upper()} file. Name another, or delete it first."
        )


def _kind(path: Path) -> str:
    return path.suffix[1:].lower()


def _holds_other_than(kind: str, path: Path) -> bool:
    with open(path, "rb") as file:
        start = file.read(64)
    return bool(start) and not re.match(_KINDS[kind], start)


def _lacks_mark(path: Path) -> bool:
    with open(path, "rb") as file:
        start = file.read(_NEAR)
    return bool(start) and MARK.encode() not in start


def _unused(path: Path, ending: str) -> Path:
    names = (f"{path.name}{f'.{n}' * bool(n)}.{ending}" for n in count())
    return next(each for each in map(path.with_name, names) if not os.path.lexists(each))


@contextmanager
def whole(path: Path, *, marked: bool = False) -> Iterator[Path]:
    """Yield a new file to write to. It takes the path's place only if all goes well.

    A file that has an output's name but not its contents is moved aside. If the output is marked,
    so is one without MARK, such as the very picture that a preview shows.
    """
    path = path.resolve()  # so that a link stays one
    kind, part = _kind(path), _unused(path, "part")
    try:
        yield part
        if path.is_file() and kind in _KINDS:
            other = f"no {kind.upper()} file" * _holds_other_than(kind, path)
            if what := other or "not made by ledsink" * (marked and _lacks_mark(path)):
                saved = path.rename(_unused(path, "bak"))
                print(f"{path.name} was {what}. It is now {saved}.", file=sys.stderr)
        os.replace(part, path)
    finally:
        part.unlink(missing_ok=True)
