"""What a script's text says of the board that it is for."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ... import saved_text
from ..fake.chip import CONTROLLERS, bare_board, board_key
from . import names

_BOARDS = {
    "esp32": "ESP32",
    "esp": "ESP32",
    "espidf": "ESP32-S3",
    "network": "Pico W",
    "wifi": "Pico W",
}
_WITH_RADIO = {"RP2040": "Pico W", "RP2350": "Pico 2 W"}
_CONFIG = "panel_config.py"


def _nodes(node: ast.AST, sure: bool) -> Iterator[tuple[ast.AST, bool]]:
    """Yield each node, and whether it stands outside any `try` or `if`."""
    yield node, sure
    for child in ast.iter_child_nodes(node):
        yield from _nodes(child, sure and not isinstance(node, ast.Try | ast.If | ast.IfExp))


def _controllers(tree: ast.AST, is_config: bool) -> Iterator[tuple[str, bool]]:
    """Yield each board that a file names, and whether it does so outside any `try` or `if`."""
    values: dict[str, ast.expr] = {}
    given = []
    for node, sure in _nodes(tree, True):
        match node:
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                values[name] = value
                if is_config and name == "BOARD":
                    given.append((value, sure))
            case ast.Call(func=ast.Attribute(attr="named")):
                keywords = (each.value for each in node.keywords if each.arg == "name")
                given += [(value, sure) for value in (*node.args[:1], *keywords)]
    for value, sure in given:
        value = values.get(value.id) if isinstance(value, ast.Name) else value
        if isinstance(value, ast.Constant) and board_key(value.value) in CONTROLLERS:
            yield board_key(value.value), sure


class Survey:
    """Reads a script, and those of its modules that lie beside it."""

    def __init__(self, script: Path) -> None:
        self._folder = script.parent
        self._uses: dict[str, bool] = {}  # modules and time.names, and whether each is sure
        self.files: list[Path] = []  # its modules, and the files that its strings name
        self._named: list[tuple[str, bool]] = []  # boards, the script's own first
        self._read(script, True)
        if "panel_config" in self._uses and (Path.cwd() / _CONFIG).is_file():
            self._read(Path.cwd() / _CONFIG, self._uses["panel_config"])  # none lies beside it

    def _read(self, file: Path, sure: bool) -> None:
        self.files.append(file)
        try:
            tree = ast.parse(saved_text.decode(file.read_bytes()))
        except (SyntaxError, ValueError):  # running it will say so
            return
        self._named += _controllers(tree, file.name == _CONFIG)
        for node, certain in _nodes(tree, sure):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    self._use(alias.name, certain)
            elif isinstance(node, ast.ImportFrom) and node.module:
                for name in (node.module, *(f"{node.module}.{each.name}" for each in node.names)):
                    self._use(name, certain)
            elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                if node.value.id == "time":
                    self._use(f"time.{node.attr}", certain)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                with suppress(OSError, ValueError):  # most strings are no path
                    if (named := self._folder / node.value.lstrip("/")).is_file():
                        self.files.append(named)

    def _use(self, name: str, sure: bool) -> None:
        path, top = Path(*name.split(".")), name.partition(".")[0]
        for file in (self._folder / path.with_suffix(".py"), self._folder / path / "__init__.py"):
            if file.is_file() and file not in self.files:
                self._read(file, sure)
        if top == "panel_config" and not (self._folder / _CONFIG).is_file():
            if (file := self._folder / "lib" / _CONFIG).is_file() and file not in self.files:
                self._read(file, sure)
        homes = (self._folder / each / f"{top}.py" for each in ("", "lib"))
        if not any(home.is_file() for home in homes):  # the program's own say nothing by name
            for each in (name, top):
                self._uses[each] = self._uses.get(each, False) or sure

    @property
    def runtime(self) -> str:
        """The one that its imports need, or else its use of time. Sure signs count first."""

        def evidence(runtime: str) -> tuple[int, ...]:
            (other,) = names.TITLES.keys() - {runtime}
            times = names.modules(runtime)["time"] - names.modules(other)["time"]
            modules = names.owned_by(runtime) & self._uses.keys()
            if runtime == "circuitpython":
                modules |= {e for e in self._uses if e.startswith(("adafruit_", "ledsink.display"))}
            signs = modules, {f"time.{name}" for name in times} & self._uses.keys()
            return (*(any(self._uses[e] for e in kind) for kind in signs), *map(bool, signs))

        return max(names.TITLES, key=evidence)

    @property
    def board(self) -> str:
        """The one that it names, or else the one that its imports need."""
        sure = [board for name, board in _BOARDS.items() if self._uses.get(name)]
        # A guarded import of the network is still meant to succeed; one of esp32 may be not.
        radio = ["Pico W" for name in ("network", "wifi") if name in self._uses]
        needed = (*sure, *radio, "RP2040")[0]
        if not self._named:
            return needed
        named, _ = max(self._named, key=lambda each: each[1])
        if needed == "Pico W":  # a board with a socket takes one of those too
            return _WITH_RADIO.get(bare_board(named), named)
        return named
