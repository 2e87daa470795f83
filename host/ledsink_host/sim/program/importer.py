"""A program's `import`. Its modules never enter the host's sys.modules, so they shadow nothing."""

import importlib
import importlib.util
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from ... import boardfiles
from .builtin import Builtin
from .compiler import Compiler
from .disk import Disk


class Importer:
    def __init__(
        self, builtin: Builtin, disk: Disk, compiler: Compiler, builtins: dict[str, Any]
    ) -> None:
        self._builtin, self._disk = builtin, disk
        self._compiler, self._builtins = compiler, builtins
        self._modules = builtin.standard.modules

    def __call__(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: object = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        if level:
            name = importlib.util.resolve_name("." * level + name, (globals or {})["__package__"])
        caller = sys._getframe(1)
        module = self._import(name, caller)
        if not fromlist:
            return self._import(name.partition(".")[0], caller)
        if "*" in fromlist and name == "ledsink" and self._builtin.runtime == "circuitpython":
            self._builtin.notes.say("on CircuitPython this imports nothing. Name what you need.")
        for member in fromlist:
            if member != "*":
                self._import_member(module, member, caller)
        return module

    def _import_member(self, module: ModuleType, member: str, caller: FrameType) -> None:
        try:
            getattr(module, member)
        except AttributeError as error:
            if not hasattr(module, "__path__"):
                raise ImportError(f"can't import name {member}: {error}") from None
            self._import(f"{module.__name__}.{member}", caller)

    def _import(self, name: str, caller: FrameType) -> ModuleType:
        if name in self._modules:
            return self._modules[name]
        package, _, last = name.rpartition(".")
        if not package:
            return self._import_top(name, caller)
        parent = self._import(package, caller)
        if vars(parent).get("__builtins__") is not self._builtins:  # it is not the program's own
            found = self._builtin.child(parent, last)
        else:
            found = self._from_folders(name, map(Path, vars(parent).get("__path__", ())))
        if found is None:
            raise ModuleNotFoundError(f"no module named '{name}'", name=name)
        setattr(parent, last, found)
        return found

    def _import_top(self, name: str, caller: FrameType) -> ModuleType:
        builtin = self._builtin
        folders = [self._disk.place(each) for each in builtin.standard.path]
        if name == "panel_config":  # the user's from the working folder, or else the starter
            folders += [self._disk.working, boardfiles.HOME]
        optional = (caller.f_code.co_filename, caller.f_lineno) in self._compiler.optional_imports
        ways: tuple[Callable[[], ModuleType | None], ...] = (
            lambda: builtin.find(name) if builtin.comes_first(name) else None,
            lambda: self._from_folders(name, folders, bare=False),
            lambda: builtin.find(name),
            lambda: self._from_host_folders(name),
            lambda: self._installed(name, optional),
            lambda: self._from_folders(name, folders),
        )
        for way in ways:
            if (found := way()) is not None:
                return found
        for folder in folders:
            if (folder / f"{name}.mpy").is_file():
                raise self._compiled(folder / f"{name}.mpy")
        raise ModuleNotFoundError(builtin.why_missing(name), name=name)

    def _installed(self, name: str, optional: bool) -> ModuleType | None:
        found = self._builtin.installed(name, optional)
        if found:
            self._disk.enter_copy()
        return found

    def _from_host_folders(self, name: str) -> ModuleType | None:
        """Look in the working folder, and in those of the host's that the program has named."""
        named = [Path(each) for each in self._builtin.standard.path if each not in ("/", "/lib")]
        folders = [(self._disk.working / self._disk.mirror.original(each)) for each in named]
        found = self._from_folders(name, [each.resolve() for each in folders], bare=False)
        if found:
            self._builtin.notes.say(f"{name} is outside the script's folder. Copy it to the board.")
        return found

    @staticmethod
    def _compiled(path: Path) -> ImportError:
        return ImportError(
            f"{path.name} is compiled for a board, and the simulator needs source. Put its .py "
            "there instead, or install it with pip."
        )

    def _from_folders(
        self, name: str, folders: Iterable[Path], bare: bool = True
    ) -> ModuleType | None:
        """`bare` admits a folder with no __init__.py, which a board takes for a package too."""
        last, current = name.rpartition(".")[2], self._disk.mirror.current
        for folder in folders:
            package = folder / last
            if current(package / "__init__.py").is_file():
                return self._load(name, package / "__init__.py", package)
            if current(folder / f"{last}.py").is_file():
                return self._load(name, folder / f"{last}.py")
            if bare and current(package).is_dir():
                if compiled := next(package.glob("*.mpy"), None):
                    raise self._compiled(compiled)
                return self._load(name, None, package)
        return None

    def _load(self, name: str, file: Path | None, package: Path | None = None) -> ModuleType:
        module = self._modules[name] = ModuleType(name)
        vars(module).update(__builtins__=self._builtins, __package__=name.rpartition(".")[0])
        if package:
            vars(module).update(__package__=name, __path__=[str(package)])
        try:
            if file:
                self.execute(file, vars(module))
        except BaseException:
            self._modules.pop(name, None)
            raise
        return module

    def execute(self, file: Path, names: dict[str, Any]) -> None:
        """Run a file of the program's."""
        self._disk.note_read(file)
        mirror = self._disk.mirror
        names.update(__file__=str(mirror.copy_of(file)), __builtins__=self._builtins)
        exec(self._compiler.compile(mirror.current(file).read_bytes(), str(file)), names)
