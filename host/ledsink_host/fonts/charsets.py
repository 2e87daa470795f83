"""From a bitmap font's own codes to Unicode letters."""

import codecs
import gzip
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache

from .folders import font_folders

_Decoder = Callable[[int], str]  # gives "" for a code that is no letter

# Fonts that claim one of these often hold more of Unicode as well. "fontspecific" is no charset.
_UNICODE = r"iso10646|unicode|iso8859-1$|iso646.*irv|(us)?ascii|.*fontspecific|$"
# For each charset: a codec, the bytes that go before a code, and the bits to set in it.
_ASIAN = {
    r"jisx0201": ("shift_jisx0213", b"", 0),
    r"jisx0208|jisc6226": ("euc_jp", b"", 0x8080),
    r"jisx0212": ("euc_jp", b"\x8f", 0x8080),
    r"jisx0213.*-1": ("euc_jis_2004", b"", 0x8080),
    r"jisx0213.*-2": ("euc_jis_2004", b"\x8f", 0x8080),
    r"gb2312": ("gb18030", b"", 0x8080),
    r"gbk|gb18030.*-0": ("gb18030", b"", 0),
    r"ksc5601.*-3": ("johab", b"", 0),
    r"ksc5601|ksx1001": ("cp949", b"", 0x8080),
    r"big5.?hk": ("big5hkscs", b"", 0),
    r"big5": ("cp950", b"", 0),
}
_OTHER_NAMES = {
    "tis620": "cp874",
    "gost19768": "koi8-r",
    "koi8-ru": "koi8-u",
    "apple-roman": "mac-roman",
    "microsoft-ansi": "cp1252",
}


def _unicode(code: int) -> str:
    return chr(code) if 0 <= code <= sys.maxunicode else ""


def _by_codec(codec: str, before: bytes = b"", high_bits: int = 0) -> _Decoder:
    def decode(code: int) -> str:
        length = max(1, (code.bit_length() + 7) // 8)
        try:
            if length == 2:
                return (before + (code | high_bits).to_bytes(2, "big")).decode(codec)
            return code.to_bytes(length, "big").decode(codec)
        except (UnicodeError, OverflowError):
            return ""

    return decode


def _by_x11_table(name: str) -> _Decoder | None:
    """X11 installs tables for the charsets that Python lacks, such as VISCII and CNS 11643."""
    names = {name, re.sub(r"\.\d{4}", "", name), name.replace("-", ".1-")}
    for folder in font_folders():
        for path in (
            *folder.glob("encodings/**/*.enc.gz"),
            *folder.glob("*/encodings/**/*.enc.gz"),
        ):
            if path.name.removesuffix(".enc.gz") in names:
                return _read_x11_table(gzip.decompress(path.read_bytes()).decode("latin-1"))
    return None


def _read_x11_table(text: str) -> _Decoder | None:
    """A line is `code letter`, `first last letter` or `UNDEFINE first last`."""
    mapping = re.search(r"(?s)STARTMAPPING unicode(.*?)ENDMAPPING", re.sub("#.*", "", text))
    if not mapping:
        return None
    table = {code: code for code in range(256)}
    for line in mapping[1].splitlines():
        numbers = [int(word, 0) for word in re.findall(r"\b(?:0x\w+|[1-9]\d*|0)\b", line)]
        if "UNDEFINE" in line:
            table.update(dict.fromkeys(range(numbers[0], numbers[-1] + 1), -1))
        elif len(numbers) > 1:
            codes = range(numbers[0], numbers[-2] + 1)
            table.update((code, numbers[-1] + i) for i, code in enumerate(codes))
    return lambda code: _unicode(table.get(code, -1))


@cache
def _decoder(name: str) -> _Decoder | None:
    if re.match(_UNICODE, name):
        return _unicode
    for pattern, how in _ASIAN.items():
        if re.match(pattern, name):
            return _by_codec(*how)
    registry, _, encoding = name.rpartition("-")
    others = [codec for start, codec in _OTHER_NAMES.items() if name.startswith(start)]
    # As in iso8859-2, microsoft-cp1251, ibm-437 and cp866-0. A bare 8859 or 646 is no code page.
    for codec in (*others, name, encoding if encoding[:1].isalpha() else "cp" + encoding, registry):
        try:
            b"a".decode(codec, "replace")
        except (LookupError, ValueError):
            continue
        return _by_codec(codecs.lookup(codec).name)
    return _by_x11_table(name)


def is_known(charset: str) -> bool:
    return _decoder(charset) is not None


def own_codes(codes: Iterable[int], charset: str) -> dict[int, int]:
    """Map Unicode code points to a font's own codes. An unknown charset is taken as ASCII."""
    decode = _decoder(charset) or _by_codec("ascii")
    pairs = [(decode(code), code) for code in codes]
    # Text is composed before it is drawn, which turns the ohm sign into an omega, for one.
    pairs += [(unicodedata.normalize("NFC", letter), code) for letter, code in pairs]
    return {ord(letter): code for letter, code in reversed(pairs) if len(letter) == 1}
