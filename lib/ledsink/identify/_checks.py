"""Tests a guess where it rests on the least: beside dead LEDs and gaps, and in unseen blocks."""

from ..layout._literal import _fold
from . import _faults
from ._answers import MOST_DEAD
from ._guess import pixel_at

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Path
    from ._answers import Answers, Key, Output
    from ._guess import Guess
    from ._survey import Survey

# A person's patience, in answers: for a plain wiring, and for any other. The checks may stop there
# once the least have been passed.
_PLAIN_BUDGET, _BUDGET = 30, 40
_LEAST_CHECKS, _CHECKS = 3, 8  # a panel that takes many answers gets more
# What a check would be the first to show, the most telling last: a piece of a long run; a band of
# rows in one group; a whole run; the edge of a gap, or a row's far end. Past _BUDGET only the
# pieces are given up.
_PIECE, _BAND, _RUN, _EDGE = 1, 2, 4, 8


def _pieces(path: "Path") -> "list[tuple[int, int, int]]":
    """Cut a path at gaps, turns and each eighth column, into (start, end, where its run starts).

    Runs too short to be worth an answer each are taken together.
    """
    pieces: list[tuple[int, int, int]] = []
    for position, point in enumerate(path):
        last = path[position - 1] if position else None
        if point and last:
            start, _, run = pieces[-1]
            turns = point[1] != last[1] or abs(point[0] - last[0]) != 1
            if position - start < 4 or not turns and point[0] // 8 == last[0] // 8:
                pieces[-1] = start, position + 1, run
            else:
                pieces.append((position, position + 1, position if turns else run))
        elif point:
            pieces.append((position, position + 1, position))
    return pieces


class Checks:
    def __init__(self, answers: "Answers", survey: "Survey") -> None:
        self._answers, self._survey = answers, survey
        self._made = self._passed = 0
        self._surprised = False  # whether a guess has failed

    def passed_by(self, guess: "Guess") -> bool:
        """Ask until the guess has stood enough checks, or has failed one."""
        answers = self._answers
        dead = guess.dead()
        for key, position, _ in dead:  # a gap that the guess lacks is dark too, but shifts these
            for near in (position - 1, position + 1):
                if near >= 0 and near not in answers.row(key) and not self._holds(guess, key, near):
                    return False
        if len(dead) > MOST_DEAD:
            raise ValueError(_faults.too_many_dead([pixel for _, _, pixel in dead]))
        path = guess.lines[0][0]
        plain = len(guess.traced) == 1 and len(_fold(path[_pieces(path)[0][0] :])[0]) <= 3
        budget = _PLAIN_BUDGET if plain and not dead and not self._surprised else _BUDGET
        pieces = [_pieces(path) for _, path in guess.traced]
        while True:
            worth, output = self._choose(guess, pieces)
            if not output or not worth and self._passed >= max(_CHECKS, answers.asked // 4):
                return True
            if answers.asked == budget == _PLAIN_BUDGET and self._passed >= _LEAST_CHECKS:
                return True
            least = _LEAST_CHECKS if answers.asked == _BUDGET else _CHECKS
            if answers.asked >= _BUDGET and self._passed >= least and worth <= _PIECE:
                return True
            if not self._holds(guess, *output):
                return False
            self._passed += 1

    def _holds(self, guess: "Guess", key: "Key", position: int) -> bool:
        """Check one output. If it differs, ask the rows that this one was copied from too."""
        answers, line = self._answers, guess.line(key)
        seen = answers.see(key, position)
        if seen == pixel_at(line, position):
            return True
        model = [other for other, path in guess.traced if path is line[0]][0]
        if seen:
            self._passed, self._surprised = 0, True
            answers.see((key[0], 0), position)
        if not answers.see(model, position) and not seen:
            others = [other for other in self._survey.others(model) if other != key]
            answers.revive(model, position, others[:1])
        return False

    def _choose(
        self, guess: "Guess", pieces: "list[list[tuple[int, int, int]]]"
    ) -> "tuple[int, Output | None]":
        """Return what the most telling check is worth, and its output."""
        self._made += 1
        # Steps of an irrational share never fall into step with a panel's own pattern.
        turn, along = int(self._made * 0.4142 * self._survey.scan), self._made * 0.618 % 1
        best: tuple[tuple[int, ...], Output | None] = (0,), None
        for (_, path), cuts in zip(guess.traced, pieces):
            rows = [key for key in guess.keys if guess.line(key)[0] is path]
            seen = self._seen(rows)
            runs = {run for start, end, run in cuts if [p for p in seen if start <= p < end]}
            for group in range(self._survey.groups):
                own = [key for key in rows if key[0] == group]
                near = self._seen(own)
                points = [pixel_at((path, 0, 0), p) for p in near if p != self._survey.first]
                bands = {point[1] for point in points if point}
                for start, end, run in cuts if own else []:
                    position, worth = start + int(along * (end - start)), 0
                    if not [p for p in seen if start <= p < end]:
                        worth = _PIECE if run in runs else _RUN
                    for edge, gap in ((start, start - 1), (end - 1, end)):
                        if gap >= 0 and not pixel_at((path, 0, 0), gap) and edge not in seen:
                            position, worth = edge, _EDGE
                    apart = min([abs(position - p) for p in (seen if worth else near)] or [0])
                    point = path[position]
                    worth += _BAND if point and point[1] not in bands else 0
                    score = worth, apart, -len(near)
                    if score > best[0]:
                        free = [key for key in own if position not in self._answers.row(key)]
                        best = (score, (free[turn % len(free)], position)) if free else best
        return best[0][0], best[1]

    def _seen(self, rows: "list[Key]") -> "set[int]":
        """Return the positions at which any of some rows is known to light."""
        return {p for key in rows for p, point in self._answers.row(key).items() if point}
