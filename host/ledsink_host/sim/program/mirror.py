"""A copy of the user's folders, for a program to write to in their place."""

import errno
import os
import shutil
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..fake.notes import Notes

# More than any board holds. The rest of a larger folder can be read by a board's own calls.
_MOST_BYTES, _MOST_FILES = 32 << 20, 2000
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND
# Python's audit events that change a file. For each: the places, among its arguments, of each
# path and of the open folder that the path may start from.
_CHANGES: dict[str, tuple[tuple[int, int | None], ...]] = {
    "open": ((0, None),),
    "os.chmod": ((0, 2),),
    "os.chown": ((0, 3),),
    "os.link": ((0, 2), (1, 3)),
    "os.mkdir": ((0, 2),),
    "os.remove": ((0, 1),),
    "os.rename": ((0, 2), (1, 3)),
    "os.rmdir": ((0, 1),),
    "os.symlink": ((1, 2),),
    "os.truncate": ((0, None),),
    "os.utime": ((0, 3),),
    "shutil.rmtree": ((0, None),),
    "sqlite3.connect": ((0, None),),
}
_guards: list[Callable[[str], None]] = []  # while a program runs


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if _guards and event in _CHANGES and (event != "open" or arguments[2] & _WRITING):
        for place, folder in _CHANGES[event]:
            path = arguments[place]
            if not isinstance(path, int) and (folder is None or arguments[folder] in (None, -1)):
                _guards[-1](os.fsdecode(path))


sys.addaudithook(_audit)


def _stamp(path: Path) -> tuple[int, int]:
    facts = path.stat()
    return facts.st_size, facts.st_mtime_ns


class Mirror:
    """Each file's copy lies under one temporary folder, at the file's own absolute path.

    A folder is copied only once a program may write to it.
    """

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._temporary = tempfile.TemporaryDirectory(prefix="ledsink-", ignore_cleanup_errors=True)
        self._top = Path(self._temporary.name).resolve()
        self._scratch = self._top / "scratch"  # for the tempfile module
        self._scratch.mkdir()
        self._anchors: dict[str, Path] = {}  # each drive, by its folder here
        self._folders: list[Path] = []  # those that have been copied
        self._copied: dict[Path, tuple[int, int]] = {}  # each copy, and how it was at first
        self._left_out: set[Path] = set()  # originals
        self._copying = False

    def close(self) -> None:
        self._temporary.cleanup()

    def copy_of(self, path: Path) -> Path:
        name = "disk" + "".join(filter(str.isalnum, path.anchor))
        self._anchors[name] = Path(path.anchor)
        return self._top.joinpath(name, *path.parts[1:])

    def original(self, path: Path) -> Path:
        """Return the path that a copy stands for. Any other is returned as it is."""
        if path.is_relative_to(self._top):
            name, *rest = path.relative_to(self._top).parts or ("",)
            if name in self._anchors:
                return self._anchors[name].joinpath(*rest)
        return path

    def _is_left_out(self, path: Path) -> bool:
        return not self._left_out.isdisjoint((path, *path.parents))

    def has(self, path: Path) -> bool:
        """Whether the copy of a path, and not the original, says what is there."""
        return any(map(path.is_relative_to, self._folders)) and not self._is_left_out(path)

    def current(self, path: Path) -> Path:
        return self.copy_of(path) if self.has(path) else path

    def names(self, folder: Path) -> set[str]:
        left_out = {path.name for path in self._left_out if path.parent == folder}
        return {*os.listdir(self.current(folder)), *left_out}

    def take(self, folder: Path) -> None:
        """Copy a folder, unless that has been done."""
        if not self.has(folder):
            if not self._is_left_out(folder):
                self._left_out.add(folder)
            self._folders.append(folder)
            self.writable(folder)

    def writable(self, path: Path) -> Path:
        """Return the copy of a path in a folder that has been taken. Make it, if need be."""
        self._copying = True
        try:
            for each in (*reversed(path.parents), path):
                if each in self._left_out:
                    self._copy(each)
        finally:
            self._copying = False
        return self.copy_of(path)

    def _copy(self, first: Path) -> None:
        """Copy a file, or else a folder's top levels, as far as the limits allow."""
        waiting, size, count = deque([first]), 0, 0
        self.copy_of(first.parent).mkdir(parents=True, exist_ok=True)
        self._left_out.discard(first)
        while waiting:
            path = waiting.popleft()
            copy = self.copy_of(path)
            if path == self._top or path != first and path in self._folders:
                continue
            try:
                more = path.stat().st_size * path.is_file()
                hidden = path.name.startswith(".") and path.is_dir()
                if path != first and (hidden or size + more > _MOST_BYTES or count >= _MOST_FILES):
                    self._left_out.add(path)
                    if not hidden:
                        self._notes.say(
                            f"{first} is too large to copy whole, so the host's modules see only a "
                            "part. Give the script a folder of its own."
                        )
                    continue
                size, count = size + more, count + 1
                if path.is_dir():
                    copy.mkdir(exist_ok=True)
                    waiting += sorted(path.iterdir(), key=os.path.isdir)
                elif path.is_file():
                    shutil.copyfile(path, copy)
                    os.utime(copy, ns=(path.stat().st_atime_ns, path.stat().st_mtime_ns))
                    self._copied[copy] = _stamp(copy)
            except OSError:  # a broken link, or not ours to read
                continue

    def changes(self) -> dict[Path, bytes | None]:
        """Return each file that has been written, by its original path. None: it was removed."""
        found: dict[Path, bytes | None] = {
            self.original(copy): None for copy in self._copied if not copy.is_file()
        }
        for name in self._anchors:
            for copy in (self._top / name).rglob("*"):
                is_new = copy.is_file() and self._copied.get(copy) != _stamp(copy)
                if is_new and "__pycache__" not in copy.parts:
                    found[self.original(copy)] = copy.read_bytes()
        return found

    @contextmanager
    def guarding(self, enter: Callable[[], None], allow: Callable[[str], None]) -> Iterator[None]:
        """Let the host's own modules change nothing but the copy.

        enter() moves the working folder there. allow(path) raises if a board could not write.
        """

        def guard(name: str) -> None:
            if self._copying or name in (os.devnull, ":memory:") or "__pycache__" in name:
                return
            if not os.path.isabs(name):
                enter()
            path = Path(os.path.realpath(name))
            if not path.is_relative_to(self._top):
                raise PermissionError(
                    errno.EACCES,
                    f"a simulated script may change only its own folder, and not {name}. Give a "
                    "path that starts from there.",
                )
            if not path.is_relative_to(self._scratch):
                allow(name)

        working, temporary = Path.cwd(), tempfile.tempdir
        tempfile.tempdir = str(self._scratch)
        _guards.append(guard)
        try:
            yield
        finally:
            _guards.pop()
            tempfile.tempdir = temporary
            with suppress(OSError):
                os.chdir(working)
