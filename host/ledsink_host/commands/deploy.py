"""Copy the library and the starter files to a board."""

import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from functools import partial
from pathlib import Path

from .. import boardfiles, units
from ..boards import backup, configure, find
from ..boards.board import Board
from ..boards.drive import Drive
from ..boards.install import install
from ..boards.serial_board import connect
from ..boards.startup import CONFIG
from ..errors import UserError
from ..sim.fake.chip import BOARDS, CONTROLLERS, board_key


def _board(text: str) -> str:
    if board_key(text) not in BOARDS:
        names = ", ".join(dict.fromkeys(name for name, _ in CONTROLLERS.values()))
        raise ArgumentTypeError(
            f"{text!r} is no board that ledsink knows. Use one of: {names}. "
            "For ledsink's default pins, name the chip, such as Pico or ESP32-S3."
        )
    return board_key(text)


def _scan(text: str) -> int:
    match = re.fullmatch(r"(?:1[/:])?(\d{1,2})s?", "".join(text.lower().split()))
    if not match or not 1 <= int(match[1]) <= configure.MOST_SCAN:
        raise ArgumentTypeError(f"{text!r} is no scan. Write it as 16 or 1/16, up to 1/32.")
    return int(match[1])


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
    add = parser.add_argument_group(
        "your panel", f"Any of these writes {CONFIG}. What you leave out stays as it is."
    ).add_argument
    add("--board", type=_board, metavar="NAME", help='a controller, such as "MatrixPortal S3"')
    add("--chip", type=units.chip, help="the panel's: HX5020, JXI5020, TC5020HJ or HX5042")
    add("--size", type=units.size, metavar="WxH", help="such as 64x32")
    add("--scan", type=_scan, help="such as 1/8; an indoor panel's is half its height")


def _deploy(board: Board, options: Namespace, doubt: str | None = None) -> None:
    too_old = board.firmware.too_old()
    if board.firmware.unusable:
        raise UserError(too_old)
    backups = options.backups or backup.default_folder()
    library, starters, force = boardfiles.library(), boardfiles.starters(), options.force
    chip = options.chip and options.chip.name
    wishes, make = configure.Wishes(options.board, chip, options.size, options.scan), None
    if wishes != configure.Wishes():
        make = partial(configure.make, wishes, starters[CONFIG], board.firmware, force)
    try:
        install(board, library, starters, force=force, backups=backups, configure=make)
    finally:  # last, where the list of files cannot bury them
        sys.stdout.flush()
        for warning in filter(None, (doubt, too_old)):
            print(f"ledsink: warning: {warning}", file=sys.stderr)


def run(options: Namespace) -> int:
    where = options.drive or options.port or find.board(True)
    if isinstance(where, Path):
        drive = Drive(where)
        if options.backups and options.backups.resolve().is_relative_to(where.resolve() / "lib"):
            raise UserError(f"--backups is in {where / 'lib'}. Name a folder on this computer.")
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
