"""What has been seen, and what a dead LED would have shown."""

from .._core import whole
from . import _faults

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    from .._types import Callable, Point

    Key: TypeAlias = tuple[int, int]  # a row: group, address
    Output: TypeAlias = tuple[Key, int]  # and a position
    Ask: TypeAlias = Callable[[int, int, int], Point | None]

MOST_DEAD = 3


class Stale(Exception):
    """A new answer has undone what the guess in hand was built on."""


class Answers:
    """Asks for each output once at most."""

    def __init__(self, width: int, height: int, ask: "Ask") -> None:
        self.width, self.height, self._ask = width, height, ask
        self.asked = 0
        self.owners: dict[Point, Output] = {}  # the output of each pixel that is known
        self.inferred: list[Point] = []  # those of them that stayed dark
        self.echoes: list[Key] = []  # addresses that lit address 0 again
        self._rows: dict[Key, dict[int, Point | None]] = {}
        self._unconnected: list[Output] = []  # once taken for dead LEDs, wrongly

    def row(self, key: "Key") -> "dict[int, Point | None]":
        """Return what is known of a row, by position. None is a dark output."""
        return self._rows.setdefault(key, {})

    def see(self, key: "Key", position: int, may_echo: bool = False) -> "Point | None":
        """Return an output's pixel. One that may echo address 0, and does, counts as dark."""
        row = self.row(key)
        if position in row:
            return row[position]
        point = self._ask(key[0], key[1], position)
        self.asked += 1
        row[position] = None
        if point is None:
            return None
        x, y = point
        point = whole("x", x, 0, 65535), whole("y", y, 0, 65535)
        if x >= self.width or y >= self.height:
            raise ValueError(_faults.outside(point, self.width, self.height))
        owner = self.owners.get(point)
        if may_echo and owner == ((key[0], 0), position):
            self.echoes.append(key)
            return None
        if owner and point not in self.inferred:
            raise ValueError(_faults.seen_twice(point, owner, (key, position)))
        row[position], self.owners[point] = point, (key, position)
        if owner:  # this LED is not dead after all
            self.inferred.remove(point)
            self._unconnected.append(owner)
            self._rows[owner[0]][owner[1]] = None
            raise Stale
        return point

    def infer(self, key: "Key", position: int, point: "Point") -> bool:
        """Take a dark output for a dead LED at a pixel, if that can be so."""
        inside = 0 <= point[0] < self.width and 0 <= point[1] < self.height
        if not inside or point in self.owners or (key, position) in self._unconnected:
            return False
        self.row(key)[position], self.owners[point] = point, (key, position)
        self.inferred.append(point)
        if len(self.inferred) > MOST_DEAD:
            raise ValueError(_faults.too_many_dead(self.inferred))
        return True

    def revive(self, key: "Key", position: int, others: "list[Key]") -> bool:
        """Say whether a dark output has a dead LED, by looking at its position in other rows.

        An unconnected output is dark in them all. If one lights, and that row is a shifted copy
        of this, the shift gives the dead LED's pixel.
        """
        row = self.row(key)
        for other in others:
            seen = self.see(other, position)
            if not seen:
                continue
            twin = self.row(other)
            lit = sorted((abs(p - position), p) for p in row if row[p])[: MOST_DEAD + 1]
            for near in [p for _, p in lit] + [position + 1 + i for i in range(MOST_DEAD + 1)]:
                if self.see(key, near) and self.see(other, near) and len(_shifts(row, twin)) > 1:
                    break
            shifts = _shifts(row, twin)
            if len(set(shifts)) == 1 and len(shifts) >= min(2, len(_shifts(row, row))):
                return self.infer(key, position, (seen[0] + shifts[0][0], seen[1] + shifts[0][1]))
        return False


def _shifts(row: "dict[int, Point | None]", twin: "dict[int, Point | None]") -> "list[Point]":
    """Return how far one row lies from another, at each position where both are known to light."""
    pairs = [(row[position], twin.get(position)) for position in row]
    return [(a[0] - b[0], a[1] - b[1]) for a, b in pairs if a and b]
