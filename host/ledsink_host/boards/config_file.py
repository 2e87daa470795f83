"""Reads and changes the settings in the text of a panel_config.py. It never runs the file."""

import ast
import math
import re
from collections.abc import Iterator, Mapping, Sequence

from ledsink import datasheet

from .. import saved_text
from .startup import parse

BOARD, LINES, GCLK, CHIP, LAYOUT = "BOARD", "LINES", "GCLK", "chip", "layout"
WITH_OE, WITH_GCLK = "GCLK = None", "GCLK, OE = OE, None"  # the two forms of that setting

_Place = ast.expr | ast.stmt | ast.alias


def _stores(tree: ast.AST, name: str) -> list[ast.Name]:
    names = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return [node for node in names if node.id == name and isinstance(node.ctx, ast.Store)]


def _assigned(tree: ast.Module | ast.FunctionDef, name: str) -> Iterator[ast.expr]:
    """Yield a name's value, if it is set once, and under no condition."""
    for statement in tree.body if len(_stores(tree, name)) == 1 else ():
        match statement:
            case ast.Assign(targets=[ast.Name(id=target)]) if target == name:
                yield statement.value


def _in_make_panel(tree: ast.Module) -> Iterator[tuple[str, Sequence[_Place]]]:
    found = [each for each in tree.body if getattr(each, "name", "") == "make_panel"]
    if len(found) != 1 or not isinstance(function := found[0], ast.FunctionDef):
        return
    imports = [node.asname or node.name for node in ast.walk(tree) if isinstance(node, ast.alias)]
    if _stores(tree, "make_panel") or {"make_panel", "*"} & set(imports):
        return
    calls = [node for node in ast.walk(function) if isinstance(node, ast.Call)]
    match [call.args for call in calls if ast.unparse(call.func) == "Panel"]:
        case [[chip, _, layout]]:
            name = ast.unparse(chip)
            if isinstance(getattr(datasheet, name, None), datasheet.Sheet):
                aliases = [node for node in ast.walk(function) if isinstance(node, ast.alias)]
                if imported := [each for each in aliases if each.name == name]:
                    yield CHIP, [chip, *imported]
                elif not _stores(tree, name):  # it can be read, but other code may share the import
                    yield "shared " + CHIP, [chip]
            if not isinstance(layout, ast.Name):
                yield LAYOUT, [layout]
            else:
                yield from ((LAYOUT, [value]) for value in _assigned(function, layout.id))


def _places(tree: ast.Module) -> Iterator[tuple[str, Sequence[_Place]]]:
    for name in (BOARD, LINES):
        yield from ((name, [value]) for value in _assigned(tree, name))
    for statement in tree.body if len(_stores(tree, GCLK)) == 1 else ():
        if ast.unparse(statement) in map(ast.unparse, map(ast.parse, (WITH_OE, WITH_GCLK))):
            yield GCLK, [statement]
    yield from _in_make_panel(tree)


class ConfigFile:
    """`settings` has the source text of each setting that plainly decides its matter."""

    def __init__(self, content: bytes) -> None:
        self._content = saved_text.decode(content).encode()  # a tree counts columns in UTF-8
        tree = parse(self._content)
        self._places = dict(_places(tree)) if isinstance(tree, ast.Module) else {}
        self.settings = {
            name.removeprefix("shared "): self._content[slice(*self._span(places[0]))].decode()
            for name, places in self._places.items()
        }

    def _span(self, place: _Place) -> tuple[int, int]:
        lines = self._content.splitlines(keepends=True)
        start, end = (sum(map(len, lines[: n - 1])) for n in (place.lineno, place.end_lineno or 0))
        return start + place.col_offset, end + (place.end_col_offset or 0)

    def takes(self, *names: str) -> bool:
        """Whether these settings can be changed."""
        return all(name in self._places for name in names)

    def changed(self, changes: Mapping[str, str]) -> bytes:
        """Return the file in UTF-8, with other source text for some settings."""
        edits = [
            (self._span(at), text) for name, text in changes.items() for at in self._places[name]
        ]
        content = self._content
        for (start, end), text in sorted(edits, reverse=True):
            content = content[:start] + text.encode() + content[end:]
        return content


def stands_alone(layout: str) -> bool:
    """Whether a layout's text needs nothing of the file that it came from."""
    nodes = ast.walk(ast.parse(f"({layout})"))
    return {node.id for node in nodes if isinstance(node, ast.Name)} == {"Layout"}


def module(layout: str) -> tuple[str | None, int, int, int] | None:
    """Return the name, width, height and scan of the module that a layout's text starts with."""
    start = r"""Layout(?:\.named\(["']([\w-]+)["'],|\()"""
    match = re.match(start + r"(\d+),(\d+),scan=(\d+)", "".join(layout.split()))
    return match and (match[1], int(match[2]), int(match[3]), int(match[4]))


def measure(layout: str) -> tuple[int, int, int] | None:
    """Return the width, height and scan in the text of one module's layout."""
    found = module(layout)
    return None if not found or re.search(r"\)\s*\.", layout) else found[1:]


def pixels(layout: str) -> int | None:
    """Return how many a layout has, with its tiles."""
    tiles = re.findall(r"\.tile\((\d+)(?:,(\d+))?", "".join(layout.split()))
    found = module(layout)
    return found and found[1] * found[2] * math.prod(int(n or 1) for each in tiles for n in each)
