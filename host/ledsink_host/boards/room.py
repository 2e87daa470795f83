"""Counts room as a board's file system does."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

_LITTLEFS_RECORD = 20  # bytes of a folder's block for each entry, beside its name
_LITTLEFS_POINTERS = 8  # in each block of a file, on average
_FAT_RECORD, _FAT_LETTERS = 32, 13  # a name takes a record, and one more for so many letters


@dataclass(frozen=True)
class Volume:
    """Sizes are in bytes. inline: the largest file that littlefs keeps with its name; 0 on FAT."""

    total: int
    free: int
    block: int
    inline: int = 0
    spare: int = 0  # what a write takes for a moment, beside its file

    def _blocks(self, size: int) -> int:
        if not self.inline:
            return -(-size // self.block)
        return 0 if size <= self.inline else -(-size // (self.block - _LITTLEFS_POINTERS))

    def file(self, content: bytes) -> int:
        return self.block * self._blocks(len(content))

    def _folder(self, entries: Mapping[str, int]) -> int:
        """entries: the size of each, by name."""
        if not self.inline:
            records = 2 + sum(2 + len(name) // _FAT_LETTERS for name in entries)
            return self.block * self._blocks(_FAT_RECORD * records)
        kept = sum(size for size in entries.values() if size <= self.inline)
        size = kept + sum(_LITTLEFS_RECORD + len(name) for name in entries)
        return 2 * self.block * max(1, -(-size // (self.block // 2)))  # pairs, each half full

    def folders(self, new: Iterable[str], files: Mapping[str, bytes]) -> int:
        """Return the room for new folders, given the files that go to the board."""
        entries: dict[str, dict[str, int]] = {name: {} for name in new}
        for name, content in (*files.items(), *((each, b"") for each in entries)):
            path = PurePosixPath(name)
            entries.get(str(path.parent), {})[path.name] = len(content)
        return sum(map(self._folder, entries.values()))


def fat_cluster(total: int) -> int:
    """Return the cluster that CircuitPython gives a drive of this size when it formats it."""
    return 512 << sum(total >= megabytes << 20 for megabytes in (2, 8, 32, 128, 512))
