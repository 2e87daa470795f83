"""A chain's values, in one buffer, and their way into wire order. Nothing here is public.

Work on the whole chain is left to the runtime's own functions, or to a kernel.
"""

import sys
from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Callable, Ints, Iterable


def _kernels() -> "tuple[Callable[..., None], Callable[..., None]]":
    """Return the fastest pack() and reverse() that this firmware can load."""
    try:
        if sys.implementation.name == "micropython":
            from ._viper import pack, reverse

            return pack, reverse
        if sys.implementation.name == "circuitpython":
            from ._plain import reverse
            from ._ulab import pack

            return pack, reverse
    except (ImportError, SyntaxError, ValueError):  # it has no ulab, or no viper
        pass
    from ._plain import pack, reverse

    return pack, reverse


pack, reverse = _kernels()


class Values:
    """Takes indices and slices as a list does. What it refuses changes nothing."""

    size: int  # the outputs
    top: int  # an output's highest value

    if TYPE_CHECKING:  # each kind supplies these

        def checked(self, value: int) -> int:
            """Return one output's value as an int, or raise ValueError."""
            ...

        def load(self, data: Bytes | Ints) -> None:
            """Take what a user gave to write(), or raise."""

        def fill(self, value: int) -> None:
            """Give every output a value that has been checked."""

        def _get(self, place: int) -> int: ...

        def _put(self, place: int, value: int) -> None: ...

        def _all(self) -> list[int]: ...

        def _put_run(self, start: int, values: Ints) -> None: ...

    def place(self, index: int) -> int:
        """Return the output that an index names."""
        size = self.size
        if not isinstance(index, int) or not -size <= index < size:
            raise IndexError(f"there is no output {index!r}. Use 0 to {size - 1}, or raise count.")
        return index % size

    def get(self, index: "int | slice") -> "int | list[int]":
        return self._all()[index] if isinstance(index, slice) else self._get(self.place(index))

    def set(self, index: "int | slice", value: "int | Iterable[int]") -> None:
        if not isinstance(index, slice):
            self._put(self.place(index), self.checked(value))  # type: ignore[arg-type]
            return
        places = range(self.size)[index]
        if isinstance(value, (int, bool)):
            value = self.checked(value)
            if len(places) == self.size:
                self.fill(value)
                return
            value = [value] * len(places)
        values = self._all_checked(value if isinstance(value, list) else list(value))
        if len(values) != len(places):
            raise ValueError(f"got {len(values)} values. Give this slice {len(places)}.")
        if places.step == 1:
            self._put_run(places.start, values)
        else:
            for place, each in zip(places, values):
                self._put(place, each)

    def _all_checked(self, values: "list[int]") -> "Ints":
        try:
            if 0 <= min(values) and max(values) <= self.top:
                return array("H", values)
        except (TypeError, ValueError):  # a float, or no values
            pass
        return array("H", [self.checked(each) for each in values])
