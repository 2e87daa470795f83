"""A guess at every row. Each is a shifted copy of an earlier one if it can be, or else traced."""

from ._answers import MOST_DEAD, Stale
from ._trace import Tracer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Path, Point
    from ..layout._literal import Row
    from ._answers import Answers, Key
    from ._survey import Survey


def pixel_at(line: "Row", position: int) -> "Point | None":
    """A line is (path, dx, dy), and a path holds the pixel or None for each position."""
    path, dx, dy = line
    point = path[position] if 0 <= position < len(path) else None
    return point and (point[0] + dx, point[1] + dy)


class Guess:
    def __init__(self, answers: "Answers", survey: "Survey") -> None:
        self._answers, self._survey = answers, survey
        self.width, self.height = answers.width, answers.height
        self.keys = [(g, a) for g in range(survey.groups) for a in range(survey.scan)]
        self.lines: list[Row] = []  # one for each key
        self.traced: list[tuple[Key, Path]] = []  # the rows that are no copies
        self.missing = self.width * self.height  # pixels that no line holds
        self.used = bytearray(self.missing)  # 1 for each of the others, in reading order

    def make(self) -> None:
        answers, survey = self._answers, self._survey
        share = -(-self.missing // len(self.keys))
        for key in self.keys:
            asked = answers.asked
            line = self._copy(key) if self.lines else None
            if line:
                self.use(*line)
            else:
                if self.lines:
                    self._doubt_first_row(key)
                twins = survey.others(key)[: min(1, survey.scan - 1)]
                line = Tracer(answers, self, key, twins).trace(share), 0, 0
                self.traced.append((key, line[0]))
            self.lines.append(line)
            if answers.asked > asked and self._contradicted():
                raise Stale

    def line(self, key: "Key") -> "Row":
        return self.lines[key[0] * self._survey.scan + key[1]]

    def uses(self, point: "Point | None") -> bool:
        return bool(point and self.used[point[1] * self.width + point[0]])

    def free(self, point: "Point") -> bool:
        """Say whether a pixel is on the panel, and in no answer and no line so far."""
        x, y = point
        inside = 0 <= x < self.width and 0 <= y < self.height
        return inside and not self.used[y * self.width + x] and point not in self._answers.owners

    def use(self, path: "Path", dx: int, dy: int) -> int:
        """Mark a path's pixels as taken, and return their number."""
        before = self.missing
        for point in path:
            if point:
                self.used[(point[1] + dy) * self.width + point[0] + dx] = 1
                self.missing -= 1
        return before - self.missing

    def dead(self) -> "list[tuple[Key, int, Point]]":
        """Return the outputs that stayed dark although the guess gives them a pixel."""
        found = []
        for key, line in zip(self.keys, self.lines):
            for position, seen in self._answers.row(key).items():
                pixel = pixel_at(line, position)
                if pixel and (not seen or seen in self._answers.inferred):
                    found.append((key, position, pixel))
        return found

    def _contradicted(self) -> bool:
        """Say whether an answer disagrees with a line that was guessed before it came."""
        done = self.keys[: len(self.lines)]
        for point, (key, position) in self._answers.owners.items():
            if pixel_at(self.line(key), position) != point if key in done else self.uses(point):
                return True
        return False

    def _doubt_first_row(self, key: "Key") -> None:
        """A row that seems to be no copy may only show a fault in the row that it copies."""
        answers, model = self._answers, (key[0] if key[1] else 0, 0)
        lit = [position for position, point in answers.row(key).items() if point]
        for position in sorted(lit)[: 2 * MOST_DEAD]:
            guessed = pixel_at(self.line(model), position)
            if position not in answers.row(model) and answers.see(model, position) != guessed:
                raise Stale
            if not answers.see(model, position) and answers.revive(model, position, [key]):
                raise Stale
        clash = self._clash(key, model, min(lit)) if lit else None
        if clash is not None and answers.see(model, clash) != pixel_at(self.line(model), clash):
            raise Stale

    def _clash(self, key: "Key", model: "Key", lit: int) -> "int | None":
        """Return a position, only guessed in the model, at which a copy would find no pixel."""
        row, known, line = self._answers.row(key), self._answers.row(model), self.line(model)
        here, there = row[lit], pixel_at(line, lit)
        if here and there:
            copy = line[0], line[1] + here[0] - there[0], line[2] + here[1] - there[1]
            for position in range(len(line[0])):
                point = pixel_at(copy, position)
                if point and position not in known and position not in row and not self.free(point):
                    return position
        return None

    def _copy(self, key: "Key") -> "Row | None":
        """Return a row as a shifted copy of an earlier one, if that fits."""
        (group, address), first = key, self._survey.first
        low = address & -address
        if address and (group or low != address):  # it lies where the rows before it point
            path, dx, dy = self.line((group, address - low))
            step, origin = pixel_at(self.lines[low], first), pixel_at(self.lines[0], first)
            if step and origin:
                line = path, dx + step[0] - origin[0], dy + step[1] - origin[1]
                if self._fits(key, line):
                    return line
        self._survey.lights(key, MOST_DEAD + 1)
        lit = [answer for answer in self._answers.row(key).items() if answer[1]]
        for _, path in self.traced[::-1] if lit else []:
            position, seen = lit[0]
            point = pixel_at((path, 0, 0), position)
            if seen and point:
                line = path, seen[0] - point[0], seen[1] - point[1]
                if self._fits(key, line):
                    return line
        return None

    def _fits(self, key: "Key", line: "Row") -> bool:
        """Say whether a line agrees with the answers, but for a few that may be dead LEDs."""
        known, dead = self._answers.row(key), 0
        for position in range(max([len(line[0])] + [p + 1 for p in known])):
            point, seen = pixel_at(line, position), known.get(position)
            if seen:
                if seen != point or self.uses(seen):
                    return False
            elif point:
                dead += position in known
                if dead > MOST_DEAD or not self.free(point):
                    return False
        return True
