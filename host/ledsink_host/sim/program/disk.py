"""The board's file system, which is the script's folder. What a program writes goes to a copy."""

import ast
import errno
import io
import os
import posixpath
import re
import stat
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import IO, Any

from ... import saved_text
from ..fake.chip import Chip
from .mirror import Mirror

_BLOCK = 4096
# The file system of a Pico and of a Pico W, in KB. Other boards have at least an ESP32's.
_FLASH_KB = {"micropython": (1408, 848), "circuitpython": (1024, 512)}
_OTHER_FLASH_KB = 2048
_NOT_ON_FAT = re.compile(r'["*:<>?|\x00-\x1f]')
_MOST_CHECKED = 1 << 20  # bytes of a text file

_Path = str | os.PathLike[str]


class _FlashFile(io.FileIO):
    """A file whose growth takes room on its disk."""

    def __init__(self, path: Path, mode: str, disk: "Disk") -> None:
        before = path.stat().st_size if path.is_file() else 0
        super().__init__(path, mode)
        self._disk, self._size = disk, os.fstat(self.fileno()).st_size
        disk.grow(self._size - before)

    def write(self, data: Any) -> int:
        size = max(self._size, self.tell() + memoryview(data).nbytes)
        self._disk.grow(size - self._size)
        self._size = size
        return super().write(data)


def _remounts(boot: bytes) -> bool:
    """Whether a boot.py may give the drive to the program."""
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(saved_text.decode(boot))):
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("remount"):
                given = [*node.args[1:2], *(k.value for k in node.keywords if k.arg == "readonly")]
                if not any(isinstance(each, ast.Constant) and each.value for each in given):
                    return True
    return False


