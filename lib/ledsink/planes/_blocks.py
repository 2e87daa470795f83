"""Finds the rectangles in a mapping of slots to places, so that ulab can copy each in one call.

A block is (rows, columns, slots, places). Its slots and its places are each a grid: (the first, the
step to the next row, the step to the next column).
"""

from ._picks import tidy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._contract import Block

SETUP_ONLY = True

_TRIES = 4  # how far apart, in runs, the rows of a block are looked for


def _runs(places: memoryview, none: int, most: int) -> "dict[int, int] | None":
    """Return the length of each evenly stepped run, by its first slot.

    An HX5042 panel has hundreds of runs, and a Pico no room for a tuple each.
    """
    runs, slot, end = {}, 0, len(places)
    while slot < end:
        place, step, length = places[slot], 1, 1
        if place != none:
            if slot + 1 < end and places[slot + 1] != none:
                step = places[slot + 1] - place
            while slot + length < end and none != places[slot + length] == place + length * step:
                length += 1
            runs[slot] = length
            if len(runs) > most:
                return None
        slot += length
    return runs


def _step(places: memoryview, slot: int, length: int) -> int:
    return places[slot + 1] - places[slot] if length > 1 else 1


def _viewable(rows: int, down: int, columns: int, across: int, size: int) -> bool:
    """Say whether a grid can be sliced from a table that lies within `size` items."""
    if abs(down) < abs(across):
        return _viewable(columns, across, rows, down, size)
    return (columns - 1) * abs(across) < abs(down) and rows * abs(down) <= size


def blocks(places: memoryview, none: int, row: int, most: int) -> "list[Block] | None":
    """Cover the slots that have a place, or return None if they lie in more than `most` runs.

    Places lie below `none`, which stands for no place. row: the slots after which a pattern is
    likely to repeat.
    """
    runs, found = _runs(places, none, most), []
    if runs is None:
        return None
    starts = sorted(runs)
    for i, slot in enumerate(starts):
        if slot not in runs:
            continue
        place, length = places[slot], runs[slot]
        step, best = _step(places, slot, length), (1, 0, 0)
        for gap in [row] + [later - slot for later in starts[i + 1 : i + 1 + _TRIES]]:
            if slot + gap not in runs:
                continue
            rows, down = 1, places[slot + gap] - place
            while (
                runs.get(slot + rows * gap) == length
                and places[slot + rows * gap] == place + rows * down
                and _step(places, slot + rows * gap, length) == step
                and (rows + 1) * gap <= len(places)
                and _viewable(rows + 1, down, length, step, none)
            ):
                rows += 1
            if rows > best[0]:
                best = rows, gap, down
        rows, gap, down = best
        for each in range(rows):
            del runs[slot + each * gap]
        tidy()
        found.append((rows, length, (slot, gap, 1), (place, down, step)))
    return found
