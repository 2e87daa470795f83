"""Puts files on a board: plans, saves what it will destroy, copies, and reports."""

import errno
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..errors import UserError
from ..messages import warn
from . import backup, plan
from .board import PART, Board, digest
from .plan import Plan
from .room import Volume

_MOST_NAMED = 12


def install(
    board: Board,
    library: Mapping[str, bytes],
    starters: Mapping[str, bytes],
    *,
    force: bool,
    backups: Path,
    configure: plan.Configure | None = None,
) -> None:
    print(f"Reading {board.name}.", flush=True)
    try:
        changes = plan.make(board, library, starters, force, configure)
        volume = board.volume()
    except OSError as error:
        raise UserError(
            f"cannot read {board.name} ({error}), so nothing was changed. "
            "Reset the board, and retry."
        ) from None
    needed = _room(volume, changes, at_once=False)
    if needed > volume.free:
        raise UserError(
            f"{board.name} is full, so nothing was changed. The new files need "
            f"{-(-needed // 1024)} KB, and it has {volume.free // 1024}. Delete files from it, and "
            "run this again."
        )
    saved = None
    if changes.displaced:
        saved = backup.save(changes.displaced, backups)
        print(f"Saved what will be replaced or removed in {saved}", flush=True)
    copy = _Copy(board, changes)
    try:
        copy.apply(at_once=_room(volume, changes, at_once=True) <= volume.free)
    except OSError as error:
        raise UserError(f"{_failure(board, error)} {copy.undo()}") from None
    except KeyboardInterrupt:
        print(f"Stopped. {copy.undo()}", file=sys.stderr)
        raise
    print(*_report(board, changes, saved), sep="\n", flush=True)
    for warning in changes.warnings:
        warn(warning)


def _room(volume: Volume, changes: Plan, *, at_once: bool) -> int:
    """Return the most that _Copy.apply() takes, beyond what is in use now."""
    gone = [name for name in changes.removes if not at_once or name.endswith(PART)]
    used = volume.folders(changes.folders, changes.writes)
    most = used = used - sum(volume.file(changes.displaced[name]) for name in gone)
    for name, content in changes.writes.items():
        used += volume.file(content)
        most = max(most, used + volume.spare)
        used -= 0 if at_once else volume.file(changes.displaced.get(name, b""))
    return most


class _Copy:
    """Carries a plan out, and can take it back."""

    def __init__(self, board: Board, changes: Plan) -> None:
        self._board, self._changes = board, changes
        self._added: list[str] = []  # paths that may be there now, and were not before
        self._lost: list[str] = []  # and displaced files that may have gone

    def _note(self, name: str) -> str:
        (self._lost if name in self._changes.displaced else self._added).append(name)
        return name

    def apply(self, *, at_once: bool) -> None:
        """at_once: copy every new file before any old one goes, which takes room for both."""
        board, changes = self._board, self._changes
        later = [name for name in changes.removes if at_once and not name.endswith(PART)]
        for name in changes.removes:
            if name not in later:
                board.remove(self._note(name))
        self._added += filter(board.make_folder, changes.folders)
        for i, (name, content) in enumerate(changes.writes.items(), 1):
            print(f"[{i}/{len(changes.writes)}] {name}", flush=True)
            self._added.append(name + PART)
            board.write(name + PART, content)
            if not at_once:
                board.rename(name + PART, self._note(name))
        for name in later:
            board.remove(self._note(name))
        for name in changes.writes if at_once else ():
            board.rename(name + PART, self._note(name))
        board.flush()

    def undo(self) -> str:
        """Put the board back as it was, and return what came of that."""
        board, displaced = self._board, self._changes.displaced
        try:
            for name in reversed(self._added):
                board.remove(name)
            for name in reversed(self._lost):
                if board.digests([name]) != {name: digest(displaced[name])}:
                    board.write(name, displaced[name])
            if self._lost:
                board.flush()
        except OSError:
            if self._lost:
                return "It holds parts of two libraries until a deploy succeeds."
            return "No file was replaced, and the next deploy clears up."
        return "Nothing was changed."


def _failure(board: Board, error: OSError) -> str:
    if error.errno == errno.ENOSPC:
        return f"{board.name} is full. Delete files from it, and run this again."
    if error.errno in (errno.EROFS, errno.EACCES, errno.EPERM):
        return (
            f"{board.name} is read-only. Reset the board, and retry. If its boot.py calls "
            "storage.remount(), use --port."
        )
    return f"cannot write to {board.name} ({error}). Check the board and its cable, and retry."


def _report(board: Board, changes: Plan, saved: Path | None) -> Iterator[str]:
    """The user's own files are named, and ours are only counted."""
    copied = len(changes.writes)
    yield f"Copied {copied} files to {board.name}; {changes.up_to_date} were up to date."
    if changes.kept:
        names = ", ".join(changes.kept)
        yield f"Kept the board's own {names}. To replace them with ours, add --force."
    for name in changes.own[:_MOST_NAMED]:
        yield f"{'Replaced' if name in changes.writes else 'Removed'} your {name}."
    if unnamed := changes.own[_MOST_NAMED:]:
        yield f"The same goes for {len(unnamed)} more files that are not as we shipped them."
    if changes.own:
        yield f"Your files are saved in {saved}"
    elif saved:
        yield f"No file of yours was touched. {len(changes.displaced)} old ones are in {saved}"
    yield from changes.notes
