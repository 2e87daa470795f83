"""Cuts the library down to what one board runs. In full, it does not fit a Pico W.

Each statement keeps its line, so a traceback still points into the full source.
"""

import ast
import io
import re
import tokenize
from collections.abc import Iterator, Mapping
from fnmatch import fnmatch
from functools import cache

from .board import CIRCUITPYTHON, MICROPYTHON, Firmware, digest

SMALL_BYTES = 1536 << 10  # a file system under this gets the cut-down library; a Pico's is 1,408 KB
# The modules that a runtime never imports, and those that an RP2 never does.
_FOREIGN = {
    CIRCUITPYTHON: ("port/micropython/*", "engine/dma/*", "*_viper.py", "planes/_thumb.py"),
    MICROPYTHON: (
        "port/circuitpython/*",
        "engine/_rgbmatrix.py",
        "values/_ulab.py",
        *(f"planes/_{name}.py" for name in ("blocks", "chunks", "grids", "picks*", "ulab")),
    ),
}
_FOREIGN_TO_RP2 = "engine/dma/*", "port/micropython/parallel/*"
_MARK = b"# Shrunk by ledsink deploy, %s\n"


def _marked(body: bytes) -> bytes:
    return _MARK % digest(body)[:8].encode() + body


def is_shrunk(content: bytes) -> bool:
    """Whether shrunk() made a file, and no one has changed it since."""
    return content == _marked(content.partition(b"\n")[2])


def _unused(tree: ast.Module) -> Iterator[tuple[ast.stmt, bool]]:
    """Yield each docstring and block for type checkers, and whether it is all of its block."""
    for node in ast.walk(tree):
        body = getattr(node, "body", None)
        for each in body if isinstance(body, list) else ():
            is_text = isinstance(each, ast.Expr) and isinstance(each.value, ast.Constant)
            is_if = isinstance(each, ast.If) and not each.orelse
            if is_text or is_if and ast.unparse(each).startswith("if TYPE_CHECKING:"):
                yield each, body == [each] and node is not tree


@cache
def shrunk(source: bytes) -> bytes:
    """Drop comments, docstrings and imports of types, and indent by one space."""
    text = source.decode()
    lines, in_strings = text.split("\n"), set()
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        (row, column), (last, _) = token.start, token.end
        if token.type == tokenize.COMMENT:
            lines[row - 1] = lines[row - 1][:column].rstrip()
        in_strings.update(range(row, last))
    for row in set(range(len(lines))) - in_strings:
        lines[row] = re.sub("^(    )+", lambda found: " " * (len(found[0]) // 4), lines[row])
    for statement, alone in [*_unused(ast.parse("\n".join(lines)))][::-1]:  # inner ones first
        start, end = statement.lineno - 1, statement.end_lineno or statement.lineno
        lines[start:end] = [""] * (end - start)
        lines[start] = (" " * statement.col_offset + "pass") * alone
    # The first line was a docstring's, and now takes the mark.
    return _marked("\n".join(lines[not lines[0] :]).encode())


def cut_down(library: Mapping[str, bytes], firmware: Firmware) -> dict[str, bytes]:
    """Return the modules that this firmware may import, shrunk."""
    foreign = _FOREIGN[firmware.runtime] + _FOREIGN_TO_RP2 * firmware.chip.startswith("RP2")
    return {
        name: shrunk(content) if name.endswith(".py") else content
        for name, content in library.items()
        if not any(fnmatch(name, "lib/ledsink/" + pattern) for pattern in foreign)
    }
