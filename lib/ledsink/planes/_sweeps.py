"""Cuts the work into sweeps, which need no map of every pixel.

A sweep fills one byte of some outputs, for one address or for a run of them. `places` has, for
each output, a pixel for each of `masks` and then its byte. Those count from the first pixel and the
first byte, which move on with each address. So addresses and modules share their places.
"""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Ints, Iterator
    from . import Planes
    from ._contract import Masks, Sweep

SETUP_ONLY = True

_NO_LINES = ((0, 0, 0),)


def spread(levels: "Ints", plane: int) -> "Ints":
    """Return eight bytes for each level: its bit in each of eight planes, from `plane` up.

    Multiplying them by a data line's mask moves them all to that line.
    """
    nibbles = (level >> plane + half & 15 for level in levels for half in (0, 4))
    return array("I", [nibble * 0x204081 & 0x1010101 for nibble in nibbles])


def _columns(planes: "Planes") -> "Iterator[tuple[int, int, int, int, list[int]]]":
    """Yield (first clock, address, addresses, pixel step, pixels) until all are covered."""
    wall, scan = planes.layout._wall(), planes.layout.scan
    none, regular = wall.width * wall.height, scan > 1 and wall.module.regular()
    for first in range(0, wall.clocks, wall.module.clocks):
        top = wall.column(first, 0)
        steps = {b - a for a, b in zip(top, wall.column(first, 1)) if a != none} if regular else ()
        if len(steps) == 1:
            yield first, 0, scan, min(steps), top
        else:
            for address in range(scan):
                yield first, address, 1, 0, wall.column(first, address)


def _outputs(
    planes: "Planes", first: int, turn: int, pixels: "list[int]", groups: "tuple[int, ...]"
) -> "dict[tuple[int, ...], list[int]]":
    """Return a column's places, sorted by which of some groups have a pixel there."""
    layout, found = planes.layout, {}
    none = layout.width * layout.height
    lines = [pixels[group :: layout.groups] for group in groups]
    lines.append([planes.at(first + clock, turn) for clock in range(len(pixels) // layout.groups)])
    for entry in zip(*lines):
        lit = groups
        if none in entry or not groups:  # leave out each group that has no pixel here
            lit = tuple([group for group, pixel in zip(groups, entry) if pixel != none])
            entry = ([pixel for pixel in entry[:-1] if pixel != none] or [0]) + [entry[-1]]
        found.setdefault(lit, []).extend(entry)
    if first == turn == 0:
        for output in range(planes.spare):
            found.setdefault((), []).extend((0, output * planes.unit))
    return found


def _from_least(entries: "list[int]", size: int) -> "tuple[Ints, int, int]":
    """Return places that count from their least pixel and least byte, and those two."""
    byte = min(entries[size - 1 :: size])
    pixel = min([min(entries[i::size]) for i in range(size - 1)])
    for i in range(len(entries)):
        entries[i] -= pixel if (i + 1) % size else byte
    return array("H", entries), pixel, byte


def cut(planes: "Planes") -> "list[Sweep]":
    sweeps: list[Sweep] = []
    known: list[Ints] = []
    for first, address, count, step, pixels in _columns(planes):
        for turn in range(planes.turns):
            for offset, lanes in enumerate(planes.lanes(turn)):
                lines: dict[int, list[int]] = {}
                for group, colour, bit in lanes:
                    lines.setdefault(group, [0, 0, 0])[colour] = 1 << bit
                groups = tuple(sorted(lines))
                for lit, entries in _outputs(planes, first, turn, pixels, groups).items():
                    masks: tuple[Masks, ...] = tuple(tuple(lines[g]) for g in lit) or _NO_LINES  # type: ignore[assignment]
                    places, pixel, byte = _from_least(entries, 1 + len(masks))
                    if places not in known:
                        known.append(places)
                    places = known[known.index(places)]
                    byte += address * planes.row + offset
                    bases = [base >> 8 * offset & 255 for base in planes.bases[address:][:count]]
                    down, run = step * bool(lit), count if min(bases) == max(bases) else 1
                    for i in range(0, count, run):
                        start = pixel + i * down, down, byte + i * planes.row
                        sweeps.append((places, masks, bases[i]) + start + (run,))
    return sweeps
