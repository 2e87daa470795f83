"""DDP packets, as the protocol's description has them."""

import struct

PUSH, QUERY, REPLY, STORAGE, TIMECODE = 1, 2, 4, 8, 16


def packet(data=b"", offset=0, flags=0, *, type=0x0B, id=1, sequence=0, length=None):
    length = len(data) if length is None else length
    header = struct.pack("!BBBBLH", 0x40 | flags, sequence, type, id, offset, length)
    return header + b"time" * bool(flags & TIMECODE) + data


def packets(frame, size=1440, offset=0, flags=0, last=PUSH, **fields):
    """Cut a frame into packets. `last` is more flags for the last one."""
    frame = bytes(frame)
    return [
        packet(
            frame[at : at + size], offset + at, flags | last * (at + size >= len(frame)), **fields
        )
        for at in range(0, len(frame), size)
    ]
