"""Looks for the pixels that a guess has left over. Some dark answer has misled it."""

from ._answers import MOST_DEAD
from ._guess import pixel_at
from ._survey import beyond

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Path, Point
    from ._answers import Answers, Key
    from ._guess import Guess
    from ._survey import Survey

_MOST_UNSEEN = 32  # outputs of a row that are worth asking for one by one, before giving up


def search(answers: "Answers", survey: "Survey", guess: "Guess") -> bool:
    """Doubt the dark answers, the likeliest to be wrong first. Say whether anything turned up."""
    many = guess.missing > MOST_DEAD * len(guess.lines)  # more than dead LEDs beside a gap explain
    edges = [(key, p) for key, path in guess.traced for p in _edges(path)]
    edges.sort(key=lambda edge: edge[1] not in answers.row(edge[0]))
    for doubt in range(1, MOST_DEAD + 1):
        if many and survey.count(doubt + 1):
            return True
        for key, position in edges:
            if _lights(answers, key, [position]):
                return True
            first = [] if key == (0, 0) else [(0, 0)]  # the row of which most is known
            if answers.revive(key, position, first + survey.others(key)[:doubt]):
                return True
        for key, path in guess.traced if many and doubt == 1 else []:
            if _lights(answers, key, _unlit(path)):
                return True
    if survey.count(MOST_DEAD + 1) or not many and _short_runs(answers, survey, guess):
        return True
    for key, line in zip(guess.keys, guess.lines):  # a copy may be longer than its model
        if guess.missing % len(guess.lines) and _lights(answers, key, [len(line[0])]):
            return True
    return False


def _short_runs(answers: "Answers", survey: "Survey", guess: "Guess") -> bool:
    """Look for a few pixels that lie between gaps: sound ones, and then dead ones."""
    for key, path in guess.traced:
        if _lights(answers, key, _unlit(path) + [len(path) + i for i in range(17)]):
            return True
    if guess.missing <= MOST_DEAD:
        if _misplaced(answers, guess) or _place_dead(answers, guess):
            return True
    for key, path in guess.traced:
        for position in _unlit(path):
            if answers.revive(key, position, survey.others(key)[: MOST_DEAD - 1]):
                return True
    return False


def _misplaced(answers: "Answers", guess: "Guess") -> bool:
    """Ask for the outputs never seen in a short row. A dead LED may have bent its whole pattern."""
    for key, path in guess.traced:
        unseen = [p for p in range(len(path)) if p not in answers.row(key)]
        for position in unseen if len(unseen) <= _MOST_UNSEEN else []:
            if answers.see(key, position) != path[position]:
                return True
    return False


def _lights(answers: "Answers", key: "Key", positions: "list[int]") -> bool:
    """Ask for the positions that are new, until one lights."""
    for position in positions:
        if position not in answers.row(key) and answers.see(key, position):
            return True
    return False


def _edges(path: "Path") -> "list[int]":
    """Return the positions without a pixel that lie next to one with a pixel."""
    line = path, 0, 0
    dark = [p for p in range(len(path) + 1) if not pixel_at(line, p)]
    return [p for p in dark if pixel_at(line, p - 1) or pixel_at(line, p + 1)]


def _unlit(path: "Path") -> "list[int]":
    """Return the positions in a path's gaps, round ones first, and some past its end."""
    gaps = [p for p in range(len(path)) if not path[p]]
    chip_end = len(path) | 15  # where a short last run is likeliest to be
    return sorted(gaps, key=lambda p: -(p & -p)) + beyond(len(path)) + [chip_end, chip_end + 16]


def _place_dead(answers: "Answers", guess: "Guess") -> bool:
    """Place a dead LED that no other row can vouch for, if its own row leaves no doubt."""
    for key, path in guess.traced:
        for position, pixel in _in_runs(path) + _in_repeats(path, guess) + _last(guess, key):
            if guess.free(pixel) and not answers.see(key, position):
                if answers.infer(key, position, pixel):
                    return True
    return False


def _in_runs(path: "Path") -> "list[tuple[int, Point]]":
    """Return the first position and pixel of each hole that a level run passes straight over."""
    lit = [(p, point) for p, point in enumerate(path) if point]
    return [
        (p + 1, (a[0] + (b[0] - a[0]) // (q - p), a[1]))
        for (p, a), (q, b) in zip(lit, lit[1:])
        if a[1] == b[1] and 1 < q - p == abs(b[0] - a[0])
    ]


def _in_repeats(path: "Path", guess: "Guess") -> "list[tuple[int, Point]]":
    """Return the left-over pixels, with their positions, by which a path would repeat exactly."""
    line = path, 0, 0
    for period in range(1, (len(path) + MOST_DEAD) // 2 + 1):
        pairs = [(p, a, b) for p, (a, b) in enumerate(zip(path, path[period:]))]
        steps = {(b[0] - a[0], b[1] - a[1]) for _, a, b in pairs if a and b}
        if len(steps) != 1:
            continue
        dx, dy = steps.pop()
        found = [(p + period, (a[0] + dx, a[1] + dy)) for p, a, b in pairs if a and not b]
        found += [(p, (b[0] - dx, b[1] - dy)) for p, a, b in pairs if b and not a]
        if all(guess.free(pixel) for _, pixel in found):
            for position in range(len(path), len(path) + period):  # or the last LED is the one
                point = pixel_at(line, position - period)
                found += [(position, (point[0] + dx, point[1] + dy))] if point else []
            return found
    return []


def _last(guess: "Guess", key: "Key") -> "list[tuple[int, Point]]":
    """Return the last pixel, with its position, if the rows have no output to spare."""
    longest = max(len(line[0]) for line in guess.lines)
    clocks, uneven = divmod(len(guess.used), len(guess.lines))
    if guess.missing != 1 or uneven or clocks not in (longest, longest + 15 & -16):
        return []
    y, x = divmod(bytes(guess.used).find(b"\0"), guess.width)
    return [(p, (x, y)) for p in range(clocks) if not pixel_at(guess.line(key), p)]
