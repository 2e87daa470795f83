"""Gaps in mid-line. An answer further along the same line lags by the outputs that it skipped."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Path, Point


def heading(path: "Path") -> int:
    """Return 1 or -1 if a path's last two pixels run right or left, or else 0."""
    before, last = ([None, None] + path[-2:])[-2:]
    if before and last and before[1] == last[1] and abs(last[0] - before[0]) == 1:
        return last[0] - before[0]
    return 0


def lag(known: "dict[int, Point | None]", position: int, step: int) -> "tuple[int, int] | None":
    """Return how many pixels on the next answer lies, and its lag, if it is on the same line."""
    later = [p for p in known if p > position and known[p]]
    here, there = known[position], known[min(later)] if later else None
    if here and there and here[1] == there[1]:
        ahead = (there[0] - here[0]) * step
        if 0 < ahead <= min(later) - position:
            return ahead, min(later) - position - ahead
    return None


def probe(known: "dict[int, Point | None]", good: int, step: int, reach: int) -> int:
    """Return where to ask, when a line breaks off 1 to `reach` pixels after a good position.

    Makers put gaps at round columns, so those are bisected first.
    """
    here, late = known[good], lag(known, good, step)
    assert here
    breaks = list(range(1, reach + 1))
    dark = not known.get(good + reach, True)
    if late and dark:  # that output is in the gap, which is no longer than the lag
        breaks = breaks[-max(late[1], 1) :]
    for size in (8, 4, 2, 1):
        rounds = [n for n in breaks if (here[0] + step * n + (step < 0)) % size == 0]
        if rounds == [1]:  # the line is whole up to here: does it go on?
            position = good + 1 + (late[1] if late else 0)
            if position not in known:
                return position
        elif rounds:
            lone = (
                dark and not late and known.get(max(known)) is None and max(known) == good + reach
            )
            return good + rounds[-1 if lone else len(rounds) // 2] - 1
    return good + 1