class Disk:
    def __init__(self, root: Path, runtime: str, chip: Chip, mirror: Mirror) -> None:
        self.root, self.working, self.mirror, self._notes = root, Path.cwd(), mirror, chip.notes
        self._circuitpython, self._entered = runtime == "circuitpython", False
        self.read: dict[str, Path] = {}  # each file that was read, by its path on the board
        boot = mirror.current(root / "boot.py")
        self._writable = not self._circuitpython or boot.is_file() and _remounts(boot.read_bytes())
        self._folder, self._grown = "/", 0
        is_pico = chip.name == "RP2040" and runtime in _FLASH_KB
        self._size = 1024 * (_FLASH_KB[runtime][chip.has_radio] if is_pico else _OTHER_FLASH_KB)
        self._is_known = is_pico

    def guarding(self) -> AbstractContextManager[None]:
        return self.mirror.guarding(self.enter_copy, self._check_writable)

    def enter_copy(self) -> None:
        """Have the host's own modules find the copy, by __file__ or from the working folder."""
        if not self._entered:
            self._entered = True
            self.mirror.take(self.root)
            self.mirror.take(self.working)
            os.chdir(self.mirror.copy_of(self.working))

    def _absolute(self, path: _Path) -> str:
        return "/" + posixpath.normpath(posixpath.join(self._folder, os.fsdecode(path))).lstrip("/")

    def place(self, path: _Path) -> Path:
        """Return the path on the host that one of the board's stands for."""
        given = self.mirror.original(Path(path))
        if given.is_absolute() and given.is_relative_to(self.root):  # made of __file__
            path = "/" + given.relative_to(self.root).as_posix()
        found = self.root
        for part in filter(None, self._absolute(path).split("/")):
            if self._circuitpython and self.mirror.current(found).is_dir():  # FAT ignores case
                names = self.mirror.names(found)
                if part not in names:
                    part = next((n for n in sorted(names) if n.lower() == part.lower()), part)
            found /= part
        return found

    def locate(self, path: _Path) -> Path:
        """Return where a file of the board's can be read."""
        return self.mirror.current(self.place(path))

    def note_read(self, file: Path) -> None:
        file = self.mirror.original(file)
        inside = file.is_relative_to(self.root)
        self.read[file.relative_to(self.root).as_posix() if inside else file.name] = file

    def _to_read(self, path: _Path) -> Path:
        found = self.locate(path)
        if not found.exists():
            outside = Path(os.path.normpath(self.working / self.mirror.original(Path(path))))
            if not self.mirror.current(outside).is_file():
                raise FileNotFoundError(
                    errno.ENOENT, f"there is no {path}. The board's files are those in {self.root}"
                )
            self._notes.say(f"{path} is outside the script's folder. Copy it to the board too.")
            return self.mirror.current(outside)
        return found

    def _check_writable(self, path: _Path) -> None:
        if not self._writable:
            cure = 'Call storage.remount("/") in boot.py.'
            self._notes.say(f"CircuitPython's drive is read-only to a program. {cure}")
            raise OSError(errno.EROFS, f"Read-only filesystem: {path}. {cure}")

    def _to_write(self, path: _Path) -> Path:
        self._check_writable(path)
        place = self.place(path)
        if self._circuitpython and _NOT_ON_FAT.search(place.name):
            raise OSError(errno.EINVAL, f'a name on this drive has none of "*:<>?|, as {path} does')
        self.mirror.take(self.root)
        return self.mirror.writable(place)

    def grow(self, size: int) -> None:
        """Refuse what would overfill a Pico, even one that held nothing else."""
        if size > 0 and self._is_known and self._grown + size > self._size:
            raise OSError(errno.ENOSPC, f"this board's flash holds only {self._size >> 10} KB")
        self._grown += size

    def open(self, file: _Path, mode: str = "r", *_: int, **options: Any) -> IO[Any]:
        opened: IO[bytes]
        if set(mode) & set("wax+"):
            raw = _FlashFile(self._to_write(file), mode.replace("t", ""), self)
            opened = io.BufferedRandom(raw) if "+" in mode else io.BufferedWriter(raw)
        else:
            path = self._to_read(file)
            self.note_read(path)
            opened = io.BufferedReader(io.FileIO(path))
            if "b" not in mode and path.stat().st_size < _MOST_CHECKED:
                if problem := saved_text.stumble(str(file), path.read_bytes(), is_data=True):
                    self._notes.say(problem)
        if "b" in mode:
            return opened
        # A board takes encoding=, and reads UTF-8 all the same. Line ends stay as they are.
        return io.TextIOWrapper(opened, "utf-8", newline="\n")

    def getcwd(self) -> str:
        return self._folder

    def chdir(self, path: str) -> None:
        if not self.locate(path).is_dir():
            raise FileNotFoundError(errno.ENOENT, f"there is no folder {path}")
        self._folder = self._absolute(path)

    def listdir(self, path: str = "") -> list[str]:
        return sorted(self.mirror.names(self.place(path)))

    def ilistdir(self, path: str = "") -> Iterator[tuple[str, int, int, int]]:
        for name in self.listdir(path):
            facts = self.stat(posixpath.join(path, name))
            yield name, facts[0], 0, facts[6]

    def stat(self, path: str) -> tuple[int, ...]:
        facts = self._to_read(path).stat()
        kind, changed = stat.S_IFMT(facts.st_mode), int(facts.st_mtime)
        return kind, 0, 0, 0, 0, 0, facts.st_size * (kind == stat.S_IFREG), *[changed] * 3

    def statvfs(self, path: str) -> tuple[int, ...]:
        self._notes.say(
            "statvfs() counts only what the program has written: a board has less free."
        )
        free = max(0, self._size - max(0, self._grown)) // _BLOCK
        return _BLOCK, _BLOCK, self._size // _BLOCK, free, free, 0, 0, 0, 0, 255

    def mkdir(self, path: str) -> None:
        self._to_write(path).mkdir()

    def rmdir(self, path: str) -> None:
        self._to_write(path).rmdir()

    def remove(self, path: str) -> None:
        file = self._to_write(path)
        size = file.stat().st_size
        file.unlink()
        self.grow(-size)

    def rename(self, old: str, new: str) -> None:
        source, target = self._to_write(old), self._to_write(new)
        replaced = target.stat().st_size if target.is_file() and target != source else 0
        source.replace(target)
        self.grow(-replaced)

    def utime(self, path: str, times: tuple[int, int]) -> None:
        os.utime(self._to_write(path), times)

    def remount(self, path: str, readonly: bool = False, **options: bool) -> None:
        self._writable = not readonly
