"""Guess, check, and guess again, until a layout covers the panel and stands its checks."""

from ..layout import Layout
from ..layout._literal import to_layout
from . import _faults
from ._answers import Answers, Stale
from ._checks import Checks
from ._guess import Guess
from ._search import search
from ._survey import Survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Point
    from ..panel._wiring import Wiring
    from ._answers import Ask


def solve(
    width: int, height: int, ask: "Ask", wiring: "Wiring | None"
) -> "tuple[Layout, list[Point]]":
    """Return the layout, and the dead LEDs that were met. A wiring makes errors more exact."""
    Layout(width, height, scan=1)  # checks the size
    answers = Answers(width, height, ask)
    survey = Survey(answers, wiring)
    checks = Checks(answers, survey)
    while True:
        guess = Guess(answers, survey)
        try:
            guess.make()
            if guess.missing:
                if not search(answers, survey, guess):
                    raise ValueError(_faults.left_over(guess, survey, wiring))
            elif checks.passed_by(guess):
                dead = sorted(pixel for _, _, pixel in guess.dead())
                return to_layout(width, height, survey.scan, guess.lines), dead
        except Stale:
            pass
