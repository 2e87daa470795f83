"""Writes PCF, in the form that X11's own compiler gives: high byte and bit first, rows of 32 bits.

That is also the one form that adafruit_bitmap_font reads.
"""

import struct
from collections.abc import Mapping, Sequence

from ..files import MARK
from .pixels import Glyph

LAST_CODE = 0xFFFE
_PROPERTIES, _ACCELERATORS, _METRICS, _BITMAPS, _ENCODINGS, _BDF_ACCELERATORS = 1, 2, 4, 8, 32, 256
_FORMAT, _COMPRESSED = 0x0E, 0x100
_NO_GLYPH = 0xFFFF


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def _metrics(glyph: Glyph) -> tuple[int, ...]:
    """Return its left and right edges, advance, ascent and descent."""
    left, bottom = glyph.left, glyph.bottom
    return left, left + glyph.width, glyph.advance, bottom + glyph.height, -bottom


def _properties(values: Mapping[str, str | int]) -> bytes:
    entries, strings = b"", b""
    for name, value in values.items():
        at, strings = len(strings), strings + name.encode() + b"\0"
        if isinstance(value, str):
            entries += struct.pack(">IBI", at, True, len(strings))
            strings += value.encode("ascii", "replace") + b"\0"
        else:
            entries += struct.pack(">IBi", at, False, value)
    return (
        struct.pack(">I", len(values))
        + _padded(entries)
        + struct.pack(">I", len(strings))
        + strings
    )


def _accelerators(metrics: Sequence[tuple[int, ...]], ascent: int, descent: int) -> bytes:
    overlap = max(0, *(right - advance for _, right, advance, _, _ in metrics))
    bounds = (struct.pack(">5h2x", *map(end, zip(*metrics, strict=True))) for end in (min, max))
    return struct.pack(">8x3i", ascent, descent, overlap) + b"".join(bounds)


def _metrics_table(metrics: Sequence[tuple[int, ...]]) -> tuple[int, bytes]:
    numbers = [number for each in metrics for number in each]
    if -128 <= min(numbers) and max(numbers) < 128:
        data = struct.pack(">H", len(metrics)) + bytes(number + 128 for number in numbers)
        return _FORMAT | _COMPRESSED, data
    rows = (struct.pack(">5h2x", *each) for each in metrics)
    return _FORMAT, struct.pack(">I", len(metrics)) + b"".join(rows)


def _bitmaps(glyphs: Sequence[Glyph]) -> bytes:
    data, offsets = bytearray(), []
    sizes = [0] * 4  # of all the bitmaps, if rows were padded to 1, 2, 4 and 8 bytes
    for glyph in glyphs:
        offsets.append(len(data))
        used = (glyph.width + 7) // 8
        for row in range(glyph.height):
            data += _padded(glyph.rows[row * used : row * used + used])
        sizes = [size + glyph.height * (used + -used % 2**i) for i, size in enumerate(sizes)]
    return struct.pack(f">{len(glyphs) + 5}I", len(glyphs), *offsets, *sizes) + data


def _encodings(codes: Sequence[int]) -> bytes:
    """The table is a rectangle of high and low bytes, so letters that lie far apart cost room."""
    rows, columns = (
        range(min(each), max(each) + 1)
        for each in ([c >> 8 for c in codes], [c & 255 for c in codes])
    )
    index = {code: i for i, code in enumerate(codes)}
    table = [index.get(row << 8 | column, _NO_GLYPH) for row in rows for column in columns]
    limits = columns[0], columns[-1], rows[0], rows[-1]
    return struct.pack(f">{5 + len(table)}H", *limits, _NO_GLYPH, *table)


def encode(glyphs: Mapping[int, Glyph], family: str, size: int, ascent: int, descent: int) -> bytes:
    """Return a Unicode font of one glyph or more."""
    codes = sorted(glyphs)
    ordered = [glyphs[code] for code in codes]
    metrics = [_metrics(glyph) for glyph in ordered]
    properties = {
        "FAMILY_NAME": family,
        "FOUNDRY": MARK,
        "PIXEL_SIZE": size,
        "FONT_ASCENT": ascent,
        "FONT_DESCENT": descent,
        "CHARSET_REGISTRY": "ISO10646",
        "CHARSET_ENCODING": "1",
    }
    line = _FORMAT, _accelerators(metrics, ascent, descent)
    tables = {
        _PROPERTIES: (_FORMAT, _properties(properties)),
        _ACCELERATORS: line,
        _METRICS: _metrics_table(metrics),
        _BITMAPS: (_FORMAT, _bitmaps(ordered)),
        _ENCODINGS: (_FORMAT, _encodings(codes)),
        _BDF_ACCELERATORS: line,
    }
    contents, body = b"\x01fcp" + struct.pack("<I", len(tables)), b""
    for kind, (form, data) in tables.items():
        table = _padded(struct.pack("<I", form) + data)
        contents += struct.pack("<4I", kind, form, len(table), 8 + 16 * len(tables) + len(body))
        body += table
    return contents + body
