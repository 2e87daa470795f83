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
_TO_DEFAULT, _TO_ALL = b"\x01\x00", b"\xff\x00"  # each of the two, and an offset's highest byte
_MOST_JOINED = const(8)


def _is_header(data: bytearray, at: int, end: int) -> bool:
    return end - at >= _HEADER_SIZE and data[at] & _VERSION == _VERSION_1 and not data[at + _OFFSET]


def _start(data: bytearray, at: int) -> int:
    """Return where a packet's pixels start."""
    return at + _HEADER_SIZE + (_TIMECODE_SIZE if data[at] & _TIMECODE else 0)


def _stop(data: bytearray, at: int) -> int:
    """Return where a packet says that it ends. A query's length is that of the answer wanted."""
    asks = data[at] & (_QUERY | _REPLY) == _QUERY
    return _start(data, at) + (0 if asks else data[at + _LENGTH] << 8 | data[at + _LENGTH + 1])


def _is_for_display(data: bytearray, at: int, length: int) -> bool:
    if data[at] & (_STORAGE | _REPLY | _QUERY) or data[at + _ID] not in _DISPLAY_IDS:
        return False
    return not length or data[at + _TYPE] in _RGB_TYPES  # xLights gives a bare push type 0x80


def _next_header(data: bytearray, after: int, end: int) -> int:
    """Return the next place where a packet for the panel may start, or else the end."""
    first = data.find(_TO_DEFAULT, after + _ID + 1, end)
    other = data.find(_TO_ALL, after + _ID + 1, end if first < 0 else first + 1)
    found = first if other < 0 else other
    return end if found < 0 else found - _ID


def _fills(data: bytearray, at: int, end: int) -> bool:
    """Say whether whole packets run from a place to the very end."""
    for _ in range(_MOST_JOINED):
        if not _is_header(data, at, end):
            break
        at = _stop(data, at)
    return at == end


class Packets:
    """After take() gives PIXELS, data[start:][:length] belongs at the sender's byte `offset`."""

    def __init__(self, listener: "Listener", last: int) -> None:
        """last: the sender's byte after the panel's own."""
        self._listener, self._last = listener, last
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
        start = _start(data, at)
        stop = _stop(data, at)
        length = stop - start
        offset = data[at + _OFFSET + 1] << 16 | data[at + _OFFSET + 2] << 8 | data[at + _OFFSET + 3]
        if stop != end and not (stop < end and self._listener.joins and self._whole(at, offset)):
            return self._skip(at)
        self._at, self._lost = stop, False
        if not _is_for_display(data, at, length):
            return OTHER
        self.offset = offset
        self.start, self.length = start, length
        self.push = flags & _PUSH
        return PIXELS

    def _whole(self, at: int, offset: int) -> bool:
        """Say whether a packet is as long as it says, though more has been joined to it."""
        data, end = self.data, self._end
        stop = _stop(data, at)
        if _is_header(data, stop, end) and data[stop + _ID] in _STANDARD_IDS:
            return True
        # Either a stray datagram follows, or this one is damaged. One that would show a frame
        # must carry on from the last, or end the panel's pixels.
        length = stop - _start(data, at)
        expected = offset == self.offset + self.length or offset + length == self._last
        if not _is_for_display(data, at, length) or data[at] & _PUSH and length and not expected:
            return False
        inner = _next_header(data, at, end)
        while inner < stop:  # it was cut short, if good packets start within it
            if _fills(data, inner, end):
                return False
            inner = _next_header(data, inner, end)
        return True

    def _skip(self, at: int) -> int:
        """Give up the packet at `at`. Go to the next place where one may start."""
        self._at = _next_header(self.data, at, self._end) if self._listener.joins else self._end
        was_lost, self._lost = self._lost, True
        return MORE_BAD if was_lost else BAD
