"""Works out what a deploy changes on a board. It only reads."""

import errno
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from .. import saved_text
from ..errors import UserError
from . import origin, shrink, startup
from .board import CIRCUITPYTHON, PART, Board, digest
from .configure import Config
from .precompile import precompile

_LIBRARY = "lib/ledsink"
_SETTINGS = "settings.toml"
_RIVALS = ("ledsink/__init__.py", "ledsink/__init__.mpy")  # an import looks there before lib/
# Each starter may start those before it, so they go in this order, after the library.
_ORDER = (startup.CONFIG, startup.BOOT, startup.MAIN, startup.CODE)
# Takes the panel_config.py in effect on the board, or b"", and gives the one to replace it.
Configure = Callable[[bytes], Config]


@dataclass(frozen=True)
class Plan:
    removes: list[str]
    writes: dict[str, bytes]  # in their order
    displaced: dict[str, bytes]  # all that the removes and writes destroy
    own: list[str]  # those of the displaced that may be the user's work, the surest first
    folders: list[str]  # that the writes need and that hold no file yet, each after its parent
    up_to_date: int
    kept: list[str]  # the user's own files under starters' names
    notes: list[str]
    warnings: list[str]


def _read(board: Board, path: str, expected: str) -> bytes:
    content = board.read(path)
    if digest(content) != expected:
        raise OSError(errno.EIO, "it read differently twice", path)
    return content


def _is_stale(path: str, files: Mapping[str, bytes]) -> bool:
    """Whether a file must go. An old .py would hide its .mpy, and a write may need a .part."""
    if path in files:
        return False
    name = path.lower()  # FAT ignores case
    if name.removesuffix(PART) in files:
        return True
    return path.startswith(_LIBRARY + "/") and name.removesuffix(PART).endswith((".py", ".mpy"))


def _folders(paths: Iterable[str]) -> set[str]:
    return {str(folder) for path in paths for folder in PurePosixPath(path).parents[:-1]}


def _check_way_is_clear(
    board: Board, present: Mapping[str, str], files: Mapping[str, bytes]
) -> None:
    for folder in sorted(_folders(present)):
        if folder in files:
            raise UserError(f"{folder} on {board.name} is a folder. Rename it, and retry.")


def make(
    board: Board,
    library: Mapping[str, bytes],
    starters: Mapping[str, bytes],
    force: bool,
    configure: Configure | None = None,
) -> Plan:
    """Plan to put sources on a board. With force, the starters replace the user's own."""
    parts = [name + PART for name in starters]
    present = board.digests(
        dict.fromkeys([_LIBRARY, *_RIVALS, *startup.FILES, *starters, *parts, _SETTINGS])
    )
    held = {
        name: _read(board, name, present[name])
        for name in dict.fromkeys([*startup.FILES, *starters, _SETTINGS])
        if name in present
    }
    sources, notes, warnings = {**library, **starters}, [], []
    if configure:
        config = configure(held.get(startup.CONFIG, held.get("lib/" + startup.CONFIG, b"")))
        starters, notes = {**starters, startup.CONFIG: config.content}, config.notes
        warnings += config.warnings
    readable = {
        name: saved_text.decode(content).encode() if saved_text.is_wide(content) else content
        for name, content in held.items()
        if name != _SETTINGS
    }
    choice = startup.Choice(board.firmware, readable, starters, force, stated=bool(configure))
    is_small = board.volume().total < shrink.SMALL_BYTES
    needed = shrink.cut_down(library, board.firmware) if is_small else library
    modules = precompile(needed, board.firmware.mpy)
    everything = modules | dict(starters)
    _check_way_is_clear(board, present, everything)
    last = {name: choice.writes[name] for name in _ORDER if name in choice.writes}
    files = modules | {n: c for n, c in choice.writes.items() if n not in last} | last

    writes = {name: data for name, data in files.items() if present.get(name) != digest(data)}
    removes = [name for name in present if _is_stale(name, everything)]
    displaced = {
        name: held[name] if name in held else _read(board, name, present[name])
        for name in (*removes, *writes)
        if name in present
    }

    def is_own(name: str, content: bytes) -> bool:
        if name.endswith(PART) and everything.get(name[: -len(PART)], b"").startswith(content):
            return False  # a copy that was broken off
        return not (origin.is_ours(name, content, sources) or origin.is_factory(name, content))

    own = [name for name, content in displaced.items() if is_own(name, content)]
    own.sort(key=lambda name: (name not in starters, name in library, name))
    notes = [*notes, *choice.notes]
    if any(name.startswith(_LIBRARY) and name not in library for name in own):
        notes.append(f"Keep your own modules outside {_LIBRARY}, which each deploy clears.")
    if is_small and any(name in modules for name in writes):
        notes.append("To save flash, the library has no comments, and only this board's modules.")
    if any(name in present for name in _RIVALS):
        notes.append(f"The board's folder ledsink hides {_LIBRARY}. Rename or delete it.")
    for name, content in (held | last).items():
        is_read = name != _SETTINGS or board.firmware.runtime == CIRCUITPYTHON
        if is_read and not name.endswith(".mpy") and (problem := saved_text.stumble(name, content)):
            warnings.append(problem)
    folders = sorted(_folders(writes) - _folders(present))
    up_to_date = len(files) - len(writes)
    return Plan(removes, writes, displaced, own, folders, up_to_date, choice.kept, notes, warnings)
