"""The values of HX5042 chips, and what dims them."""

from array import array

from .._core import allocate, const, number, whole
from . import Values, pack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Ints, Sequence

_FULL = const(65535)
_CURE = 'Pass an array("H") with a value for each output, or assign to chain[:].'


class Words(Values):
    """`levels` holds them, output 0 first. `wire` is the frame last packed, OUT15's words first."""

    top = _FULL
    brightness: float = 1
    blanked = False
    correction: "tuple[float, ...] | None" = None

    def __init__(self, chips: int) -> None:
        self.size, row = 16 * chips, 2 * chips
        self._frame = allocate(16 * row)[0]
        self.wire = [memoryview(self._frame)[i * row : (i + 1) * row] for i in range(16)]
        self.levels, self._shown = array("H", self._frame), array("H", self._frame)
        self._factors, self._scale = array("H"), _FULL
        self._known = self.levels  # the array last found to be of the right kind

    def checked(self, value: int) -> int:
        return whole("value", value, 0, _FULL)

    def load(self, data: "Bytes | Ints") -> None:
        if data is not self._known:  # a board's arrays have no typecode, and repr() is slow
            if not isinstance(data, array) or repr(data[:0]) != "array('H')":
                raise TypeError(f"this {type(data).__name__} does not hold 16-bit values. {_CURE}")
            self._known = data
        if len(data) != self.size:
            raise ValueError(f"got {len(data)} values for {self.size} outputs. {_CURE}")
        self.levels[:] = self._known

    def _get(self, place: int) -> int:
        return self.levels[place]

    def _put(self, place: int, value: int) -> None:
        self.levels[place] = value

    def _all(self) -> "list[int]":
        return list(self.levels)

    def _put_run(self, start: int, values: "Ints") -> None:
        self.levels[start : start + len(values)] = values

    def fill(self, value: int) -> None:
        self.levels[:] = array("H", bytes(array("H", (value,))) * self.size)

    def dim(self, brightness: float, blanked: bool) -> None:
        self.brightness, self.blanked = number("brightness", brightness, 0, 1), blanked
        self._scale = 0 if blanked else int(_FULL * brightness + 0.5)

    def correct(self, factors: "Sequence[float] | None") -> None:
        if factors is None:
            self.correction, self._factors = None, array("H")
            return
        try:
            factors = tuple(factors)
        except TypeError:
            raise TypeError(
                f"correction={factors!r} is no list. Give a factor for each output."
            ) from None
        if len(factors) != self.size:
            raise ValueError(f"correction has {len(factors)} factors. Give {self.size}.")
        scaled = [int(_FULL * number("correction", each, 0, 1) + 0.5) for each in factors]
        self.correction, self._factors = factors, array("H", scaled)

    def pack(self, new: bool) -> None:
        """Fill `wire`: with the values as they are now, or else with those last shown."""
        if new:
            self._shown[:] = self.levels
        pack(self._frame, self._shown, self._factors, self._scale)
