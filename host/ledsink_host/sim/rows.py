"""Row drivers: which rows a panel's address lines, or the first outputs of its chain, power."""

from collections.abc import Sequence

KINDS = ("binary", "lines", "sm5368", "tc7558", "sm5266", "chain")


class Rows:
    """Follows the address lines, A first. Shift registers power up holding ones.

    A pin of None is tied to the level that lets the rows work.
    """

    def __init__(self, kind: str, pins: Sequence[int | None], scan: int) -> None:
        if kind not in KINDS:
            raise ValueError(f"rows={kind!r} is not valid. Use one of {KINDS}.")
        self._kind, self._scan = kind, scan
        self._pins = [(i, pin) for i, pin in enumerate(pins) if pin is not None]
        self._tied = 4 if kind == "sm5266" and None in pins[2:3] else 0
        self._lines = 0
        self._fitted = (1 << (scan - 1).bit_length()) - 1  # a panel ignores lines that it lacks
        self.register = 0x55555555
        self._powered: dict[int, tuple[int, ...]] = {}  # by their mask

    def follow(self, levels: int) -> tuple[int, ...]:
        """Take the pins' levels, and return the rows that now have power."""
        lines = self._tied
        for i, pin in self._pins:
            lines |= (levels >> pin & 1) << i
        clocked = lines & ~self._lines & 1
        self._lines = lines
        if self._kind == "chain":
            on = 0  # see select()
        elif self._kind == "binary":
            on = 1 << (lines & self._fitted)
        elif self._kind == "lines":
            on = ~lines
        elif self._kind == "sm5266":  # A clock, B data, C enable, D and E the bank
            if clocked and lines & 4:
                self.register = self.register << 1 & 0xFF | lines >> 1 & 1
            on = (self.register & 0xFF) << (lines & self._fitted & 24)
        else:  # A clock, B blank, C data
            if clocked:
                self.register = self.register << 1 & 0xFFFFFFFF | lines >> 2 & 1
            on = 0 if lines & 2 else self.register
        return self._rows_of(on)

    def select(self, outputs: Sequence[int]) -> tuple[int, ...]:
        """Return the rows that a chain's first outputs power."""
        return self._rows_of(sum(int(level) << row for row, level in enumerate(outputs)))

    def _rows_of(self, on: int) -> tuple[int, ...]:
        if on not in self._powered:
            self._powered[on] = tuple(row for row in range(self._scan) if on >> row & 1)
        return self._powered[on]
