"""Copy the library and the starter files to a board."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import boardfiles
from ..boards import backup, find
from ..boards.board import Board
from ..boards.drive import Drive
from ..boards.install import install
from ..boards.serial_board import connect
from ..errors import UserError


def add_arguments(parser: ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--port", help="the serial port of a board that has no drive")
    where.add_argument("--drive", type=Path, help="a CIRCUITPY drive")
    parser.add_argument(
        "--force",
        action="store_true",
        help="also replace your own " + ", ".join(boardfiles.STARTERS) + ", after saving them",
    )
    parser.add_argument(
        "--backups",
        type=Path,
        metavar="FOLDER",
        help="where to save what is replaced or removed (default: in your user data folder)",
    )


def _deploy(board: Board, options: Namespace, doubt: str | None = None) -> None:
    too_old = board.firmware.too_old()
    if board.firmware.unusable:
        raise UserError(too_old)
    backups = options.backups or backup.default_folder()
    try:
        starters = boardfiles.starters()
        install(board, boardfiles.library(), starters, force=options.force, backups=backups)
    finally:  # last, where the list of files cannot bury them
        sys.stdout.flush()
        for warning in filter(None, (doubt, too_old)):
            print(f"ledsink: warning: {warning}", file=sys.stderr)


def run(options: Namespace) -> int:
    where = options.drive or options.port or find.board(True)
    if isinstance(where, Path):
        drive = Drive(where)
        _deploy(drive, options, drive.doubt())
        return 0
    with connect(where) as board:
        try:
            if board.drive_has_the_files():
                raise UserError(
                    f"{where} runs CircuitPython, and takes files only on its CIRCUITPY drive. "
                    "Mount that, and name it with --drive."
                )
            _deploy(board, options)
        except UserError:
            if not board.changed:  # a refusal must not leave its program stopped
                board.restart()
            raise
        board.restart()
    return 0
