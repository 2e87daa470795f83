"""Output files that appear whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import UserError


def check_writable(path: Path) -> None:
    """Refuse an output that cannot be written, before any long work."""
    if path.is_dir():
        raise UserError(f"{path} is a folder. Name a file.")
    if not path.parent.is_dir():
        raise UserError(f"there is no folder {path.parent}. Create it, or name another file.")


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """Yield a path to write to. It takes the file's place only if all goes well."""
    part = path.with_name(path.name + ".part")
    try:
        yield part
        os.replace(part, path)
    finally:
        part.unlink(missing_ok=True)
