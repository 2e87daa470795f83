"""Text files as editors save them, and what a board makes of each form."""

import codecs
import io
import tokenize
from contextlib import suppress

_CURE = "Save it as plain UTF-8."


def is_wide(content: bytes) -> bool:
    """Whether it is UTF-16, which is Notepad's "Unicode" and what PowerShell's > writes."""
    return content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))


def _foreign_line(content: bytes) -> int | None:
    """Return the first line that is not UTF-8."""
    try:
        content.decode()
    except UnicodeDecodeError as error:
        return content.count(b"\n", 0, error.start) + 1
    return None


def decode(content: bytes) -> str:
    """Return the text. What is neither UTF-8 nor UTF-16 is taken for Windows-1252."""
    if is_wide(content):
        return content.decode("utf-16", "replace")
    content = content.removeprefix(codecs.BOM_UTF8)
    return content.decode("cp1252" if _foreign_line(content) else "utf-8", "replace")


def _without_comments(content: bytes) -> bytes:
    """Python and TOML start a comment alike, and a board skips whatever bytes one holds."""
    lines = content.decode("latin-1").split("\n")
    with suppress(SyntaxError, tokenize.TokenError):
        for token in list(tokenize.generate_tokens(io.StringIO("\n".join(lines)).readline)):
            if token.type == tokenize.COMMENT:
                row, column = token.start
                lines[row - 1] = lines[row - 1][:column]
    return "\n".join(lines).encode("latin-1")


def stumble(name: str, content: bytes, *, is_data: bool = False) -> str | None:
    """Return the cause and the cure, if a board would misread a file.

    It is a program or a settings.toml; or else data, which a program reads as text.
    """
    if is_wide(content):
        return f"a board cannot read {name}, which is in UTF-16. {_CURE}"
    if content.startswith(codecs.BOM_UTF8):
        verb = "misreads" if is_data or name.endswith(".toml") else "fails on"
        return f"a board {verb} the BOM that starts {name}. {_CURE}"
    if line := _foreign_line(content if is_data else _without_comments(content)):
        return (
            f"a board fails on line {line} of {name}, whose encoding is not UTF-8, but "
            f"Windows-1252 or the like. {_CURE}"
        )
    if b"\r" in content and b"\n" not in content and name.endswith(".toml"):
        return f"a board reads {name} as one line, as its lines end in CR alone. End them in LF."
    return None
