"""Output files: they appear whole or not at all, and take the place of nothing else."""

import os
import re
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


def same_file(one: Path, other: Path) -> bool:
    """Links count, and so does another case on a disk that ignores it."""
    try:
        return one.samefile(other)
    except OSError:
        return one.resolve() == other.resolve()


def check_writable(path: Path, kind: str, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any long work, an output that cannot be written or would destroy something.

    It may replace an empty file, or one of its own kind that is no input.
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
    with open(path, "rb") as file:
        start = file.read(64)
    if start and not re.match(_KINDS[kind], start):
        raise UserError(
            f"{path} exists, and is no {kind.upper()} file. Name another, or delete it first."
        )


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """Yield a new file to write to. It takes the path's place only if all goes well."""
    path = path.resolve()  # so that a link stays one
    names = (f"{path.name}{f'.{n}' * bool(n)}.part" for n in count())
    part = next(each for each in map(path.with_name, names) if not os.path.lexists(each))
    try:
        yield part
        os.replace(part, path)
    finally:
        part.unlink(missing_ok=True)
