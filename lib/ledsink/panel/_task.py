"""Refresh as an asyncio task."""

import asyncio

from .._core import _live

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._panel import Panel


async def refresh_forever(panel: "Panel") -> None:
    """Scan a frame, let every other task have a turn, and so on until deinit()."""
    while panel in _live:
        if panel.auto_refresh:
            panel.sleep(0)  # a static HX5042 panel then makes good a loss of power
        else:
            panel.refresh()
        await asyncio.sleep(0.1 if panel.auto_refresh else 0)
