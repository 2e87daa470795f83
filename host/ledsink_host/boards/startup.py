"""Decides which starter files a board gets, so that its own program runs as it did before."""

import ast
import warnings
from collections.abc import Iterator, Mapping

from ledsink._family import firmware_board

from .. import saved_text
from . import origin
from .board import CIRCUITPYTHON, MICROPYTHON, Firmware

BOOT, CODE, MAIN, CONFIG = "boot.py", "code.py", "main.py", "panel_config.py"
# At each stage, a runtime runs the first of these files that exists. See its main.c.
_BOOTS = {MICROPYTHON: (BOOT,), CIRCUITPYTHON: (BOOT, "boot.txt")}
_PROGRAMS = {MICROPYTHON: (MAIN,), CIRCUITPYTHON: ("code.txt", CODE, MAIN, "main.txt")}
# No runtime starts these by itself, but an import would find the starter in their place.
_MODULES = {
    BOOT: ("boot.mpy",),
    CODE: ("code.mpy",),
    MAIN: ("main.mpy",),
    CONFIG: ("panel_config.mpy", "lib/panel_config.py", "lib/panel_config.mpy"),
}
_OUR_MODULES = ("ledsink", "panel_config")
# Every file that bears on the choice.
FILES = (
    *_BOOTS[CIRCUITPYTHON],
    *_PROGRAMS[CIRCUITPYTHON],
    CONFIG,
    *(name for names in _MODULES.values() for name in names),
)
# Every panel_config.py that we have shipped gives these chips the same pins. A test holds that.
# A board that its firmware names is apart: no other pins than its plug's can have lit a panel.
STEADY_PINS = ("", "RP2040", "RP2350", "ESP32", "ESP32S2", "ESP32S3")


def _needs(source: bytes) -> set[str]:
    """Return the names that a program takes from panel_config."""
    names = set()
    for node in ast.walk(parse(source) or ast.Pass()):
        match node:
            case ast.ImportFrom(module="panel_config"):
                names |= {alias.name for alias in node.names} - {"*"}
            case ast.Attribute(value=ast.Name(id="panel_config"), ctx=ast.Load()):
                names.add(node.attr)
    return names


def _lacks(config: bytes, names: set[str]) -> list[str]:
    """Return those of the names that a panel_config.py surely does not set."""
    names = set(names)
    for node in ast.walk(parse(config) or ast.Pass()):
        match node:
            case ast.alias(name="*"):
                return []
            case ast.alias():
                names.discard(node.asname or node.name)
            case ast.Name(id=name, ctx=ast.Store()) | ast.FunctionDef(name=name):
                names.discard(name)
    return sorted(names)


