"""The values of on/off chips."""

from . import Values, reverse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Ints

_BYTES = (bytes, bytearray)  # what can be checked with no allocation


class Bits(Values):
    """`wire` holds them as they are sent: a big-endian number, whose bit n is output n."""

    top = 1

    def __init__(self, chips: int) -> None:
        self.size, self._bytes, self.wire = 16 * chips, 2 * chips, bytearray(2 * chips)

    def checked(self, value: int) -> int:
        if value not in (0, 1):
            raise ValueError(
                f"value={value!r} is not valid. Use True or False. For grey levels, drive the "
                + f"chips as a Panel, with order='R' and Layout({self.size}, 1, scan=1)."
            )
        return int(value)

    def load(self, data: "Bytes | Ints") -> None:
        if data.__class__ not in _BYTES or len(data) != self._bytes:
            data = self._as_bytes(data)
        reverse(self.wire, data, self._bytes)  # type: ignore[arg-type]

    def _as_bytes(self, data: "Bytes | Ints") -> bytes:
        cure = f"Pass {self._bytes} bytes, or assign a value for each output to chain[:]."
        try:
            found = bytes(memoryview(data))
        except TypeError:
            found = None
        if found is None or isinstance(data, str) or len(found) != len(data):
            raise TypeError(f"this {type(data).__name__} does not hold bytes. {cure}")
        if len(found) != self._bytes:
            raise ValueError(f"got {len(found)} bytes for {self.size} outputs. {cure}")
        return found

    def _get(self, place: int) -> bool:
        return bool(self.wire[-1 - place // 8] >> place % 8 & 1)

    def _put(self, place: int, value: int) -> None:
        at = -1 - place // 8
        self.wire[at] = self.wire[at] & ~(1 << place % 8) | value << place % 8

    # These two take every eighth output at once, as the low bits of a long number's bytes.

    def _all(self) -> "list[int]":
        length, number = self._bytes, int.from_bytes(self.wire, "big")
        ones = int.from_bytes(b"\1" * length, "big")
        lanes = [(number >> bit & ones).to_bytes(length, "little") for bit in range(8)]
        return list(map(bool, b"".join(map(bytes, zip(*lanes)))))

    def _put_run(self, start: int, values: "Ints") -> None:
        bits, new = list(values), 0
        for bit in range(8):
            new |= int.from_bytes(bytes(bits[bit::8]), "little") << bit
        number = int.from_bytes(self.wire, "big")
        old = number >> start & (1 << len(bits)) - 1
        self.wire[:] = (number ^ (old ^ new) << start).to_bytes(self._bytes, "big")

    def fill(self, value: int) -> None:
        self.wire[:] = (b"\xff" if value else b"\0") * self._bytes
