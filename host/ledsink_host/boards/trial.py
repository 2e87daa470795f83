"""Tries a new panel_config.py in the simulator, so that deploy can refuse what would fail."""

import re
import warnings
from collections.abc import Mapping
from contextlib import redirect_stderr, suppress
from io import StringIO
from typing import Any

from ..errors import UserError
from ..sim.fake.chip import BOARDS, FAMILIES
from ..sim.simulator import Simulator
from .board import Firmware
from .config_file import LAYOUT
from .startup import CONFIG

# A layout may come from the board's own file, which is not ours to run. These are plain values.
_PLAIN = r'Layout(\.named\("[\w-]+", |\()\d+, \d+, scan=\d+\)'


def run(content: bytes, settings: Mapping[str, str], firmware: Firmware, board: str | None) -> None:
    """content: our starter, with these settings. board: as the simulator names it, if known."""
    if not board or firmware.chip not in ("", BOARDS[board][0]):
        board = firmware.chip or "RP2040"
    if BOARDS.get(board, ("",))[0] not in FAMILIES or not re.fullmatch(_PLAIN, settings[LAYOUT]):
        return
    scope: dict[str, Any] = {}
    # The simulator's RAM is not the board's, and the board gives its own warnings.
    with suppress(MemoryError), warnings.catch_warnings(), redirect_stderr(StringIO()):
        warnings.simplefilter("ignore")
        try:
            with Simulator(firmware.runtime.lower(), board, autowire=False):
                exec(content, scope)
                scope["make_panel"]()
        except ValueError as error:
            raise UserError(
                f"that panel cannot work on the {board} with {firmware.runtime}: {error} "
                f"Nothing was changed. Mend the flags, or leave them out and edit {CONFIG}."
            ) from None
