"""A CIRCUITPY drive, or a folder that stands in for one."""

import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import UserError
from .board import CIRCUITPYTHON, Firmware, digest
from .room import Volume, fat_cluster

BOOT_OUT = "boot_out.txt"  # CircuitPython writes its release, board and UID there at each reset
LOADER_INFO = "INFO_UF2.TXT"  # every UF2 boot loader's drive has it

# From some programs, macOS puts a file of this size, ._NAME, beside each new file and folder.
_SIDECAR = 4096


def boot_out(root: Path) -> str:
    """Return the text of a drive's boot_out.txt, or "" if it has none."""
    path = root / BOOT_OUT
    return path.read_text("utf-8", "replace") if path.is_file() else ""


def loader_error(root: Path) -> UserError:
    return UserError(
        f"{root} is a boot loader's drive (it has {LOADER_INFO}), which takes only firmware. "
        "Reset the board with no button held. If it has no Python yet, first copy the .uf2 of "
        "MicroPython or CircuitPython there. Then run `ledsink deploy`."
    )


class Drive:
    """A Board whose files the computer has mounted."""

    def __init__(self, root: Path) -> None:
        if not root.is_dir():
            raise UserError(
                f"there is no drive or folder at {root}. Plug the board in, or mend --drive. "
                "A MicroPython board has no drive: use --port."
            )
        self.name, self._root = str(root), root
        self._touched: set[Path] = set()  # folders
        banner = re.search(r"CircuitPython (\d+)\.(\d+)\S*(?:.*?; (.*))?", boot_out(root))
        if banner:
            version = int(banner[1]), int(banner[2])
            self.firmware = Firmware(CIRCUITPYTHON, version, (banner[3] or "").strip())
        elif any(path.name.upper() == LOADER_INFO for path in root.iterdir()):
            raise loader_error(root)
        else:
            self.firmware = Firmware(CIRCUITPYTHON)

    def doubt(self) -> str | None:
        """Return a warning, if nothing shows that this is a CircuitPython drive."""
        if self.firmware.version:
            return None
        near = [*self._root.resolve().parents, *self._root.glob("CIRCUITPY*")]
        meant = next((each for each in near if os.path.isfile(each / BOOT_OUT)), None)
        return (
            f"{self.name} seems to be no CircuitPython drive: no {BOOT_OUT} there names a "
            "release. No board runs files in an ordinary folder. "
        ) + (
            f"Did you mean --drive {meant}?"
            if meant
            else "Name the CIRCUITPY drive with --drive, or a MicroPython board with --port."
        )

    def digests(self, paths: Iterable[str]) -> dict[str, str]:
        found = [
            each for path in paths for each in (self._root / path, *(self._root / path).rglob("*"))
        ]
        return {
            path.relative_to(self._root).as_posix(): digest(path.read_bytes())
            for path in found
            if path.is_file() and not path.name.startswith("._")  # macOS keeps those
        }

    def _old_sidecars(self) -> list[Path]:
        return [*(self._root / "lib/ledsink").rglob("._*")]

    def total_bytes(self) -> int:
        return shutil.disk_usage(self._root).total

    def free_bytes(self) -> int:
        """Old sidecars count as free, as the first change removes them."""
        sidecars = sum(path.stat().st_size for path in self._old_sidecars())
        return shutil.disk_usage(self._root).free + sidecars

    def volume(self) -> Volume:
        total = self.total_bytes()
        return Volume(total, self.free_bytes(), fat_cluster(total), spare=2 * _SIDECAR)

    def read(self, path: str) -> bytes:
        return (self._root / path).read_bytes()

    @contextmanager
    def _changing(self, *names: str) -> Iterator[list[Path]]:
        """Yield the paths, and leave no sidecar beside them."""
        paths = [self._root / name for name in names]
        for sidecar in () if self._touched else self._old_sidecars():
            sidecar.unlink()
        self._touched.update(path.parent for path in paths)
        try:
            yield paths
        finally:
            for path in paths:
                with suppress(OSError):
                    path.with_name("._" + path.name).unlink()

    def remove(self, path: str) -> None:
        with self._changing(path) as (target,):
            target.rmdir() if target.is_dir() else target.unlink(missing_ok=True)

    def make_folder(self, path: str) -> bool:
        if (self._root / path).is_dir():
            return False
        with self._changing(path) as (target,):
            target.mkdir()
        return True

    def write(self, path: str, content: bytes) -> None:
        with self._changing(path) as (target,), open(target, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())

    def rename(self, old: str, new: str) -> None:
        with self._changing(old, new) as (source, target):
            os.replace(source, target)

    def flush(self) -> None:
        """Linux keeps a rename in its cache. Windows does not, and cannot open a folder."""
        for folder in filter(Path.is_dir, self._touched if os.name == "posix" else ()):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
