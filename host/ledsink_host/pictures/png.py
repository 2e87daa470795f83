"""PNG and APNG frames as browsers compose them.

Pillow decodes each frame, but misses a transparent colour of 2, 4 or 16 bits, and lets a frame that
is partly clear make the one below it clear too.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PIL import Image

from .clip import Frames
from .formats import DamagedError
from .modes import as_seen, in_8_bits

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_GREY, _RGB = 0, 2
_CLEAR_AFTER, _RESTORE_AFTER = 1, 2
_TEXTS = b"tEXt", b"zTXt", b"iTXt"
_TEXTS_WITH_ROTATION = b"Raw profile type exif\0", b"XML:com.adobe.xmp\0"


class _Frame(NamedTuple):
    box: tuple[int, int, int, int]
    ms: float
    disposal: int
    blends: bool
    data: list[bytes]


def _chunk(name: bytes, body: bytes) -> bytes:
    return struct.pack(">I4s", len(body), name) + body + struct.pack(">I", zlib.crc32(name + body))


class Png:
    """A file that breaks the format's rules may raise DamagedError."""

    def __init__(self, data: bytes) -> None:
        self._fault = ""  # one that may do no harm
        self.plays = 0
        self.frames: list[_Frame] = []
        self._shared: list[tuple[bytes, bytes]] = []
        header, still, animated = b"", [], False
        for name, body in self._chunks(data):
            if name == b"IHDR":
                header = body
            elif name == b"acTL" and not still:
                count, self.plays = struct.unpack_from(">II", body)
                animated = count > 0
            elif name == b"fcTL" and animated:
                width, height, x, y, top, bottom, *how = struct.unpack_from(">4x4I2H2B", body)
                box, ms = (x, y, x + width, y + height), 1000 * top / (bottom or 100)
                self.frames.append(_Frame(box, ms, how[0], bool(how[1]), []))
            elif name in (b"IDAT", b"fdAT"):
                still += [body] * (name == b"IDAT")
                if self.frames:
                    self.frames[-1].data.append(body[4 * (name == b"fdAT") :])
            elif name == b"CgBI":
                raise ValueError("it is in Apple's own variant")
            elif name in (b"PLTE", b"tRNS", b"iCCP", b"eXIf") or (
                name in _TEXTS and body.startswith(_TEXTS_WITH_ROTATION)
            ):
                self._shared.append((name, body))
        if len(header) < 13:
            raise DamagedError("it has no header")
        self.size: tuple[int, int] = struct.unpack_from(">II", header)
        self._form = header[8:13]
        self.frames = self.frames or [_Frame((0, 0, *self.size), 0, 0, False, still)]

    def _chunks(self, data: bytes) -> Iterator[tuple[bytes, bytes]]:
        at = len(_SIGNATURE)
        while at + 8 <= len(data):
            length, name = struct.unpack_from(">I4s", data, at)
            if name == b"IEND":
                return
            body = data[at + 8 : at + 8 + length]
            if data[at + 8 + length : at + 12 + length] != _chunk(name, body)[-4:]:
                self._fault = "a checksum is wrong"
            yield name, body
            at += 12 + length
        self._fault = "it has no end"

    def _decode(self, frame: _Frame) -> Image.Image:
        left, top, right, bottom = frame.box
        if right > self.size[0] or bottom > self.size[1] or not frame.data:
            raise DamagedError("a frame has no pixels, or lies outside the picture")
        size, data = (right - left, bottom - top), b"".join(frame.data)
        chunks = (b"IHDR", struct.pack(">II", *size) + self._form), *self._shared, (b"IDAT", data)
        alone = _SIGNATURE + b"".join(_chunk(*each) for each in (*chunks, (b"IEND", b"")))
        image = Image.open(io.BytesIO(alone), formats=["PNG"])
        image.load()
        bits, colours, _, _, interlaced = self._form
        key = dict(self._shared).get(b"tRNS")
        if key and colours == _GREY and bits in (2, 4):
            most = 2**bits - 1
            image.info["transparency"] = (key[1] & most) * 255 // most
        elif key and colours == _RGB and bits == 16:
            # Pillow keeps each value's first byte. Told the other byte order, it keeps the second.
            low = Image.frombytes("RGB", size, data, "zip", "RGB;16L", interlaced)
            differs = (np.asarray(image) != list(key[:6:2])) | (np.asarray(low) != list(key[1:6:2]))
            del image.info["transparency"]
            image.putalpha(Image.fromarray(differs.any(axis=2)))
        return image

    def _composed(self) -> Frames:
        canvas = Image.new("RGBA", self.size)
        for frame in self.frames:
            patch = self._decode(frame)
            if len(self.frames) == 1 and patch.size == self.size:
                yield as_seen(patch), frame.ms
                return
            shown, colours = canvas.copy(), in_8_bits(patch).convert("RGBA")
            if frame.blends:
                shown.alpha_composite(colours, frame.box[:2])
            else:
                shown.paste(colours, frame.box)
            shown.info = {k: v for k, v in patch.info.items() if k != "transparency"}
            yield as_seen(shown), frame.ms
            if frame.disposal != _RESTORE_AFTER:
                canvas = shown
            if frame.disposal == _CLEAR_AFTER:
                canvas.paste(0, frame.box)

    def __iter__(self) -> Frames:
        try:
            yield from self._composed()
        except (OSError, ValueError, SyntaxError):
            if self._fault:
                raise DamagedError(self._fault) from None
            raise
