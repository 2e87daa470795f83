"""Row drivers. A word holds the levels of the address pins, the first in bit 0."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Sequence
    from ._wires import Wires

SETUP_ONLY = True

ROW_PULSE_NS = 130  # for a shift register's clock: panels are known to miss pulses of 60 ns


def select(wires: "Wires", scan: int) -> "list[list[int]]":
    """Return, for each row, the words that lead to it from the row before."""
    kind = wires.rows
    words: list[tuple[int, ...]]
    optional = -1  # the line that may be tied off
    if kind == "binary":
        needed = len(bin(scan - 1)) - 2 if scan > 1 else 0
        words = [(row,) for row in range(scan)]
    elif kind == "chain":  # see trailers()
        needed, words = 0, [(0,)] * scan
    elif kind == "lines":
        needed = scan
        words = [(~(1 << row),) for row in range(scan)]
    elif kind == "sm5266":  # A clock, B data, C enable; D and E choose a bank of eight
        if scan > 32 or scan > 8 and scan % 8:
            raise ValueError(f"rows='sm5266' cannot do scan={scan}. Use up to 8, 16, 24 or 32.")
        needed, optional = 3 + (scan > 8) + (scan > 16), 2
        words = []
        for row in range(scan):
            ready = row & 24 | 4 | (0 if row % 8 else 2)
            words.append((ready, ready | 1, row & 24))
    else:  # A clock, B blank, C data
        needed, optional = 3, 1
        words = [(2, 3, 0) if row else (6, 7, 0) for row in range(scan)]
    missing = [line for line in range(needed) if line not in wires.lines]
    if missing and (missing != [optional] or optional >= wires.given):
        raise ValueError(
            f"rows={kind!r} at scan={scan} needs {needed} address lines, and address[{missing[0]}] "
            + "is missing. Add it; only a shift register's blank or enable line can be None."
        )

    def on_pins(word: int) -> int:
        return sum((word >> n & 1 ^ wires.invert_rows) << i for i, n in enumerate(wires.lines))

    return [[on_pins(word) for word in row] for row in words]


def trailers(
    wires: "Wires", bits: "Sequence[int]", bases: "Sequence[int]", width: int
) -> "list[bytes]":
    """Return the clocks that end each row and select it, if the row bits are in the chain.

    The other arguments are those of Planes. Every data line carries the same row bits.
    """
    if wires.rows != "chain":
        return []
    lines, found = sum([1 << bit for bit in bits]), []
    for row, base in enumerate(bases):
        off = (base & (1 << 8 * width) - 1) ^ lines * wires.invert_rows
        outputs = range(wires.row_outputs or len(bases))
        clocks = [off ^ lines * (output == row) for output in reversed(outputs)]
        found.append(b"".join([clock.to_bytes(width, "little") for clock in clocks]))
    return found
