"""Looks for the pixels that a guess has left over. Some dark answer has misled it."""

from ._answers import MOST_DEAD
from ._guess import pixel_at
from ._survey import beyond

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Path, Point
    from ._answers import Answers, Key, Output
    from ._guess import Guess
    from ._survey import Survey


def search(answers: "Answers", survey: "Survey", guess: "Guess") -> bool:
    """Doubt the dark answers, the likeliest to be wrong first. Say whether anything turned up."""
    many = guess.missing > MOST_DEAD * len(guess.lines)  # too many for dead LEDs beside a gap
    edges = [(key, p) for key, path in guess.traced for p in _edges(path)]
    edges.sort(key=lambda edge: edge[1] not in answers.row(edge[0]))
    for doubt in range(1, MOST_DEAD + 1):
        if many and survey.count(doubt + 1):
            return True
        for key, position in edges:
            if position not in answers.row(key):
                if answers.see(key, position):
                    return True
            elif answers.revive(key, position, survey.others(key)[:doubt]):
                return True
        if doubt == (1 if many else MOST_DEAD):
            for key, path in guess.traced:
                gaps = [p for p in range(len(path)) if not path[p]]
                gaps.sort(key=lambda p: -(p & -p))  # round positions first, to spread the tries
                for position in gaps + beyond(len(path)):
                    if position not in answers.row(key) and answers.see(key, position):
                        return True
    if survey.count(MOST_DEAD + 1):
        return True
    for key, (path, _, _) in zip(guess.keys, guess.lines):  # a copy may have more than its model
        for position in _edges(path) if guess.missing <= MOST_DEAD else [len(path)]:
            if position not in answers.row(key) and answers.see(key, position):
                return True
    return guess.missing <= MOST_DEAD and _place_dead(answers, guess)


def _edges(path: "Path") -> "list[int]":
    """Return the positions without a pixel that lie next to one with a pixel."""
    line = path, 0, 0
    dark = [p for p in range(len(path) + 1) if not pixel_at(line, p)]
    return [p for p in dark if pixel_at(line, p - 1) or pixel_at(line, p + 1)]


def _place_dead(answers: "Answers", guess: "Guess") -> bool:
    """Place a dead LED that no other row can vouch for, if only one output can be its own."""
    places: dict[Point, set[Output]] = {}
    for key, path in guess.traced:
        for edge in _edges(path):
            for way in (1, -1):
                for position, pixel in _continued(guess, key, edge, way):
                    places.setdefault(pixel, set()).add((key, position))
    if not places and guess.missing == 1:  # whole chips may leave just one output for it
        clocks = max(len(line[0]) for line in guess.lines) + 15 & -16
        y, x = divmod(bytes(guess.used).find(b"\0"), guess.width)
        places[x, y] = {
            (key, position)
            for key, line in zip(guess.keys, guess.lines)
            for position in range(clocks)
            if not pixel_at(line, position)
        }
    for pixel, outputs in places.items():
        if len(outputs) == 1:
            key, position = outputs.pop()
            if not answers.see(key, position) and answers.infer(key, position, pixel):
                return True
    return False


def _continued(guess: "Guess", key: "Key", edge: int, way: int) -> "list[tuple[int, Point]]":
    """Return the left-over pixels that a run would reach if it went on into a gap."""
    line, found = guess.line(key), []
    before, last = pixel_at(line, edge - 2 * way), pixel_at(line, edge - way)
    position = edge
    while before and last and position >= 0 and not pixel_at(line, position):
        before, last = last, (2 * last[0] - before[0], 2 * last[1] - before[1])
        if not guess.free(last):
            break
        found.append((position, last))
        position += way
    return found
