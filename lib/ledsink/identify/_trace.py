"""Follows one row from end to end.

Each stretch is guessed to be a shifted or mirrored copy of an earlier one. The guess is checked at
its far end, and cut back by bisection. Two kinds of structure save answers:

- Blocks. If the first run is short and divides the width, one answer places a run like it.
- Gaps. A line that resumes after unconnected outputs shows their number by how far it lags.
"""

from . import _gaps
from ._answers import MOST_DEAD, Stale
from ._survey import beyond

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Path, Point
    from ._answers import Answers, Key
    from ._guess import Guess

_LONGEST_BLOCK = 16  # one chip
_FLIPS = ((1, 1), (-1, 1), (1, -1), (-1, -1))


def _run(path: "Path", start: int) -> int:
    """Return the length of the level run of pixels that starts at an index."""
    first = path[start]
    if not first:
        return 0
    step = -1 if path[start + 1 : start + 2] == [(first[0] - 1, first[1])] else 1
    length = 1
    while start + length < len(path):
        if path[start + length] != (first[0] + step * length, first[1]):
            break
        length += 1
    return length


class Tracer:
    def __init__(self, answers: "Answers", guess: "Guess", key: "Key", twins: "list[Key]") -> None:
        """twins: where to look, if an output is dark that should not be."""
        self._answers, self._guess, self._key, self._twins = answers, guess, key, twins
        self._known = answers.row(key)
        self._path: Path = []
        self._starts: list[int] = []  # of the stretches
        self._block = 0  # the pixels in a block, if there are blocks
        self._gap = 0  # the length of the last gap
        self._lags = False  # whether a line has shown signs of a gap in it

    def trace(self, share: int) -> "Path":
        """Return the pixel or None at each position. share: how many pixels to expect."""
        answers, key, path, room = self._answers, self._key, self._path, share
        while True:
            at = len(path)
            lit = self._lags and self._resumed()
            if not lit and not answers.see(key, at):
                lit = self._lags and self._resumed()
                if not lit and room > 0 and answers.revive(key, at, self._twins):
                    continue
                lit = lit or self._resumed() or self._after_gap(room > 0)
                if not lit:
                    return path
            if lit:
                path += [None] * (lit - at)
                self._gap = lit - at
            if self._guess.uses(self._known[len(path)]):
                raise Stale
            more = self._stretch(room if room > 0 else share)
            self._starts.append(len(path))
            path += more
            room -= self._guess.use(more, 0, 0)

    def _resumed(self) -> int:
        """Return where the path's last line goes on after a gap, or 0 if it is not seen to."""
        known, last, step = self._known, len(self._path) - 1, _gaps.heading(self._path)
        while step and last in known:
            late = _gaps.lag(known, last, step)
            if not late or not late[1]:
                break
            lit = last + 1 + late[1]
            if late[0] == 1 and [p for p in range(last + 1, lit) if p in known]:
                self._lags = True
                return lit
            if lit in known or known.get(last + 1, True):
                break
            self._answers.see(self._key, lit)
        return 0

    def _after_gap(self, expected: bool) -> "int | None":
        """Return the first lit position after the dark one that ends the path."""
        known, at = self._known, len(self._path)
        tries = [at + self._gap] + beyond(at)[:4] if expected else []
        while not [p for p in known if p > at and known[p]]:
            if not tries:
                return None
            self._answers.see(self._key, tries.pop(0))
        guessed = False
        while True:
            lit = min(p for p in known if p > at and known[p])
            dark = max(p for p in known if p < lit)
            if lit == dark + 1:
                return lit
            point = known[lit]
            assert point
            margin = min(point[0], self._answers.width - 1 - point[0])
            if dark < lit - margin < lit:  # lines start at the panel's side
                probe = lit - margin
            elif not margin or not guessed and (lit % 8 == 0 or lit == at + self._gap):
                probe = lit - 1
            else:
                probe = (dark + lit) // 2
            self._answers.see(self._key, probe)
            guessed = True

    def _stretch(self, room: int) -> "Path":
        """Return the next stretch of the path, with both of its ends confirmed."""
        known, at, path = self._known, len(self._path), self._path
        if self._starts and not self._block:
            size = _run(path, self._starts[0])
            ended = self._starts[0] + size < at or _run(path[-2:] + [known[at]], 0) < 3
            if ended and 1 < size <= _LONGEST_BLOCK and self._answers.width % size == 0:
                self._block = size
        failed = False
        while True:
            more = self._best_copy(room)
            end = at + len(more)
            good = max(position for position in known if position < end)
            blocks = [at + i for i in self._blocks(more)]
            whole = blocks and blocks[-1] + self._block == end
            if whole and self._block <= MOST_DEAD + 1 and not (path + more)[blocks[-1] - 1]:
                whole = False  # dead LEDs after a gap can make a block's last pixel seem its first
            if good >= (blocks[-1] if whole else end - 1):
                return more
            failed = failed or end in known
            blocks = [position for position in blocks if position > good]
            step = _gaps.heading(more[-2:]) if _run(more, good - at) == end - good else 0
            late = _gaps.lag(known, good, step) if step else None
            dark = not known.get(end, True)
            # A chain that visits other bands lags too, but by as much as it advances.
            self._lags |= bool(late and 0 < 2 * late[1] <= late[0])
            if step and (dark or self._lags and late):
                probe = _gaps.probe(known, good, step, end - good)
            elif not failed:
                probe = blocks[-1] if whole else end - 1
            elif blocks:
                probe = blocks[len(blocks) // 2]
            else:  # chains turn at round positions
                origin, last = self._starts[0], end if end in known else end - 1
                probe = max(range(good + 1, last + 1), key=lambda p: p - origin & origin - p)
                probe = min(probe, end - 1)
            if not self._answers.see(self._key, probe) and not (dark or self._lags and late):
                self._answers.revive(self._key, probe, self._twins)
            failed = failed or probe >= end or known[probe] != more[probe - at]

    def _blocks(self, more: "Path") -> "list[int]":
        """Return the indices of the blocks with which a stretch starts."""
        size, found, i = self._block, [], 0
        while size and i + size <= len(more):
            first, last = more[i], more[i + size - 1]
            if not first:
                i += 1
                continue
            if not last or min(first[0], last[0]) % size or _run(more[i : i + size], 0) < size:
                break
            found.append(i)
            i += size
        return found

    def _best_copy(self, room: int) -> "Path":
        """Return the copy that explains the most answers; then one in blocks; then the longest."""
        known, at = self._known, len(self._path)
        best: Path = [known[at]]
        most = 0, False, False, 0
        line = self._line(room)
        if line:
            best = line
            most = sum(1 for p in known if at <= p < at + len(line)), True, False, 0
        for start in self._starts[:2] + self._starts[2:][-4:]:
            for flip in _FLIPS:
                more = self._copy(start, flip, room)
                inside = [position - at for position in known if 0 <= position - at < len(more)]
                blocks = self._blocks(more)
                if blocks:  # leave out a last part of a block, if no answer speaks for it
                    whole = blocks[-1] + self._block
                    if max(inside) < whole > len(more) - self._block:
                        more = more[:whole]
                score = len(inside), False, bool(blocks), len(more)
                if score > most:
                    most, best = score, more
        return best

    def _line(self, room: int) -> "Path":
        """Return the rest of the path's last line, if the stretch takes that up after a gap."""
        known, at, ended = self._known, len(self._path), len(self._path) - self._gap
        step, last, here = (
            _gaps.heading(self._path[:ended]),
            self._path[ended - 1 : ended],
            known[at],
        )
        more: Path = []
        if step and here and not self._path[-1] and last == [(here[0] - step, here[1])]:
            for i in range(room):
                point = here[0] + step * i, here[1]
                if known[at + i] != point if at + i in known else not self._guess.free(point):
                    break
                more.append(point)
        return more

    def _copy(self, start: int, flip: "Point", room: int) -> "Path":
        """Continue the path with a copy of itself from `start`, for as long as that fits."""
        path, known = self._path, self._known
        here, there = known[len(path)], path[start]
        assert here and there  # each stretch starts at a pixel
        dx, dy = here[0] - flip[0] * there[0], here[1] - flip[1] * there[1]
        more: Path = []
        taken = set()
        while room:
            i, position = start + len(more), len(path) + len(more)
            point = path[i] if i < len(path) else more[i - len(path)]
            point = point and (dx + flip[0] * point[0], dy + flip[1] * point[1])
            if position in known:
                if known[position] != point:
                    break
            elif point and not self._guess.free(point):
                break
            if point in taken:
                break
            more.append(point)
            if point:
                taken.add(point)
                room -= 1
        while not more[-1]:
            more.pop()
        return more
