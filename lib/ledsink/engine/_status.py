"""The status of an HX5042 panel's chips: their gains, and the clocks that carry it to them."""

from ..datasheet._limits import check_gain, check_power_up
from ..datasheet.gain import code_for, gain_of
from ..hx5042 import HX5042

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Sequence
    from . import Spec

SETUP_ONLY = True


class Status:
    """gains: those that the chips will have, for red, green and blue."""

    def __init__(self, spec: "Spec") -> None:
        """Refuse a panel or a gain that the chips cannot serve."""
        if spec.outputs % 16:
            raise ValueError(
                "HX5042 chains come in sixteens. Give the layout the chips' full clocks=."
            )
        gain = 1 if spec.gain is None else spec.gain
        each: tuple[float, ...] = tuple(gain) if isinstance(gain, (tuple, list)) else (gain,) * 3  # type: ignore[assignment]
        if len(each) != 3 or spec.wires.interleaved % 16 and min(each) != max(each):
            raise ValueError(
                f"gain={gain!r} does not fit. Use one number, or (red, green, blue) where each "
                "colour has chips of its own."
            )
        self._spec, self._codes = spec, dict(zip("RGB", [code_for(one) for one in each]))
        self.gains = [gain_of(self._codes[colour]) for colour in "RGB"]
        highest = gain_of(max([self._codes[colour] for colour in spec.wires.order]))
        check_power_up(HX5042.sheet, spec.rext, spec.vdd, highest)
        check_gain(HX5042.sheet, spec.rext, spec.vdd, highest)

    def clocks(self, bits: "Sequence[int]", base: int, width: int) -> bytes:
        """Return a word for each chip, the farthest first. The arguments are those of Planes."""
        order, run = self._spec.wires.order, self._spec.wires.interleaved
        clocks = []
        for first in range(0, self._spec.outputs, 16):
            turns = [first // run if run else line for line in range(len(bits))]
            words = [
                HX5042._PANEL_STATUS | self._codes[order[turn % len(order)]] << 4 for turn in turns
            ]
            for place in range(15, -1, -1):
                lines = sum([(word >> place & 1) << bit for word, bit in zip(words, bits)])
                clocks.append((base ^ lines).to_bytes(width, "little"))
        return b"".join(clocks)
