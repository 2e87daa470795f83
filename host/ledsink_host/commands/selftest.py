"""Run the library's own checks on a board."""

from argparse import ArgumentParser, Namespace

from .. import boardfiles
from ..boards import find
from ..boards.serial_board import ProgramError, connect
from ..errors import UserError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", help="the board's serial port")


def run(options: Namespace) -> int:
    failures = 0
    with connect(options.port or str(find.board(False))) as board:
        try:
            board.run("import ledsink, panel_config")
        except ProgramError as error:
            reason = str(error).splitlines()[-1]
            raise UserError(f"the board is not ready ({reason}). Run `ledsink deploy`.") from None
        for name, source in boardfiles.checks().items():
            print(f"{name:<20}", end="", flush=True)
            board.reset()
            try:
                print(board.run(source, 600).strip())
            except ProgramError as error:
                failures += 1
                print(f"FAILED\n{error}")
        board.restart()
    print(f"{failures} failed." if failures else "None failed.")
    return int(failures > 0)
