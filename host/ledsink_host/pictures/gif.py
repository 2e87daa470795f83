"""GIF frames as browsers compose them.

Pillow decodes each frame, but does not join them here: it clears a disposed frame to a colour,
where a browser clears it to nothing, and it must walk a whole file to count the frames.
"""

import io
import struct
from typing import NamedTuple

from PIL import Image

from .clip import Frames
from .formats import DamagedError

_INTERLACED = 0x40
_LOOP_BLOCKS = b"NETSCAPE2.0\x03\x01", b"ANIMEXTS1.0\x03\x01"


class _Frame(NamedTuple):
    box: tuple[int, int, int, int]
    control: bytes  # flags, delay and transparent index
    data: bytes  # from the descriptor's flags on


def _palette_size(flags: int) -> int:
    return 6 << (flags & 7) if flags & 128 else 0


class Gif:
    """Reads `most` frames at most. A cut-off file raises DamagedError."""

    def __init__(self, data: bytes, most: int) -> None:
        self.plays = 1
        self.frames: list[_Frame] = []
        try:
            self._walk(data, most)
        except (IndexError, struct.error):
            raise DamagedError("it ends in the middle of a block") from None
        self.frames = self.frames or [_Frame((0, 0, 0, 0), bytes(4), b"")]
        width, height = struct.unpack_from("<2H", data, 6)
        self.size = max(1, width, self.frames[0].box[2]), max(1, height, self.frames[0].box[3])
        # A later frame may be larger than the picture, and has to be decoded all the same.
        areas = ((right - x) * (bottom - y) for (x, y, right, bottom), _, _ in self.frames)
        self.most_pixels = max(self.size[0] * self.size[1], *areas)

    def _walk(self, data: bytes, most: int) -> None:
        at = 13 + _palette_size(data[10])
        self._screen = data[10:at]
        control = bytes(4)
        while len(self.frames) < most and at != len(data) and data[at] != 0x3B:
            start, kind = at, data[at]
            if kind not in b"!,":
                at += 1
                continue
            is_last = kind == 0x2C and at + 11 == len(data)
            if is_last and 0 in struct.unpack_from("<2H", data, at + 5):
                break  # a frame of no size needs no data
            at += 2 if kind == 0x21 else 11 + _palette_size(data[at + 9])
            while data[at]:
                at += data[at] + 1
            at += 1
            if kind == 0x2C:
                x, y, width, height = struct.unpack_from("<4H", data, start + 1)
                self.frames.append(
                    _Frame((x, y, x + width, y + height), control, data[start + 9 : at])
                )
                control = bytes(4)
            elif data[start + 1] == 0xF9:
                control = data[start + 3 : start + 7]
            elif data[start + 3 : start + 16] in _LOOP_BLOCKS:
                repeats = int.from_bytes(data[start + 16 : start + 18], "little")
                self.plays = repeats and repeats + 1

    def _decode(self, frame: _Frame) -> Image.Image:
        left, top, right, bottom = frame.box
        if left == right or top == bottom:
            return Image.new("RGBA", (1, 1))
        size = struct.pack("<2H", right - left, bottom - top)
        screen, data = self._screen, frame.data
        if own := _palette_size(data[0]):  # Pillow can mix two palettes up, so it gets only one
            screen = bytes([data[0] & 0x87, 0, 0]) + data[1 : 1 + own]
            data = bytes([data[0] & _INTERLACED]) + data[1 + own :]
        parts = size, screen, frame.control, size, data
        alone = b"GIF89a%b%b!\xf9\x04%b\0,\0\0\0\0%b%b;" % parts
        return Image.open(io.BytesIO(alone), formats=["GIF"]).convert("RGBA")

    def __iter__(self) -> Frames:
        canvas = Image.new("RGBA", self.size)
        for frame in self.frames:
            patch, shown = self._decode(frame), canvas.copy()
            shown.paste(patch, frame.box[:2], patch)
            yield shown, 10 * int.from_bytes(frame.control[1:3], "little")
            disposal = frame.control[0] >> 2 & 7
            if disposal == 2:
                canvas = shown.copy()
                canvas.paste(0, frame.box)
            elif disposal != 3:  # 3 goes back to the picture before
                canvas = shown
