"""Saves a board's files on this computer."""

import os
import shutil
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

import platformdirs

from ..errors import UserError

_CURE = "Name another folder with --backups."


def default_folder(kind: str = "backups") -> Path:
    return platformdirs.user_data_path("ledsink", appauthor=False) / kind


def save(files: Mapping[str, bytes], parent: Path, cure: str = _CURE) -> Path:
    """Write the files into a new folder, and return it. Boards hold passwords, so it is private."""
    folder = None
    try:
        parent.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix=time.strftime("%Y-%m-%d_%H.%M.%S_"), dir=parent))
        for name, content in files.items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            with open(path, "xb") as file:  # two of a board's names may be one on this disk
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
    except OSError as error:
        if folder:
            shutil.rmtree(folder, ignore_errors=True)
        raise UserError(
            f"cannot save the board's files in {parent} ({error}), so nothing was changed. " + cure
        ) from None
    return folder.absolute()
