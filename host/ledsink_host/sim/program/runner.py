"""Runs one program, and stops it when its time is up."""

import builtins
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import CodeType, ModuleType
from typing import IO, Any
from unittest import mock

from ..fake import turns
from ..fake.chip import Chip
from .builtin import Builtin
from .compiler import Compiler
from .disk import Disk
from .importer import Importer
from .mirror import Mirror
from .offline.network import Network
from .standard import Standard

_GRACE_NS = 2e9  # how long a program may take to clean up
# Code that the host imports, but that works for the program: it gets its files and its network.
_HELPERS = "ledsink.", "adafruit_", "ledsink_host.sim.fake.graphics."


class TimeUp(SystemExit):
    """Ends a program. Like Ctrl-C, it runs `finally` and `with`, and asyncio lets it through."""


class Program:
    def __init__(
        self,
        script: Path,
        runtime: str,
        chip: Chip,
        network: Network,
        mirror: Mirror,
        web_colours: set[int],
    ) -> None:
        self._script, self._chip, self._clock = script, chip, chip.clock
        self._on_board = runtime != "blinka"
        self.disk = Disk(script.parent, runtime, chip, mirror)
        self._standard = Standard(runtime, chip, self.disk)
        self._builtin = Builtin(runtime, chip, self._standard, network)
        self._compiler = Compiler(chip, self._on_board, web_colours)
        self._builtins = vars(self._standard.modules.setdefault("builtins", ModuleType("builtins")))
        self._builtins |= vars(builtins) | self._compiler.builtins(self._step)
        self._importer = Importer(self._builtin, self.disk, self._compiler, self._builtins)
        self._builtins |= {
            "__import__": self._importer,
            "compile": self._compile,
            "eval": self._evaluator("eval"),
            "exec": self._evaluator("exec"),
            "input": self._input,
        }
        if self._on_board:
            self._builtins["open"] = self.disk.open
        self._deadline, self._warned = math.inf, False
        self.asking = False  # it waits for the keyboard

    def run(
        self, seconds: float, then: Callable[[bool], None] | None = None
    ) -> dict[str, Any] | None:
        """Return its globals, or None if it had to be stopped.

        If it ends in time, then(whether a thread still runs) is called under the same deadline.
        """
        clock, held = self._clock, self._clock.held
        main = self._standard.modules["__main__"] = ModuleType("__main__")
        self._deadline = clock.now + 1e9 * seconds
        clock.alarm(self._deadline, self._ring)
        try:
            with self.disk.guarding(), self._helpers_on_board():
                try:
                    self._execute(vars(main))
                    if then:
                        then(self._builtin.threads.running)
                finally:
                    clock.held = held  # it may have been stopped with interrupts off
                    self._clean_up()
        except TimeUp:
            return None
        finally:
            self._deadline = math.inf
        return None if self._warned else vars(main)

    def _execute(self, names: dict[str, Any]) -> None:
        try:
            self._importer.execute(self._script, names)
        except SystemExit as stop:
            if stop.code or isinstance(stop, TimeUp):
                raise
        self._run_at_exit()

    def _run_at_exit(self) -> None:
        while self._standard.at_exit:
            self._standard.at_exit.pop()()

    def _clean_up(self) -> None:
        self._builtin.threads.end()
        self._builtin.loop.end()
        with suppress(TimeUp):
            self._run_at_exit()

    def stop(self) -> None:
        """From any thread: end it at its next step, whatever it catches."""
        self._deadline, self._warned = 0, True

    def _step(self, ns: float) -> None:
        if self._builtin.threads.started and (thread := turns.board_thread()):
            thread.spend(ns)
            return
        self._clock.spend(ns)
        if self._clock.now >= self._deadline:  # alarms wait in a callback, but this does not
            self._time_up()

    def _ring(self) -> None:
        if self._deadline < math.inf:
            self._clock.alarm(self._clock.now + _GRACE_NS, self._ring)
            if self._clock.now >= self._deadline - 1:
                self._time_up()

    def _time_up(self) -> None:
        """The first time, it may clean up. After that each step raises, so no `except` holds."""
        self._deadline = 0 if self._warned else self._clock.now + _GRACE_NS
        self._warned = True
        raise TimeUp

    def _compile(self, source: str | bytes, filename: str, mode: str) -> CodeType:
        return self._compiler.compile(source, filename, mode)

    def _evaluator(self, mode: str) -> Callable[..., object]:
        """Return exec or eval, for code that is part of the program like any other."""

        def evaluate(
            source: str | bytes | CodeType,
            globals: dict[str, Any] | None = None,
            locals: dict[str, Any] | None = None,
        ) -> object:
            if globals is None:
                caller = sys._getframe(1)
                globals, locals = caller.f_globals, caller.f_locals if locals is None else locals
            globals.setdefault("__builtins__", self._builtins)
            if not isinstance(source, CodeType):
                source = self._compile(
                    source.strip() if mode == "eval" else source, "<string>", mode
                )
            return eval(source, globals, locals)

        return evaluate

    def _input(self, prompt: str = "") -> str:
        """Time stands still while the user types. If no one can, it waits as a board would."""
        self.asking = True
        try:
            return builtins.input(prompt)
        except EOFError:
            self._chip.notes.say("input() has nothing to read, so it waits for ever.")
        finally:
            self.asking = False
        while True:
            turns.wait(self._clock, 1e9)
            self._step(0)

    @contextmanager
    def _helpers_on_board(self) -> Iterator[None]:
        host_open, host_import, builtin = builtins.open, builtins.__import__, self._builtin

        def is_helper() -> bool:
            return str(sys._getframe(2).f_globals.get("__name__")).startswith(_HELPERS)

        def either_open(*arguments: Any, **options: Any) -> IO[Any]:
            return (self.disk.open if is_helper() else host_open)(*arguments, **options)

        def either_import(name: str, *arguments: Any, **options: Any) -> object:
            if name in builtin.offline and is_helper():
                return builtin.find(name)
            return host_import(name, *arguments, **options)

        if not self._on_board:
            self.disk.enter_copy()
            yield
            return
        with mock.patch.multiple(builtins, open=either_open, __import__=either_import):
            yield
