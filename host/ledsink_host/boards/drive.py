"""A CIRCUITPY drive."""

import hashlib
import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from ..errors import UserError
from ..files import whole


class Drive:
    """It has the same file calls as SerialBoard."""

    mpy = 0  # CircuitPython has a bytecode of its own

    def __init__(self, root: Path) -> None:
        if not root.is_dir():
            raise UserError(f"there is no drive at {root}. Plug the board in, or mend --drive.")
        self.name, self._root = str(root), root

    def digests(self, paths: Iterable[str]) -> dict[str, str]:
        """Return the SHA-256 of every file at or under the paths."""
        found = [
            each for path in paths for each in (self._root / path, *(self._root / path).rglob("*"))
        ]
        return {
            path.relative_to(self._root).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
            for path in found
            if path.is_file() and not path.name.startswith("._")  # macOS keeps those
        }

    def free_bytes(self) -> int:
        return shutil.disk_usage(self._root).free

    def remove(self, path: str) -> None:
        (self._root / path).unlink()

    def write(self, path: str, content: bytes) -> None:
        target = self._root / path
        target.parent.mkdir(parents=True, exist_ok=True)
        with whole(target) as part, open(part, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
