"""Takes text apart into letters, by its bytes: a board never frees the letters of a str."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


def is_mark(code: int) -> bool:
    """Say whether it is an accent that goes on the letter before it."""
    return 0x300 <= code < 0x370 or 0x20D0 <= code < 0x2100


def is_space(code: int) -> bool:
    return code in (9, 0x20, 0xA0, 0x202F, 0x205F, 0x3000) or 0x2000 <= code <= 0x200A


def _is_invisible(code: int) -> bool:
    """Return, soft hyphen, BOM; joiners and direction marks; variation selectors; skin tones."""
    if code < 0x200B:
        return code in (0x0D, 0xAD)
    return (
        code in (0xFEFF, 0x200B, 0x200C, 0x200D, 0x200E, 0x200F)
        or 0x202A <= code <= 0x202E
        or 0x2060 <= code <= 0x206F
        or 0xFE00 <= code <= 0xFE0F
        or 0x1F3FB <= code <= 0x1F3FF
    )


def letters(text: str) -> "Iterator[int]":
    """Yield the code point of each letter that shows."""
    data, at, held = text.encode(), 0, -1
    while at < len(data):
        code = data[at]
        at += 1
        if code >= 0xC0:  # UTF-8: each byte that follows adds six bits
            code &= 0x1F if code < 0xE0 else 0x0F if code < 0xF0 else 0x07
            while at < len(data) and data[at] >> 6 == 2:
                code = code << 6 | data[at] & 0x3F
                at += 1
        if _is_invisible(code):
            continue
        if held >= 0:
            both = is_mark(code) and _joined(held, code)
            if both:
                code = both
            else:
                yield held
        held = code
    if held >= 0:
        yield held


def _joined(code: int, mark: int) -> int:
    from ._accents import joined

    return joined(code, mark)
