"""Makes the panel_config.py that deploy's flags ask for, from the one that the board holds."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ledsink import Layout
from ledsink._family import firmware_board
from ledsink.panel import _boards

from ..errors import UserError
from ..sim.fake.chip import BOARDS, CONTROLLERS, board_key
from . import origin, trial
from .board import MICROPYTHON, Firmware
from .config_file import (
    BOARD,
    CHIP,
    GCLK,
    LAYOUT,
    LINES,
    WITH_GCLK,
    WITH_OE,
    ConfigFile,
    measure,
    module,
    pixels,
    stands_alone,
)
from .startup import CONFIG, STEADY_PINS

MOST_SCAN, _MOST_SCAN_WITH_NO_E = 32, 16
_OUTDOOR = "stripe"  # of the named layouts, the one that fits any width
# KB that a heap with no PSRAM has for the picture, beside the code: on MicroPython, and on
# CircuitPython. The Pico's are from the walls of docs/performance.md; the others are estimates.
_PICTURE_KB = {
    "RP2040": (140, 60),
    "RP2040 with a radio": (100, 30),
    "RP2350": (390, 320),
    "ESP32S3": (220, 160),
}
_OTHER_PICTURE_KB = 130, 100
_LEAST_BYTES, _HX5042_BYTES = 3, 20  # a pixel: the canvas and two frames, at depth 1 and at 16


@dataclass(frozen=True)
class Wishes:
    """The flags. None is one that was left out."""

    board: str | None = None  # a key of the simulator's BOARDS
    chip: str | None = None
    size: tuple[int, int] | None = None
    scan: int | None = None


@dataclass(frozen=True)
class Config:
    content: bytes
    notes: list[str]
    warnings: list[str]


def _layout(width: int, height: int, scan: int | None) -> tuple[str, int]:
    """Return a layout's text, and its scan. By default it is an indoor panel's."""
    if not scan and (height % 2 or height > 2 * MOST_SCAN):
        raise UserError(
            f"no indoor panel is {width}x{height}. Give --scan, or for a wall give one panel's "
            f"size, and then add .tile() to the layout in {CONFIG}."
        )
    try:
        Layout(width, height, scan=1)
    except ValueError as error:
        raise UserError(f"--size {width}x{height}: {error}") from None
    scan = scan or height // 2
    if height in (scan, 2 * scan):
        return f"Layout({width}, {height}, scan={scan})", scan
    if height % (2 * scan):
        fits = [str(each) for each in range(1, MOST_SCAN + 1) if height % (2 * each) == 0]
        cure = f"Use {', '.join(fits)}, or mend --size." if fits else "Mend either."
        raise UserError(f"--scan {scan} does not fit a panel of {height} rows. {cure}")
    return f'Layout.named("{_OUTDOOR}", {width}, {height}, scan={scan})', scan


def _wished_layout(wishes: Wishes, present: str) -> tuple[str, int]:
    measured = measure(present)
    name, width, height, scan = module(present) or (None, 0, 0, 0)
    if wishes.size:
        before = scan if height == wishes.size[1] else None
        if name and (wishes.scan or before) == before == scan:  # no flag decides the pixel order
            with suppress(ValueError):
                Layout.named(name, *wishes.size, scan=scan)
                return 'Layout.named("{}", {}, {}, scan={})'.format(name, *wishes.size, scan), scan
        return _layout(*wishes.size, wishes.scan or before)
    if not measured:
        raise UserError(f"the layout in {CONFIG} does not tell one panel's size. Give --size too.")
    return _layout(*measured[:2], wishes.scan)


def _changes(wishes: Wishes, present: dict[str, str]) -> dict[str, str]:
    """Return the new text of each setting that the flags decide."""
    changes = {}
    if wishes.board:
        changes[BOARD] = f'"{wishes.board}"' if wishes.board in CONTROLLERS else "None"
    if wishes.chip:
        changes[CHIP] = wishes.chip
        if (wishes.chip == "HX5042") != (present[CHIP] == "HX5042"):
            changes[GCLK] = WITH_GCLK if wishes.chip == "HX5042" else WITH_OE
    _, width, height, scan = module(present[LAYOUT]) or (None, 0, 0, 0)
    if wishes.size not in (None, (width, height)) or wishes.scan not in (None, scan):
        changes[LAYOUT], scan = _wished_layout(wishes, present[LAYOUT])
        if scan > _MOST_SCAN_WITH_NO_E:
            changes[LINES] = "5"
    return changes


def _portable(old: ConfigFile) -> dict[str, str]:
    """Return those of a file's settings that mean the same in a fresh starter."""
    found = {name: text for name, text in old.settings.items() if name != GCLK}
    if not isinstance(ast.parse(f"({found.get(BOARD)})", mode="eval").body, ast.Constant):
        del found[BOARD]
    if LINES in found and not found[LINES].isdigit():
        del found[LINES]
    if LAYOUT in found and not stands_alone(found[LAYOUT]):
        del found[LAYOUT]
    if found.get(CHIP) == "HX5042":
        found[GCLK] = WITH_GCLK
    measured = measure(found.get(LAYOUT, ""))
    if measured and measured[2] > _MOST_SCAN_WITH_NO_E:
        found[LINES] = "5"
    return found


def _has_other_edits(held: bytes, old: ConfigFile, starter: bytes) -> bool:
    """Whether a file differs from one of our starters in more than the portable settings."""
    usual, portable = ConfigFile(starter).settings, _portable(old)
    undone = old.changed({name: usual[name] for name in portable if old.takes(name)})
    return not (
        origin.is_ours(CONFIG, undone, {CONFIG: starter}) or origin.is_factory(CONFIG, held)
    )


