"""Copy the library and the starter files to a board."""

import errno
import hashlib
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import boardfiles
from ..boards import find
from ..boards.drive import Drive
from ..boards.precompile import precompile
from ..boards.serial_board import SerialBoard, connect
from ..errors import UserError


def add_arguments(parser: ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--port", help="a MicroPython board's serial port")
    where.add_argument("--drive", type=Path, help="a CIRCUITPY drive")
    parser.add_argument(
        "--force", action="store_true", help="also replace " + ", ".join(boardfiles.STARTERS)
    )


def _copy(board: Drive | SerialBoard, force: bool) -> None:
    starters = boardfiles.starters()
    # The starters go last, and code.py last of all: each may start what came before it.
    files = precompile(boardfiles.library(), board.mpy) | dict(
        sorted(starters.items(), reverse=True)
    )
    present = board.digests(["lib/ledsink", *starters, *(name + ".part" for name in starters)])
    changed = [n for n in files if present.get(n) != hashlib.sha256(files[n]).hexdigest()]
    kept = [name for name in changed if name in starters and name in present and not force]
    changed = [name for name in changed if name not in kept]
    full = f"{board.name} is full. Delete files from it, and run this again."
    sizes = [len(files[name]) for name in changed if name not in present]
    stale = [
        name for name in present if name not in files and name.endswith((".py", ".mpy", ".part"))
    ]
    if not stale and sum(sizes) > board.free_bytes():
        raise UserError(f"{full} The new files need {sum(sizes) // 1024 + 1} KB.")
    try:
        for name in stale:  # an old .py would hide its .mpy
            board.remove(name)
        for i, name in enumerate(changed, 1):
            print(f"[{i}/{len(changed)}] {name}", flush=True)
            board.write(name, files[name])
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise UserError(full) from None
        if error.errno in (errno.EROFS, errno.EACCES, errno.EPERM):
            raise UserError(f"{board.name} is read-only. Reset the board, and retry.") from None
        raise
    same = len(files) - len(changed + kept)
    print(f"Copied {len(changed)} files to {board.name}; {same} were up to date.")
    if kept:
        print(f"Kept the board's own {', '.join(kept)}. To replace them with ours, add --force.")


def run(options: Namespace) -> int:
    where = options.drive or options.port or find.board(True)
    if isinstance(where, Path):
        _copy(Drive(where), options.force)
        return 0
    with connect(where) as board:
        if board.runtime == "circuitpython":
            raise UserError(f"{where} runs CircuitPython. Name its CIRCUITPY drive with --drive.")
        if board.version < (1, 22):
            raise UserError(f"{where} runs a MicroPython older than 1.22. Update it.")
        _copy(board, options.force)
        board.restart()
    return 0