def parse(source: bytes) -> ast.AST | None:
    """Return a user's file as a tree, or None if it is no Python."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the user's escapes and the like
            return ast.parse(saved_text.decode(source))
    except (SyntaxError, ValueError):
        return None


class Choice:
    """The starters to write, and what the user must be told of the outcome.

    `held` has the contents of those FILES that the board holds. With `stated`, the
    panel_config.py among the starters is what the user has asked for, and replaces any other.
    """

    def __init__(
        self,
        firmware: Firmware,
        held: Mapping[str, bytes],
        starters: Mapping[str, bytes],
        force: bool,
        stated: bool = False,
    ) -> None:
        self._stated = stated
        self._firmware, self._held, self._starters = firmware, held, starters
        self._stages = _BOOTS[firmware.runtime], _PROGRAMS[firmware.runtime]
        self._theirs = {
            name: content
            for name, content in held.items()
            if not (origin.is_ours(name, content, starters) or origin.is_factory(name, content))
            and not (force and name in starters or stated and name == CONFIG)
        }
        self.kept = [name for name in starters if name in self._theirs]
        self.writes: dict[str, bytes] = {}
        self.notes: list[str] = []
        for name, content in starters.items():
            if name in self.kept:
                continue
            if not force and (reason := self._objection(name)):
                self.notes.append(reason)
            else:
                self.writes[name] = content
        self.notes += [*self._program_notes(), *self._boot_notes()]
        self.notes += [*self._hiding_notes(), *self._config_notes()]

    def _has_ours(self, name: str) -> bool:
        return name in self._held and origin.is_ours(name, self._held[name], self._starters)

    def _mentions(self, name: str, *words: str) -> bool:
        return any(word.encode() in self._theirs[name] for word in words)

    def _their_programs(self) -> list[str]:
        names = (*self._stages[1], CODE, *_MODULES[MAIN], *_MODULES[CODE])
        return [name for name in dict.fromkeys(names) if name in self._theirs]

    def _hidden_by(self, starter: str) -> list[str]:
        """Return the user's files that a starter outranks."""
        later = [
            name
            for stage in self._stages
            if starter in stage
            for name in stage[stage.index(starter) + 1 :]
        ]
        return [name for name in (*later, *_MODULES.get(starter, ())) if name in self._theirs]

    def _objection(self, name: str) -> str | None:
        """Return why a starter must not be written, if there is a reason."""
        if name == CONFIG and self._stated:
            return None
        if self._has_ours(name):  # then a newer one hides, starts and drives nothing more
            return self._objection_to_new_config() if name == CONFIG else None
        if hidden := self._hidden_by(name):
            return f"Left out our {name}: it would hide your {hidden[0]}. --force adds it."
        if name == BOOT:
            return self._objection_to_boot()
        return self._objection_to_main() if name == MAIN else None

    def _objection_to_main(self) -> str | None:
        if CODE not in self._held and self._hidden_by(CODE):
            return f"Left out our {MAIN}: it would have no {CODE} to start."
        if self._firmware.runtime == MICROPYTHON and CODE in self._theirs:
            if not self._mentions(CODE, *_OUR_MODULES):
                return (
                    f"Left out our {MAIN}: it would start your {CODE}, which does not import "
                    f"ledsink. To start that at each reset, rename it {MAIN}."
                )
        return None

    def _objection_to_boot(self) -> str | None:
        programs = self._their_programs()
        if self._stated or CONFIG in self._theirs:  # so the pins are the user's own
            config = self._theirs.get(CONFIG, self._starters[CONFIG])
            if lacking := _lacks(config, _needs(self._starters[BOOT])):
                return f"Left out our {BOOT}: your {CONFIG} has no {', '.join(lacking)}."
        elif hidden := self._hidden_by(CONFIG):
            return f"Left out our {BOOT}: it may not suit your {hidden[0]}."
        elif programs and not any(self._mentions(name, "panel_config") for name in programs):
            return (
                f"Left out our {BOOT}: it drives the panel's OE pin, which your {programs[0]} may "
                f"use for something else. To get it, edit {CONFIG} or import it, and deploy again."
            )
        return None

    def _objection_to_new_config(self) -> str | None:
        """The user's files may rely on our earlier panel_config.py."""
        old, new = self._held[CONFIG], self._starters[CONFIG]
        for name, source in self._theirs.items():
            needs = _needs(source)
            if lost := [each for each in _lacks(new, needs) if each not in _lacks(old, needs)]:
                change = f"has no {', '.join(lost)}"
            elif self._pins_may_move() and self._mentions(name, "panel_config"):
                change = f"may give the {self._firmware.chip} other pins"
            else:
                continue
            return (
                f"Kept our earlier {CONFIG}, which your {name} uses: the new one {change}. "
                "To get the new one, delete the old and deploy again."
            )
        return None

    def _pins_may_move(self) -> bool:
        return (
            self._firmware.chip not in STEADY_PINS
            and self._has_ours(CONFIG)
            and origin.fingerprint(self._held[CONFIG]) != origin.fingerprint(self._starters[CONFIG])
        )

    def _first(self, stage: tuple[str, ...]) -> str | None:
        """Return the file that the board will run at a stage."""
        return next((name for name in stage if name in self._held or name in self.writes), None)

    def _program_notes(self) -> Iterator[str]:
        program = self._first(self._stages[1])
        if program in self._theirs:
            if program != CODE and not self._mentions(program, CODE):
                yield f"The board runs your {program}, and not the demo."
            elif CODE in self.writes and not self._has_ours(CODE):
                yield f"Your {program} mentions {CODE}, so it may now start the demo."
        elif program == MAIN and MAIN in self.writes and not self._has_ours(MAIN):
            if CODE in self._theirs:
                yield f"Our {MAIN} now starts your {CODE} at each reset."

    def _boot_notes(self) -> Iterator[str]:
        boot, program = map(self._first, self._stages)
        programs = self._their_programs()
        if BOOT in self.writes and programs and CONFIG not in self._theirs and not self._stated:
            if not any(self._mentions(name, *_OUR_MODULES) for name in programs):
                yield (
                    f"Our {BOOT} drives the panel's OE pin at each reset. If your {programs[0]} "
                    f"uses that pin for something else, delete {BOOT}."
                )
        if boot in self._theirs and program in self.writes and CODE in self.writes:
            if not self._has_ours(CODE):
                yield f"The demo now starts after your {boot}, and drives the pins in {CONFIG}."

    def _hiding_notes(self) -> Iterator[str]:
        for name in self._starters:
            if name not in self._theirs and (name in self.writes or name in self._held):
                whose = "Our" if name in self.writes or self._has_ours(name) else "The stock"
                for hidden in self._hidden_by(name):
                    yield f"{whose} {name} hides your {hidden}. To use yours, delete {name}."

    def _stated_notes(self) -> Iterator[str]:
        for name, source in self._theirs.items():
            if lacking := _lacks(self._starters[CONFIG], _needs(source)):
                yield f"Your {name} needs {', '.join(lacking)}. Add that to the new {CONFIG}."
        programs = self._their_programs()
        if programs and not any(self._mentions(name, "panel_config") for name in programs):
            yield f"Your {programs[0]} does not import panel_config, so the flags may not reach it."

    def _config_notes(self) -> Iterator[str]:
        board = firmware_board(self._firmware.machine)
        if self._stated:
            yield from self._stated_notes()
        elif board and CONFIG in self.writes and self._held.get(CONFIG) != self.writes[CONFIG]:
            yield f"The firmware names the {board}, so {CONFIG} has the pins of its plug."
        elif CONFIG in self.writes and self._pins_may_move():
            yield (
                f"The new {CONFIG} may give the {self._firmware.chip} other pins than the old. "
                "Check them against your wiring."
            )
        if CONFIG in self._theirs:
            for name, content in self.writes.items():
                if lacking := _lacks(self._theirs[CONFIG], _needs(content)):
                    yield f"Our {name} needs {', '.join(lacking)}. Add that to your {CONFIG}."
