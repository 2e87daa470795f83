"""Modules as a program sees them: the names that a board has, over the host's code or a fake."""

from collections.abc import Collection, Mapping
from types import ModuleType
from typing import NoReturn

from ..fake.notes import Unmodelled

_CURES = {
    "time.monotonic": "Use time.ticks_ms() and time.ticks_diff(), or --runtime circuitpython",
    "time.ticks_ms": "Use time.monotonic(), or --runtime micropython",
    "time.sleep_ms": "Use time.sleep(), or --runtime micropython",
    "time.strftime": "Format the fields of time.localtime()",
    "os.path": "Join paths with +, and test them with os.stat()",
    "random.shuffle": "Swap items, with random.randrange()",
}


class Placeholder:
    """Something that a board has and the simulator does not. It may be imported, but not used."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __call__(self, *arguments: object, **options: object) -> NoReturn:
        raise Unmodelled(self._name)

    def __getattr__(self, name: str) -> NoReturn:
        raise Unmodelled(self._name)


class View(ModuleType):
    """A module that has `own` names, and those of `names` that its source has.

    The rest of `names` are placeholders. A view with a `title` has no others: it is a standard
    module of that runtime. One with none is hardware, which differs by board, so it hides nothing.
    """

    def __init__(
        self,
        name: str,
        source: object = None,
        names: Collection[str] = (),
        own: Mapping[str, object] | None = None,
        title: str = "",
    ) -> None:
        super().__init__(name)
        self.__source, self.__names, self.__title = source, names, title
        vars(self).update({k: v for k, v in (own or {}).items() if k in names or not title})

    def __dir__(self) -> list[str]:
        names = {*self.__names, *vars(self), *([] if self.__title else dir(self.__source))}
        return sorted(name for name in names if not name.startswith("_"))

    def __getattr__(self, name: str) -> object:
        path = f"{self.__name__}.{name}"
        if name == "__all__":
            return dir(self)
        if name.startswith("__"):
            raise AttributeError(name)
        if name in self.__names:
            return getattr(self.__source, name, Placeholder(path))
        if self.__title:
            cure = _CURES.get(path, f"It has {', '.join(dir(self))}")
            if hasattr(self.__source, name) and "--runtime" not in cure:
                cure += ". For a Raspberry Pi, use --runtime blinka"
            raise AttributeError(f"{self.__title}'s {self.__name__} has no {name}. {cure}.")
        if hasattr(self.__source, name):
            return getattr(self.__source, name)
        raise Unmodelled(path)
