"""GIF frames as browsers compose them.

Pillow decodes each frame, but does not join them here: it clears a disposed frame to a colour,
where a browser clears it to nothing, and it must walk a whole file to count the frames.
"""

import io
import struct
from collections.abc import Iterator
from typing import NamedTuple

from PIL import Image


class _Frame(NamedTuple):
    box: tuple[int, int, int, int]
    control: bytes  # flags, delay and transparent index
    data: bytes  # from the descriptor's flags on


def _palette_size(flags: int) -> int:
    return 6 << (flags & 7) if flags & 128 else 0


class Gif:
    """Reads `most` frames at most. A cut-off file raises IndexError or struct.error."""

    def __init__(self, data: bytes, most: int) -> None:
        at = 13 + _palette_size(data[10])
        self._screen = data[10:at]
        self.plays = 1
        self.frames: list[_Frame] = []
        control = bytes(4)
        while len(self.frames) < most and at != len(data) and data[at] != 0x3B:
            start, kind = at, data[at]
            if kind not in b"!,":
                at += 1
                continue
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
            elif data[start + 3 : start + 16] == b"NETSCAPE2.0\x03\x01":
                repeats = int.from_bytes(data[start + 16 : start + 18], "little")
                self.plays = repeats and repeats + 1
        width, height = struct.unpack_from("<2H", data, 6)
        self.size = max(width, self.frames[0].box[2]), max(height, self.frames[0].box[3])

    def __iter__(self) -> Iterator[tuple[Image.Image, float]]:
        """Yield each picture, and its delay in milliseconds."""
        canvas = Image.new("RGBA", self.size)
        for box, control, data in self.frames:
            size = struct.pack("<2H", box[2] - box[0], box[3] - box[1])
            alone = b"GIF89a%b%b!\xf9\x04%b\0,\0\0\0\0%b%b;" % (
                size,
                self._screen,
                control,
                size,
                data,
            )
            patch = Image.open(io.BytesIO(alone)).convert("RGBA")
            shown = canvas.copy()
            shown.paste(patch, box[:2], patch)
            yield shown, 10 * int.from_bytes(control[1:3], "little")
            disposal = control[0] >> 2 & 7
            if disposal != 3:  # 3 goes back to the picture before
                canvas = shown.copy()
            if disposal == 2:
                canvas.paste(0, box)
