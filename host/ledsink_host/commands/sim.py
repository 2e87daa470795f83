"""Run a script, or play a .leds picture, against simulated chips, and show what the LEDs do."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Collection, Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ledsink import _core

from .. import boardfiles, saved_text, units
from ..boards import backup
from ..errors import UserError
from ..files import check_writable, same_file
from ..sim import preview, render
from ..sim.fake.chip import BOARDS, board_key
from ..sim.fake.runtime import RUNTIMES
from ..sim.program import failures
from ..sim.program.runner import Program
from ..sim.program.survey import Survey
from ..sim.simulator import Simulator
from ..sim.stage import Stage
from ..sim.viewer import Viewer

_USUAL_S = 2
_MOST_NAMED = 5


class _Outcome(NamedTuple):
    viewer: Viewer
    failure: BaseException | None  # to be raised once the picture is saved
    read: Iterable[Path] = ()


def _tap(text: str) -> tuple[int, float]:
    pin, at, seconds = text.lower().removeprefix("gpio").removeprefix("gp").partition("@")
    if not (at and pin.strip().isdecimal() and units.seconds(seconds) >= 0):
        raise ArgumentTypeError(f"cannot read {text!r}. Write a pin and a time, as in 15@0.5.")
    return int(pin), units.seconds(seconds)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("script", nargs="?", type=Path, help="a program or a .leds file; the demo, if left out")
    add("--out", type=Path, help="a .gif or .png; without it, the terminal shows the LEDs")
    add("--vcd", type=Path, help="also record the pins")
    add("--seconds", type=units.seconds, help="of virtual time (2, or one play of a picture)")
    add("--runtime", choices=RUNTIMES, type=str.lower, help="by default, as the imports suggest")
    add("--board", choices=BOARDS, type=board_key, help="likewise")
    add("--psram", action="store_true", help="put the heap in PSRAM, on an ESP32 or RP2350")
    add("--tap", type=_tap, action="append", metavar="PIN@SECONDS", help="press a button there")
    add("--firmware", type=Path, metavar="FILE.uf2", help="run on this image, on an emulated Pico")


def _viewer(stage: Stage, options: Namespace) -> Viewer:
    live = not options.out and sys.stdout.isatty()
    return Viewer(stage, options.seconds, live, bool(options.vcd))


def _simulator(survey: Survey, options: Namespace) -> Simulator:
    try:
        runtime, board = options.runtime or survey.runtime, options.board or survey.board
        sim = Simulator(runtime, board, psram=options.psram)
    except ValueError as error:
        raise UserError(f"--{error} Choose one with --board.") from None
    try:
        for pin, seconds in options.tap or ():
            sim.press(pin, after=seconds)
    except ValueError as error:
        raise UserError(f"--tap: {error}") from None
    return sim


def _run_program(sim: Simulator, program: Program, options: Namespace) -> BaseException | None:
    """Return why it failed, if it did."""
    name, end = options.script, options.seconds + 1e-6

    def linger(threads_run: bool) -> None:
        """The script has ended, and may have left the LEDs to show."""
        if _core._live and sim.runtime == "circuitpython":
            sim._chip.notes.say("CircuitPython darkens the LEDs when a script ends. End in a loop.")
        if _core._live or threads_run:
            sim.sleep(max(0, end - sim.seconds))

    with failures.stall_watch(program, sim._clock) as stalled:
        try:
            program.run(end, linger)
        except SystemExit as stop:
            return UserError(f"{name} exited with {stop.code!r}.")
        except KeyboardInterrupt as interrupt:
            if not stalled.is_set():
                return interrupt
        except Exception as error:
            failures.print_error(error)
            return UserError(f"{name} failed, as shown above.")
    if stalled.is_set():
        return UserError(f"{name} was stuck in a call that is not simulated, so it was stopped.")
    return None


def _on_fakes(script: Path, survey: Survey, options: Namespace) -> _Outcome:
    with _simulator(survey, options) as sim:
        viewer, program = _viewer(sim, options), sim._program(script)
        sim._clock.glance(1e9 * render.FRAME_S, viewer.frame)
        failure = _run_program(sim, program, options)
        if not viewer.film.lit:
            with sim._clock.holding():  # no callback of the program's runs any more
                sim.sleep(render.FRAME_S if failure else 0)
            viewer.frame()
    _keep(sim.written, program.disk.root)
    return _Outcome(viewer, failure, program.disk.read.values())


def _on_firmware(script: Path, survey: Survey, options: Namespace) -> _Outcome:
    from ..firmware import script as firmware

    if options.runtime or options.board:
        raise UserError("--firmware sets the runtime and the board. Leave those two out.")
    if options.psram:
        raise UserError("--firmware emulates a Pico, which has no PSRAM. Leave --psram out.")
    if options.tap:
        raise UserError("--firmware has no buttons. Leave --tap out.")
    pico = firmware.boot(options.firmware, script, survey.files)
    viewer = _viewer(pico, options)
    print(f"Booting {pico.runtime}. Emulation takes about half a minute a second.", file=sys.stderr)
    try:
        firmware.run(pico, options.seconds, viewer.frame)
    except (firmware.BoardError, TimeoutError) as error:
        return _Outcome(viewer, UserError(f"{options.script} failed on the board:\n{error}"))
    except KeyboardInterrupt as interrupt:
        return _Outcome(viewer, interrupt)
    return _Outcome(viewer, None)


def _check_outputs(options: Namespace, read: Iterable[Path]) -> None:
    inputs = [path for path in (options.script, options.firmware, *read) if path]
    if options.out:
        check_writable(options.out, options.out.suffix[1:].lower(), inputs)
    if options.vcd:
        check_writable(options.vcd, "vcd", inputs)
    if options.out and options.vcd and same_file(options.out, options.vcd):
        raise UserError(f"--out and --vcd both name {options.out}. Give each its own file.")


def _beside(path: Path | None) -> Path | None:
    """Return where a run that has failed puts an output: never in the place of an earlier one."""
    if path is None or not path.exists():
        return path
    names = (path.with_stem(f"{path.stem}.failed{n or ''}") for n in count())
    return next(each for each in names if not each.exists())


def _keep(written: Mapping[Path, bytes | None], folder: Path) -> None:
    """Save what a script has written to the copy of its folder, and say where."""
    names = {
        (
            path.relative_to(folder)
            if path.is_relative_to(folder)
            else path.relative_to(path.anchor)
        ).as_posix(): content
        for path, content in sorted(written.items())
    }
    if files := {name: content for name, content in names.items() if content is not None}:
        saved = backup.save(files, backup.default_folder("written"), "Make room there.")
        print(
            f"The script wrote {_listed(files)}, to a copy of its folder: {saved}", file=sys.stderr
        )
    if removed := [name for name in names if name not in files]:
        print(f"The script removed {_listed(removed)}, but only from a copy.", file=sys.stderr)


def _listed(names: Collection[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    return ", ".join(list(names)[:_MOST_NAMED]) + more


def _show(viewer: Viewer, options: Namespace) -> None:
    film, trace = viewer.film, viewer.trace
    if options.out:
        film.save(options.out)
        print(f"Wrote {options.out}")
    elif not viewer.live:
        print(render.text(film.still(), sys.stdout.encoding or "utf-8"), end="")
    elif viewer.lag > options.seconds:  # it was slow motion, so show it once at its true speed
        viewer.play(film.frames)
    if trace:
        trace.save(options.vcd)
        cut = trace.full_at_ns and f", which is full at {trace.full_at_ns / 1e6:.1f} ms"
        print(f"Wrote {options.vcd}{cut or ''}")
    if not film.lit:
        print(
            "No LED lit. Did the script draw in a colour, call show(), and wait?", file=sys.stderr
        )
    for breach in viewer.stage.breaches[:10]:
        print(f"Datasheet breach {breach}", file=sys.stderr)


def _simulate(script: Path, usual_seconds: float, options: Namespace) -> int:
    options.seconds = options.seconds or usual_seconds
    survey = Survey(script)
    _check_outputs(options, survey.files)
    viewer, failure, read = (_on_firmware if options.firmware else _on_fakes)(
        script, survey, options
    )
    viewer.progress.clear()
    if failure and not viewer.film.lit:
        raise failure
    if not viewer.film.frames:
        raise UserError(f"{script} made no chain or panel in time. Check it, or raise --seconds.")
    _check_outputs(options, read)
    if failure:
        options.out, options.vcd = _beside(options.out), _beside(options.vcd)
    viewer.lag *= not failure  # a replay would cover the traceback
    _show(viewer, options)
    if failure:
        raise failure
    return int(bool(viewer.stage.breaches))


def run(options: Namespace) -> int:
    options.script = options.script or boardfiles.HOME / "code.py"
    for path in filter(None, (options.script, options.firmware)):
        if not path.is_file():
            raise UserError(f"there is no file {path}. Check its name and folder.")
    if options.out and options.out.suffix.lower() not in (".gif", ".png"):
        raise UserError(f"cannot write {options.out}. End its name with .gif or .png.")
    if options.seconds is not None and not 0 < options.seconds <= 600:
        raise UserError(f"--seconds {options.seconds:g} is not valid. Use above 0, up to 600.")
    if preview.is_picture(options.script):
        with preview.program(options.script) as (script, seconds):
            return _simulate(script, seconds, options)
    if "\0" in saved_text.decode(options.script.read_bytes()):
        raise UserError(
            f"{options.script} is no Python in UTF-8. For a picture, use `ledsink convert`."
        )
    return _simulate(options.script, _USUAL_S, options)
