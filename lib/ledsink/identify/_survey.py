"""Finds an output that lights, and counts the groups and addresses."""

from . import _faults
from ._answers import MOST_DEAD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..panel._wiring import Wiring
    from ._answers import Answers, Key

# How far to look for the end of unconnected outputs: at round positions first.
_STEPS = (8, 16, 24, 32, 4, 12, 2, 6, 10, 14, 1, 3, 5, 7, 9, 11, 13, 15, 48, 64, 96, 128, 256)


def beyond(dark: int) -> "list[int]":
    """Return where to look for light after a dark position, the likeliest first."""
    return [dark + step - (0 if step % 8 else dark % 8) for step in _STEPS]


class Survey:
    def __init__(self, answers: "Answers", wiring: "Wiring | None") -> None:
        self._answers = answers
        self.groups = self.scan = 0
        for position in [0] + beyond(0):
            if answers.see((0, 0), position):
                self.first = position  # rows are compared here
                self.count(1)
                return
        for key in ((1, 0), (0, 1)):
            for position in (0, 16, 32):
                if answers.see(key, position):
                    raise ValueError(_faults.first_row_dark(key, wiring))
        raise ValueError(_faults.nothing_lit(wiring))

    def count(self, tries: int) -> bool:
        """Count, taking a row for absent once so many outputs are dark. Say if the counts grew."""
        before = self.groups, self.scan
        again = max(tries, 2)  # for a row that is more likely there than not
        self.groups = 1
        while self.lights((self.groups, 0), again if self.groups == 1 else tries):
            self.groups += 1
        # A panel ignores an address line that it lacks, and lights nothing past its last row.
        high = 1
        while high < 32 and self.lights((0, high), again):
            high *= 2
        low, height = high // 2, self._answers.height  # low is a row; high is none
        while high - low > 1:
            scans = [scan for scan in range(low + 1, high + 1) if height % scan == 0]
            probe = max(scans[-1] - 1, low + 1) if scans else (low + high) // 2
            if self.lights((0, probe), tries if probe in scans else again):
                low = probe
            else:
                high = probe
        self.scan = high
        return (self.groups, self.scan) != before

    def lights(self, key: "Key", tries: int) -> bool:
        """Say whether a row lights, trying so many of the positions where the first row does."""
        answers = self._answers
        row, model = answers.row(key), answers.row((0, 0))
        while not any(row.values()):
            if len(row) >= tries or key in answers.echoes:
                return False
            spots = [p for p in model if model[p] and p not in row]
            near = [p for p in range(self.first, self.first + MOST_DEAD + 2) if p not in model]
            if spots:  # dead LEDs come in clusters, so a second try is far from the first
                answers.see(key, max(spots) if row else self.first, key[0] == 0)
            elif near:
                answers.see((0, 0), near[0])
            else:
                return False
        return True

    def others(self, key: "Key") -> "list[Key]":
        """Return the other rows: first those on the same chips, from a distant one on."""
        groups = [(key[0] + i) % self.groups for i in range(self.groups)]
        addresses = [(key[1] + self.scan // 2 + i) % self.scan for i in range(self.scan)]
        return [(g, a) for g in groups for a in addresses if (g, a) != key]
