"""Puts files on a board: plans, saves what it will destroy, copies, and reports."""

import errno
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..errors import UserError
from . import backup, plan
from .board import Board
from .plan import Plan

_BLOCK = 4096  # a flash file system rounds a size up to this at most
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
        free = board.free_bytes()
    except OSError as error:
        raise UserError(
            f"cannot read {board.name} ({error}), so nothing was changed. "
            "Reset the board, and retry."
        ) from None
    _check_room(board, changes, free)
    saved = None
    if changes.displaced:
        saved = backup.save(changes.displaced, backups)
        print(f"Saved what will be replaced or removed in {saved}", flush=True)
    try:
        _apply(board, changes)
    except OSError as error:
        raise UserError(_failure(board, error)) from None
    print(*_report(board, changes, saved), sep="\n")


def _full(board: Board) -> str:
    return f"{board.name} is full. Delete files from it, and run this again."


def _check_room(board: Board, changes: Plan, free: int) -> None:
    """Refuse what cannot fit, even if the displaced files give back the most that they can."""
    needed = sum(map(len, changes.writes.values()))
    freed = sum(-(-len(content) // _BLOCK) * _BLOCK for content in changes.displaced.values())
    if needed > free + freed:
        raise UserError(f"{_full(board)} The new files need {needed // 1024 + 1} KB.")


def _apply(board: Board, changes: Plan) -> None:
    for name in changes.removes:
        board.remove(name)
    for i, (name, content) in enumerate(changes.writes.items(), 1):
        print(f"[{i}/{len(changes.writes)}] {name}", flush=True)
        board.write(name, content)


def _failure(board: Board, error: OSError) -> str:
    if error.errno == errno.ENOSPC:
        return _full(board)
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
