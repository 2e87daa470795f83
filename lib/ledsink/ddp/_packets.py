"""DDP's packets, read where they lie. The protocol is at http://www.3waylabs.com/ddp/."""

from .._core import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..port._contract import Listener

# What take() finds. MORE_BAD is the rest of something that it has called BAD.
NOTHING, PIXELS, OTHER, BAD, MORE_BAD = range(5)
MOST_OFFSET = const(0xFFFFFF)  # a board would allocate for all 32 bits

# Places in the header, which starts with the flags. Senders agree on no use of byte 1, the
# sequence number: it counts packets, or frames, or the packets to all devices.
_TYPE = const(2)
_ID = const(3)
_OFFSET = const(4)  # four bytes, highest first
_LENGTH = const(8)  # two bytes, likewise
_HEADER_SIZE = const(10)
_TIMECODE_SIZE = const(4)

_VERSION = const(0xC0)
_VERSION_1 = const(0x40)
_TIMECODE = const(0x10)
_STORAGE = const(0x08)
_REPLY = const(0x04)
_QUERY = const(0x02)
_PUSH = const(0x01)

# Unstated; RGB as once numbered; RGB with no size, with 8 bits a colour, and with 24 a pixel.
_RGB_TYPES = (0x00, 0x01, 0x08, 0x0B, 0x0D)
_DISPLAY_IDS = (1, 255)  # the default output, and all
_STANDARD_IDS = (1, 255, 246, 250, 251, 254)  # and control, configuration, status, DMX
_LANDMARK = b"\x01\x00"  # the default ID, and an offset's highest byte


def _is_header(data: bytearray, at: int, end: int) -> bool:
    return end - at >= _HEADER_SIZE and data[at] & _VERSION == _VERSION_1 and not data[at + _OFFSET]


class Packets:
    """After take() gives PIXELS, data[start:][:length] belongs at the sender's byte `offset`."""

    def __init__(self, listener: "Listener") -> None:
        self._listener = listener
        self.data = bytearray(listener.size)
        self.start = self.length = self.offset = self.push = 0
        self._at = self._end = 0  # the part of data that has yet to be taken
        self._lost = False  # whether _at is only a guess at a packet's start

    def take(self) -> int:
        """Move on to the next packet, and say what kind it is."""
        data = self.data  # CircuitPython allocates a tuple to assign three names at once
        at, end = self._at, self._end
        if at == end:
            end = self._listener.read(data)
            if end is None:
                return NOTHING
            at = 0
            self._end, self._lost = end, False
        if not _is_header(data, at, end):
            return self._skip(at)
        flags = data[at]
        start = at + _HEADER_SIZE + (_TIMECODE_SIZE if flags & _TIMECODE else 0)
        length = data[at + _LENGTH] << 8 | data[at + _LENGTH + 1]
        if flags & (_QUERY | _REPLY) == _QUERY:  # its length is that of the answer wanted
            length = 0
        stop = start + length
        # Among joined datagrams, the only proof of a length is that a header comes next.
        if stop != end and not (
            self._listener.joins
            and _is_header(data, stop, end)
            and data[stop + _ID] in _STANDARD_IDS
        ):
            return self._skip(at)
        self._at, self._lost = stop, False
        if flags & (_STORAGE | _REPLY | _QUERY) or data[at + _ID] not in _DISPLAY_IDS:
            return OTHER
        if length and data[at + _TYPE] not in _RGB_TYPES:  # xLights gives a bare push type 0x80
            return OTHER
        at += _OFFSET
        self.offset = data[at + 1] << 16 | data[at + 2] << 8 | data[at + 3]
        self.start, self.length = start, length
        self.push = flags & _PUSH
        return PIXELS

    def _skip(self, at: int) -> int:
        """Give up the packet at `at`. Go to the next place where one may start."""
        found = self.data.find(_LANDMARK, at + _ID + 1, self._end) if self._listener.joins else -1
        self._at = self._end if found < 0 else found - _ID
        was_lost, self._lost = self._lost, True
        return MORE_BAD if was_lost else BAD
