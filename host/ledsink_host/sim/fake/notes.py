"""What the simulator tells the user: where it differs from a board, and likely mistakes."""

import os
import sys
from types import FrameType

STEP = "__step__"  # a builtin that only a program under Simulator.run() has


class Unmodelled(NotImplementedError, AttributeError):
    """A board may have this, and the simulator does not. hasattr() says that it is absent."""

    __module__ = "builtins"  # so that a traceback shows its name alone

    def __init__(self, name: str) -> None:
        super().__init__(
            f"the simulator does not model {name}. If your board has it, leave that part out "
            "here, or run the script with --firmware."
        )


def _place() -> str:
    """Return the line of the user's program that is running, if there is one."""
    frame: FrameType | None = sys._getframe()
    while frame and STEP not in frame.f_builtins:
        frame = frame.f_back
    return f"{os.path.basename(frame.f_code.co_filename)}:{frame.f_lineno}: " if frame else ""


class Notes:
    """Prints each note once."""

    def __init__(self) -> None:
        self.said: dict[str, str] = {}  # by topic

    def say(self, text: str, topic: str = "") -> None:
        if (topic or text) not in self.said:
            self.said[topic or text] = text = _place() + text
            print(f"ledsink: note: {text}", file=sys.stderr)
