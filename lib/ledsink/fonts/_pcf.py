"""Reads a PCF font, the X11 format, a glyph at a time."""

from struct import calcsize, unpack

from .._core import const, warn
from ._glyph import from_rows, reflected

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._glyph import Glyph

_MAGIC = b"\x01fcp"
# Tables
_PROPERTIES = const(1)
_ACCELERATORS = const(2)
_METRICS = const(4)
_BITMAPS = const(8)
_ENCODINGS = const(32)
_BDF_ACCELERATORS = const(256)
# The bits of a table's format
_ROW_PAD = const(0x03)  # log2 of the bytes that a row is padded to
_HIGH_BYTE_FIRST = const(0x04)
_HIGH_BIT_FIRST = const(0x08)
_UNIT = const(0x30)  # log2 of the bytes that the byte order applies to
_COMPRESSED = const(0x100)  # each metric is a byte, with 0x80 added

_NO_GLYPH = const(0xFFFF)
_LARGEST = const(255)
_CURE = "Make one with `ledsink font`."


class Pcf:
    def __init__(self, path: str) -> None:
        self._path = path
        try:
            self._file = open(path, "rb")
        except OSError as error:
            raise OSError(error.errno, f"cannot open {path}. Copy it to the board first.") from None
        try:
            self._read_contents()
            self._read_sizes()
            self._last_code = self._read_charset()
        except BaseException:
            self._file.close()
            raise

    def _damaged(self) -> ValueError:
        return ValueError(f"{self._path} is cut off or damaged. Copy it to the board again.")

    def _bytes(self, at: int, size: int) -> bytes:
        if at + size > self._size:
            raise self._damaged()
        self._file.seek(at)
        return self._file.read(size)

    def _read(self, table: int, at: int, form: str) -> "tuple[int, ...]":
        """Return numbers from a table, counting from after its format."""
        format, start = self._tables[table]
        form = (">" if format & _HIGH_BYTE_FIRST else "<") + form
        return unpack(form, self._bytes(start + at, calcsize(form)))

    def _read_contents(self) -> None:
        magic = self._file.read(4)
        if magic[:2] == b"\x1f\x8b":
            raise ValueError(f"{self._path} is packed. Unpack it with gunzip, or `ledsink font`.")
        if magic != _MAGIC:
            raise ValueError(f"{self._path} is no PCF font. {_CURE}")
        self._size = self._file.seek(0, 2)
        self._tables: "dict[int, tuple[int, int]]" = {}
        for i in range(min(32, unpack("<I", self._bytes(4, 4))[0])):
            table, format, size, start = unpack("<4I", self._bytes(8 + 16 * i, 16))
            if table in (_METRICS, _BITMAPS, _ENCODINGS) and start + size > self._size:
                raise self._damaged()
            self._tables[table] = format, start + 4

    def _read_sizes(self) -> None:
        line = _BDF_ACCELERATORS if _BDF_ACCELERATORS in self._tables else _ACCELERATORS
        for table in (line, _METRICS, _BITMAPS, _ENCODINGS):
            if table not in self._tables:
                raise self._damaged()
        self.ascent, descent = self._read(line, 8, "2i")
        self.height = self.ascent + descent
        if not 0 < self.height <= _LARGEST or not 0 <= self.ascent <= _LARGEST:
            raise ValueError(f"{self._path} is {self.height} pixels high. Use up to {_LARGEST}.")
        self._count = self._read(_BITMAPS, 0, "I")[0]
        self._range = self._read(_ENCODINGS, 0, "4H")  # of a code's low byte, then of its high one

    def _property(self, name: bytes) -> bytes:
        """Return a property that is a string, in capitals. Each has 9 bytes; the strings follow."""
        if _PROPERTIES in self._tables:
            count = self._read(_PROPERTIES, 0, "I")[0]
            at = 4 + 9 * count + -count % 4
            strings = self._tables[_PROPERTIES][1] + at + 4
            for i in range(count):
                key, _, value = self._read(_PROPERTIES, 4 + 9 * i, "IBI")
                if self._string(strings + key) == name:
                    return self._string(strings + value).upper()
        return b""

    def _string(self, at: int) -> bytes:
        return self._bytes(at, max(1, min(24, self._size - at))).split(b"\0")[0]

    def _read_charset(self) -> int:
        """Return the last code point that the font numbers as Unicode does."""
        registry = self._property(b"CHARSET_REGISTRY")
        if registry[:8] in (b"", b"ISO10646", b"UNICODE"):
            return 0xFFFF
        if registry == b"ISO8859" and self._property(b"CHARSET_ENCODING") == b"1":
            return 0xFF
        if self._range[3]:
            raise ValueError(f"{self._path} is not in Unicode. {_CURE}")
        warn(f"{self._path} is not in Unicode, so only its ASCII is used. {_CURE}")
        return 0x7E

    def _index(self, code: int) -> int:
        if self._size < 0:
            raise ValueError("deinit() was called on this font. Construct a new one.")
        first, last, top, bottom = self._range
        row, column = code >> 8, code & 0xFF
        if not (code <= self._last_code and first <= column <= last and top <= row <= bottom):
            return _NO_GLYPH
        place = (row - top) * (last - first + 1) + column - first
        return self._read(_ENCODINGS, 10 + 2 * place, "H")[0]

    def glyph(self, code: int) -> "Glyph | None":
        index = self._index(code)
        if index == _NO_GLYPH:
            return None
        if self._tables[_METRICS][0] & _COMPRESSED:
            metrics = [each - 0x80 for each in self._read(_METRICS, 2 + 5 * index, "5B")]
        else:
            metrics = self._read(_METRICS, 4 + 12 * index, "5h")
        left, right, advance, ascent, descent = metrics
        width, height = right - left, ascent + descent
        if not (index < self._count and 0 <= width <= _LARGEST and 0 <= height <= _LARGEST):
            raise self._damaged()
        rows = self._rows(index, width, height) if width else ()
        return from_rows(advance, left, self.ascent - ascent, width, rows)

    def _rows(self, index: int, width: int, height: int) -> "list[int]":
        """The bitmaps follow their count, their offsets, and four sizes."""
        format, start = self._tables[_BITMAPS]
        used, pad = (width + 7) // 8, 1 << (format & _ROW_PAD)
        pitch = used + -used % pad
        start += 4 + 4 * self._count + 16 + self._read(_BITMAPS, 4 + 4 * index, "I")[0]
        data = self._bytes(start, pitch * height)
        if bool(format & _HIGH_BYTE_FIRST) != bool(format & _HIGH_BIT_FIRST) and format & _UNIT:
            last = (1 << ((format & _UNIT) >> 4)) - 1
            data += bytes(-len(data) & last)
            data = bytes(data[at ^ last] for at in range(len(data)))
        starts = range(0, pitch * height, pitch)
        if format & _HIGH_BIT_FIRST:
            return [int.from_bytes(data[at : at + used], "big") >> -width % 8 for at in starts]
        return [reflected(int.from_bytes(data[at : at + used], "little"), width) for at in starts]

    def close(self) -> None:
        self._file.close()
        self._size = -1
