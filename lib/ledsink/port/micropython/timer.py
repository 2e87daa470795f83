"""A periodic soft timer on MicroPython.

An RP2 has any number. An ESP32 has one object for each of a few, and whoever sets it last has it;
after 1.28 it has any number too.
"""

import sys

from machine import Timer

from ..._core import warn
from .. import CHIP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Callable

_ESP32 = CHIP.startswith("ESP32")
_ours: "dict[int, str]" = {}  # by id: each timer as it printed when we had set it


def _free_id() -> int:
    """Programs count from 0, so take the highest that none has set."""
    from .._esp32 import FAMILY

    if sys.implementation.version >= (1, 29):  # it prints the modes the other way round
        try:
            Timer(-1)
            return -1
        except ValueError:
            pass
    ids = range(FAMILY.timers - 1, -1, -1)
    if CHIP == "ESP32C6" and sys.implementation.version < (1, 25):
        ids = (2, 0)  # as that release numbers them
    for each in ids:
        state = repr(Timer(each))  # before 1.26, value() crashes on a timer that is not set
        if state.endswith("ONE_SHOT, period=0)") or state == _ours.get(each):
            return each
    warn(f"every timer has been set, so the panel takes Timer({ids[0]}). Leave it one.")
    return ids[0]


class Periodic:
    """Calls callback(timer) hz times a second, until stop()."""

    def __init__(self, hz: float, callback: "Callable[[Timer], None]") -> None:
        self._hz, self._callback = hz, callback
        self._start()

    def _start(self) -> None:
        self._id = _free_id() if _ESP32 else -1
        self._timer = timer = Timer(self._id)
        timer.init(mode=Timer.PERIODIC, freq=self._hz, callback=self._callback)  # type: ignore[arg-type]
        _ours[self._id] = repr(timer)

    def _lost(self) -> bool:
        return _ESP32 and repr(self._timer) != _ours[self._id]

    def keep(self) -> None:
        """Move to another timer if the program has taken this one."""
        if self._lost():
            lost = self._id
            self._start()
            warn(f"Timer({lost}) refreshed the panel, and the program took it. Use lower ids.")

    def stop(self) -> None:
        if not self._lost():
            self._timer.deinit()
