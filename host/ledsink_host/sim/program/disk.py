"""The board's file system, which is the script's folder."""

import errno
import io
import os
import posixpath
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from ..fake.notes import Notes

_BLOCK, _BLOCKS = 4096, 352  # a Pico's


class Disk:
    def __init__(self, root: Path, notes: Notes, circuitpython: bool) -> None:
        self.root, self._notes, self._circuitpython = root, notes, circuitpython
        self.read: dict[str, Path] = {}  # each file that was read, by its path on the board
        self.remounted = False
        self._folder = "/"

    def _absolute(self, path: str | os.PathLike[str]) -> str:
        return "/" + posixpath.normpath(posixpath.join(self._folder, os.fsdecode(path))).lstrip("/")

    def locate(self, path: str | os.PathLike[str]) -> Path:
        """Return where a path of the board's lies on the host."""
        if Path(path).is_absolute() and Path(path).is_relative_to(self.root):  # made of __file__
            path = "/" + Path(path).relative_to(self.root).as_posix()
        found = self.root
        for part in filter(None, self._absolute(path).split("/")):
            if self._circuitpython and found.is_dir() and not (found / part).exists():  # FAT
                part = next((n for n in os.listdir(found) if n.lower() == part.lower()), part)
            found /= part
        return found

    def note_read(self, file: Path) -> None:
        inside = file.is_relative_to(self.root)
        self.read[file.relative_to(self.root).as_posix() if inside else file.name] = file

    def _to_read(self, path: str | os.PathLike[str]) -> Path:
        found = self.locate(path)
        if not found.exists():
            if not os.path.isfile(path):
                raise FileNotFoundError(
                    errno.ENOENT, f"there is no {path}. The board's files are those in {self.root}"
                )
            self._notes.say(f"{path} is outside the script's folder. Copy it to the board too.")
            return Path(path).absolute()
        return found

    def _to_write(self, path: str | os.PathLike[str]) -> Path:
        boot = self.root / "boot.py"
        writable = self.remounted or boot.is_file() and b"remount" in boot.read_bytes()
        if self._circuitpython and not writable:
            self._notes.say(
                "CircuitPython's drive is read-only to a program, so this raises OSError on a "
                'board. Call storage.remount("/") in boot.py.'
            )
        return self.locate(path)

    def open(
        self, file: str | os.PathLike[str], mode: str = "r", *_: int, **options: Any
    ) -> IO[Any]:
        if set(mode) & set("wax+"):
            path = self._to_write(file)
        else:
            path = self._to_read(file)
            self.note_read(path)
        text: dict[str, Any] = {} if "b" in mode else {"encoding": "utf-8", "newline": "\n"}
        return io.open(path, mode, **text | options)  # noqa: UP020 (open() may be this method)

    def getcwd(self) -> str:
        return self._folder

    def chdir(self, path: str) -> None:
        if not self.locate(path).is_dir():
            raise FileNotFoundError(errno.ENOENT, f"there is no folder {path}")
        self._folder = self._absolute(path)

    def listdir(self, path: str = "") -> list[str]:
        return sorted(os.listdir(self.locate(path)))

    def ilistdir(self, path: str = "") -> Iterator[tuple[str, int, int, int]]:
        for name in self.listdir(path):
            facts = self.stat(posixpath.join(path, name))
            yield name, facts[0], 0, facts[6]

    def stat(self, path: str) -> tuple[int, ...]:
        facts = self._to_read(path).stat()
        kind, changed = stat.S_IFMT(facts.st_mode), int(facts.st_mtime)
        return kind, 0, 0, 0, 0, 0, facts.st_size * (kind == stat.S_IFREG), *[changed] * 3

    def statvfs(self, path: str) -> tuple[int, ...]:
        self._notes.say("the size of flash is not modelled: statvfs() gives an empty Pico's.")
        return _BLOCK, _BLOCK, _BLOCKS, _BLOCKS, _BLOCKS, 0, 0, 0, 0, 255

    def mkdir(self, path: str) -> None:
        self._to_write(path).mkdir()

    def rmdir(self, path: str) -> None:
        self._to_write(path).rmdir()

    def remove(self, path: str) -> None:
        self._to_write(path).unlink()

    def rename(self, old: str, new: str) -> None:
        self._to_write(old).replace(self._to_write(new))

    def remount(self, path: str, readonly: bool = False, **options: bool) -> None:
        self.remounted = not readonly
