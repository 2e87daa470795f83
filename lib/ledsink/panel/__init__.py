"""Panels, wirings and power. Import their classes from ledsink: this package is private."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._boards import Pins


def board_pins(name: str) -> "Pins":
    """Return a board's rgb, address, clk, le and oe. panel_config.py on users' boards calls this.

    It stands apart from the table, so that to import it does not keep the table in RAM.
    """
    from .._family import CHIP
    from ._boards import check, find

    board = find(name)
    if CHIP:  # a computer may describe any board
        check(board, CHIP)
    return board.pins