def _controller(settings: dict[str, str], firmware: Firmware) -> str | None:
    """Return the key of the controller board that the settings name, if they name one."""
    with suppress(ValueError):
        name = ast.literal_eval(f"({settings[BOARD]})")
        if name and board_key(name) not in CONTROLLERS:
            raise UserError(f"{CONFIG} names the unknown board {name!r}. Give --board.")
        return board_key(name) if name else None
    return firmware_board(firmware.machine)


def _names(text: str, board: str) -> bool:
    """Whether the text of BOARD names a controller board."""
    with suppress(ValueError):
        return board in CONTROLLERS and board_key(ast.literal_eval(f"({text})") or "") == board
    return False


def _check_family(board: str, firmware: Firmware) -> None:
    chips = _boards.find(board).chips if board in CONTROLLERS else BOARDS[board][:1]
    if firmware.chip and firmware.chip not in chips:
        raise UserError(
            f"the {board} has an {' or '.join(chips)}, but the board that is plugged in has an "
            f"{firmware.chip}. Nothing was changed. Mend --board, or plug in the right one."
        )


def _summary(
    settings: dict[str, str], pins: str, changes: dict[str, str], usual: dict[str, str]
) -> Iterator[str]:
    yield f"{CONFIG} has:"
    for name, title, text in (
        (BOARD, "pins", pins),
        (CHIP, "chip", settings[CHIP]),
        (LAYOUT, "layout", " ".join(settings[LAYOUT].split())),
    ):
        why = " (the default)" if settings[name] == usual[name] else " (as before)"
        yield f"  {title:<8}{text}{'' if name in changes else why}"


def _advice(changes: dict[str, str], own_pins: bool, controller: str | None) -> Iterator[str]:
    if _OUTDOOR in changes.get(LAYOUT, ""):
        yield (
            "Panels of that scan differ in their pixel order, and this one is a guess. If the "
            "picture is scrambled, the wizard finds the right one: see docs/layouts.md."
        )
    if LINES in changes and not (controller and _boards.find(controller).pins[1][4:]):
        which = "the fifth pin of ADDRESS" if own_pins else "the E pin in docs/wiring.md"
        yield f"That scan needs the E line. Wire pin 8 of the panel's plug to {which}."


def _warnings(settings: dict[str, str], firmware: Firmware, board: str | None) -> list[str]:
    chip = firmware.chip or (BOARDS[board][0] if board else "RP2040")
    has_radio = re.search(r"\b(Pico|75) ?W\b", firmware.machine) and chip == "RP2040"
    rooms = _PICTURE_KB.get(chip + " with a radio" * bool(has_radio), _OTHER_PICTURE_KB)
    room = rooms[firmware.runtime != MICROPYTHON]
    each = _HX5042_BYTES if settings[CHIP] == "HX5042" else _LEAST_BYTES
    needed = each * (pixels(settings[LAYOUT]) or 0) // 1024
    if needed <= room:
        return []
    return [
        f"this panel needs {needed} KB of RAM at least, and the {chip} has about {room} KB for it "
        f"under {firmware.runtime}{'' if chip == 'RP2040' else ', unless it has PSRAM'}. Expect "
        "MemoryError. Use fewer pixels, or a board with more RAM."
    ]


def _amend(old: ConfigFile, wishes: Wishes, starter: bytes, firmware: Firmware) -> Config | None:
    """Change a file that the user has edited in place, if the flags can surely take effect."""
    if not {CHIP, LAYOUT} <= old.settings.keys():
        return None
    if wishes.board:
        if not _names(old.settings.get(BOARD, "None"), wishes.board):
            return None
        _check_family(wishes.board, firmware)
        wishes = replace(wishes, board=None)
    changes = _changes(wishes, old.settings)
    possible = {name: text for name, text in changes.items() if name != LINES or old.takes(name)}
    if not old.takes(*possible):
        return None
    settings, usual = {BOARD: "None"} | old.settings | possible, ConfigFile(starter).settings
    controller = _controller(settings, firmware)
    notes = [*_summary(settings, "yours", changes, usual | {BOARD: ""})]
    notes += [f"Your other edits to {CONFIG} stay.", *_advice(changes, True, controller)]
    return Config(old.changed(possible), notes, _warnings(settings, firmware, controller))


def make(wishes: Wishes, starter: bytes, firmware: Firmware, force: bool, held: bytes) -> Config:
    """Return the new file, or refuse. What no flag decides stays as the held file has it.

    With force, only those settings stay, and none of the user's other edits.
    """
    old, fresh = ConfigFile(held), ConfigFile(starter)
    edited = _has_other_edits(held, old, starter)
    if edited and not force and (amended := _amend(old, wishes, starter, firmware)):
        return amended
    settings = fresh.settings | _portable(old)
    changes = _changes(wishes, settings)
    if LAYOUT in changes:
        settings[LINES] = fresh.settings[LINES]
    settings |= changes
    controller = _controller(settings, firmware)
    if board := wishes.board or controller:
        _check_family(board, firmware)
    content = fresh.changed(settings)
    trial.run(content, settings, firmware, board)
    pins = controller or f"ledsink's for the {firmware.chip or 'chip'}"
    notes = [*_summary(settings, pins, changes, fresh.settings)]
    if edited:
        notes.append(
            f"The new {CONFIG} has none of your other edits, such as pins. Copy what you need "
            "from the saved one."
        )
    elif held and BOARD not in old.settings and not controller and firmware.chip not in STEADY_PINS:
        notes.append("These pins may differ from the old file's. Check them against your wiring.")
    notes += _advice(changes, False, controller)
    return Config(content, notes, _warnings(settings, firmware, board))
