"""Fits a panel to the DMA engine: its clock, its schedule, and the size of each buffer."""

from ..._core import const, warn
from ...planes import Planes
from ...port.micropython.parallel import DESCRIPTOR, LONGEST_HALF, MOST_WORDS, SOURCE_HZ
from .. import CannotServe
from .._rows import ROW_PULSE_NS, select, trailers
from .._schedule import OutOfReach, Schedule
from ._words import ADDRESS_BIT, LE_BIT, OE_BIT, Plan, Timing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Pin, Sequence
    from .. import Spec

SETUP_ONLY = True

# LE falls with the clock, half a period after its last rise, and the chips ask for this long.
_LE_HOLD_NS = const(30)
_LEAST_REST = const(64)


def _ticks(hz: float, ns: int) -> int:
    """Return the periods that last ns or longer."""
    return -(-int(hz) * ns // 1_000_000_000)


class Fit:
    """All that the engine needs for one panel.

    half: ticks in half a clock. lines: (pin, bit, invert) for each bit in use, OE last.
    rows: for each row, the words that lead to it. rest_words: the length of the rest buffer.
    """

    def __init__(self, spec: "Spec", depth: int, swap: int) -> None:
        wires, scan, sheet = spec.wires, spec.layout.scan, spec.chip.sheet
        data = range(len(wires.data))
        address = list(range(ADDRESS_BIT, 16)) + list(range(len(data), 8))
        if len(data) > 8 or len(wires.address) > len(address):
            raise CannotServe(
                "DMA has room for 8 data lines, and 14 with the address lines, but there are "
                + f"{len(data)} and {len(data) + len(wires.address)}. Use engine='cpu'."
            )
        self.half = max(_ticks(SOURCE_HZ, _LE_HOLD_NS), -(-SOURCE_HZ // (2 * spec.clock_hz)))
        if self.half > LONGEST_HALF:
            raise CannotServe(
                f"DMA cannot clock as slowly as frequency={spec.clock_hz}. Use "
                + f"{SOURCE_HZ // (2 * LONGEST_HALF) + 1} or more, or engine='cpu'."
            )
        self.lines: list[tuple[Pin, int, int]] = [
            (pin, bit, 1 - wires.data_on) for pin, bit in zip(wires.data, data)
        ]
        self.lines += [(pin, bit, 0) for pin, bit in zip(wires.address, address)]
        self.lines += (wires.le, LE_BIT, 0), (wires.oe, OE_BIT, 1 - wires.oe_on)
        self.rows = [
            [sum((word >> i & 1) << address[i] for i in range(len(wires.address))) for word in row]
            for row in select(wires, scan)
        ]
        bases = [row[-1] & 255 for row in self.rows]
        self.planes = Planes(
            spec.layout,
            depth,
            spec.gamma,
            wires.order,
            wires.interleaved,
            data,
            bases,
            False,
            2,
            swap,
            trailers=trailers(wires, data, bases, 2),
        )

        hz = SOURCE_HZ / 2 / self.half
        pulse = _ticks(hz, sheet.at(sheet.oe_ns, spec.vdd))
        gap = max(pulse, _ticks(hz, spec.blanking_ns)) + 1 & -2
        self._step = _ticks(hz, ROW_PULSE_NS) + 1 & -2  # words, for each of a row driver's
        steps = self._step * (len(self.rows[0]) - 1)
        self.timing = timing = Timing(self.planes.row // 2, gap, pulse, steps)

        def schedule(wanted: "float | None") -> Schedule:
            # A frame that is played on demand must be long, or the calls would leave it dark.
            return Schedule(depth, hz / scan, timing.slot, pulse, wanted, 0, spec.auto_refresh)

        try:
            self.schedule = schedule(spec.refresh_hz)
        except OutOfReach as error:
            if not error.fastest:
                raise CannotServe("DMA would take over a second a frame. Use the CPU.") from None
            if spec.engine != "auto":
                raise
            self.schedule = schedule(error.fastest)  # the CPU would be slower still
            warn(f"{error} The panel runs at that rate, {self.schedule.duty:.0%} lit.")
        self._size_buffers(scan)

    def _size_buffers(self, scan: int) -> None:
        """A longer buffer takes fewer descriptors, in each of two chains. Spend least on both."""
        timing, passes = self.timing, self.schedule.passes
        plans = [Plan(timing, passes, scan, quarters / 4) for quarters in range(5)]
        slots = [slot for each, _ in plans[-1].passes for slot in each]
        timing.lead = max(pad for _, _, _, pad in slots)
        held = [timing.split(lit, last)[0] or 0 for _, lit, last, _ in slots]
        choices = [max(2, -(-max(held) // parts) + 1 & -2) for parts in range(1, 65)]
        timing.hold = min(
            choices, key=lambda hold: hold + DESCRIPTOR * sum(-(-words // hold) for words in held)
        )
        darkest = sum(rest for _, rest in plans[0].passes)
        self.rest_words = min(MOST_WORDS, max(_LEAST_REST, int((DESCRIPTOR * darkest) ** 0.5) & -2))
        count = 0
        for darker, brighter in zip(plans, plans[1:]):
            # Between two plans, none has more light than the one, nor more rest than the other.
            darker.passes = [(a[0], b[1]) for a, b in zip(brighter.passes, darker.passes)]
            runs = darker.runs(0, 0, 0, self.rest_words)
            count = max(count, sum(len(pieces) // 3 * rows for pieces, rows in runs))
        self.frame_bytes = self.planes.depth * self.planes.stride
        self.chain_bytes = DESCRIPTOR * count
        self.hold_bytes = 2 * scan * timing.hold_words()

    def fill_holds(self, holds: memoryview) -> None:
        timing, size = self.timing, self.hold_bytes // len(self.rows)
        for row, words in enumerate(self.rows):
            dark, steps = words[-1], self.rows[(row + 1) % len(self.rows)][:-1]
            lit = dark | 1 << OE_BIT
            edge = (dark, lit) if self.planes.swap else (lit, dark)
            runs = [
                (dark, timing.lead + timing.gap),
                (lit, timing.hold),
                (edge[0], 1),
                (edge[1], 1),
            ]
            runs += [(dark, timing.gap)] + [(word, self._step) for word in steps]
            holds[row * size : (row + 1) * size] = repeated(runs)


def repeated(runs: "Sequence[tuple[int, int]]") -> bytes:
    """Return words, given as (word, times)."""
    return b"".join(word.to_bytes(2, "little") * times for word, times in runs)
