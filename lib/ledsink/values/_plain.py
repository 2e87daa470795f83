"""A chain's values to wire order, on any runtime: the specification of the other kernels."""

from struct import pack_into

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._types import Bytes, Ints


def reverse(target: bytearray, source: "Bytes", size: int) -> None:
    """Copy so many bytes, last first."""
    target[:size] = bytes(reversed(source))


def pack(frame: bytearray, levels: "Ints", factors: "Ints", scale: int) -> None:
    """Write an HX5042 frame: OUT15 of each chip, farthest first and big-endian; then OUT14...

    Each level is multiplied by its factor, if there are any, and by scale. For both, 65535 is 1.
    """
    words, chips = list(levels), len(levels) // 16
    if factors:
        words = [(word * factor + 32767) // 65535 for word, factor in zip(words, factors)]
    if scale < 65535:
        words = [(word * scale + 32767) // 65535 for word in words]
    for turn in range(16):
        pack_into(f">{chips}H", frame, 2 * chips * turn, *words[-1 - turn :: -16])
