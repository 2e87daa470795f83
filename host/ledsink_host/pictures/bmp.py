"""The uncompressed BMP variants that Pillow lacks, and BMPs that wrap a JPEG or PNG."""

import io
import struct
from pathlib import Path

import numpy as np
from PIL import Image

from .clip import check_limits
from .formats import DamagedError

_PLAIN, _MASKS, _JPEG, _PNG, _MASKS_WITH_ALPHA = 0, 3, 4, 5, 6
_FILE_HEADER, _OS2_HEADER = 14, 64
_HEADERS = 16, 40, 52, 56, _OS2_HEADER, 108, 124


def _channel(pixels: np.ndarray, mask: int, otherwise: int) -> np.ndarray:
    if not mask:
        return np.full(pixels.shape, otherwise, np.uint8)
    return np.rint((pixels & mask) * (255 / mask)).astype(np.uint8)


def decode(path: Path) -> Image.Image | None:
    """Return None for a variant that this does not read either."""
    data = path.read_bytes()
    offset, header = struct.unpack_from("<II", data, 10)
    if header not in _HEADERS:
        return None
    fields = data[_FILE_HEADER : _FILE_HEADER + header].ljust(40, b"\0")
    width, height, bits, packing = struct.unpack_from("<4xii2xHI", fields)
    if width < 1 or packing and header == _OS2_HEADER:  # OS/2 numbers its packings otherwise
        return None
    if packing in (_JPEG, _PNG):
        return Image.open(io.BytesIO(data[offset:]), formats=["JPEG", "PNG"])
    masked = packing in (_MASKS, _MASKS_WITH_ALPHA) and bits in (16, 32)
    if not masked and (packing != _PLAIN or bits not in (1, 2, 4, 8)):
        return None
    check_limits(path, width * abs(height), 1)
    stride = (width * bits + 31) // 32 * 4
    if offset + stride * abs(height) > len(data):
        raise DamagedError("it holds fewer pixels than it states")
    rows = np.frombuffer(data, np.uint8, stride * abs(height), offset).reshape(-1, stride)
    rows = rows[::-1].copy() if height > 0 else rows
    if masked:
        count = 4 if header >= 56 or packing == _MASKS_WITH_ALPHA else 3
        masks = (*struct.unpack_from(f"<{count}I", data, _FILE_HEADER + 40), 0)[:4]
        pixels = rows.view(f"<u{bits // 8}")[:, :width]
        channels = zip(masks, (0, 0, 0, 255), strict=True)
        return Image.fromarray(np.dstack([_channel(pixels, *each) for each in channels]))
    form = "P" if bits == 8 else f"P;{bits}"
    image = Image.frombytes("P", (width, abs(height)), rows.tobytes(), "raw", form, stride)
    image.putpalette(data[_FILE_HEADER + header : offset][:1024], "BGRX")
    return image
