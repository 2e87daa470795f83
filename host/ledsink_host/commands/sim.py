"""Run a script against simulated chips, and show what the LEDs do."""

import re
import sys
import traceback
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic, sleep  # the real ones: the simulator replaces those in `time`
from typing import Any

from ledsink import _core

from .. import boardfiles, units
from ..errors import UserError
from ..files import check_writable
from ..sim import render
from ..sim.fake.chip import BOARDS, board_key
from ..sim.fake.runtime import RUNTIMES
from ..sim.simulator import Simulator
from ..sim.vcd import Trace


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("script", nargs="?", type=Path, help="the demo, if left out")
    add("--out", type=Path, help="a .gif or .png; without it, the terminal shows the LEDs")
    add("--vcd", type=Path, help="also record the pins")
    add("--seconds", type=units.seconds, default=2, help="of virtual time (2)")
    add("--runtime", choices=RUNTIMES, type=str.lower, help="by default, as the imports suggest")
    add("--board", choices=BOARDS, type=board_key)
    add("--psram", action="store_true", help="put the heap in PSRAM, on an ESP32 or RP2350")
    add("--firmware", type=Path, metavar="FILE.uf2", help="run on this image, on an emulated Pico")


class _Viewer:
    """Takes the frames, and plays them in the terminal if no file is wanted."""

    def __init__(self, stage: Any, options: Namespace) -> None:
        self.stage, self.film = stage, render.Film(stage)
        self.trace = Trace(stage) if options.vcd else None
        self.live = not options.out and sys.stdout.isatty()
        self._due, self._lines, self.lag = monotonic(), 0, 0.0

    def frame(self, ahead: float = 0) -> bool:
        self.film.expose(ahead)
        if self.live:
            self.play(self.film.frames[-1:])
        return True

    def play(self, frames: list[Any]) -> None:
        for frame in frames:
            self.lag += max(0, monotonic() - self._due)
            sleep(max(0, self._due - monotonic()))
            self._due = monotonic() + render.FRAME_S
            text = render.text(frame)
            print(f"\x1b[{self._lines}F" * bool(self._lines) + text, end="", flush=True)
            self._lines = text.count("\n")


@contextmanager
def _script_errors(script: Path) -> Iterator[None]:
    """Print a script's traceback without the simulator's own frames."""
    try:
        yield
    except SystemExit as stop:
        if stop.code:
            raise UserError(f"{script} exited with {stop.code!r}.") from None
    except Exception as error:
        trace = error.__traceback__
        while trace and trace.tb_frame.f_code.co_filename != str(script.resolve()):
            trace = trace.tb_next
        traceback.print_exception(type(error), error, trace)
        raise UserError(f"{script} failed, as shown above.") from None


def _on_fakes(script: Path, options: Namespace) -> _Viewer:
    circuit = re.search(rb"(?m)^(import|from) (board|busio|digitalio|pwmio)\b", script.read_bytes())
    runtime = options.runtime or RUNTIMES[bool(circuit)]
    try:
        sim = Simulator(runtime, options.board or "RP2040", psram=options.psram)
    except ValueError as error:
        raise UserError(f"--{error} Choose one with --board.") from None
    with sim:
        viewer = _Viewer(sim, options)
        sim._clock.glance(1e9 * render.FRAME_S, viewer.frame)
        with _script_errors(script):
            sim.run(script, options.seconds + 1e-6)
        if _core._live:  # the script has ended, and left the LEDs to show
            sim.sleep(max(0, options.seconds + 1e-6 - sim.seconds))
        if not viewer.film.lit:
            viewer.frame()
    return viewer


def _on_firmware(script: Path, options: Namespace) -> _Viewer:
    from ..firmware import script as firmware

    if options.runtime or options.board:
        raise UserError("--firmware sets the runtime and the board. Leave those two out.")
    if options.psram:
        raise UserError("--firmware emulates a Pico, which has no PSRAM. Leave --psram out.")
    pico = firmware.boot(options.firmware, script)
    viewer = _Viewer(pico, options)
    print(f"Booting {pico.runtime}. Emulation takes about half a minute a second.", file=sys.stderr)
    try:
        firmware.run(pico, options.seconds, viewer.frame)
    except (firmware.BoardError, TimeoutError) as error:
        raise UserError(f"{script} failed on the board:\n{error}") from None
    return viewer


def run(options: Namespace) -> int:
    script = options.script or boardfiles.HOME / "code.py"
    for path in filter(None, (script, options.firmware)):
        if not path.is_file():
            raise UserError(f"there is no file {path}. Check its name and folder.")
    if options.out and options.out.suffix.lower() not in (".gif", ".png"):
        raise UserError(f"cannot write {options.out}. End its name with .gif or .png.")
    if not 0 < options.seconds <= 600:
        raise UserError(f"--seconds {options.seconds:g} is not valid. Use above 0, up to 600.")
    inputs = [path for path in (script, options.firmware) if path]
    if options.out:
        check_writable(options.out, options.out.suffix[1:].lower(), inputs)
    if options.vcd:
        check_writable(options.vcd, "vcd", inputs)
    viewer = (_on_firmware if options.firmware else _on_fakes)(script, options)
    film, trace = viewer.film, viewer.trace
    if not film.frames:
        raise UserError(f"{script} made no chain or panel in time. Check it, or raise --seconds.")
    if options.out:
        film.save(options.out)
        print(f"Wrote {options.out}")
    elif not viewer.live:
        sys.stdout.buffer.write(render.text(film.still()).encode())
    elif viewer.lag > options.seconds:  # it was slow motion, so show it once at its true speed
        viewer.play(film.frames)
    if trace:
        trace.save(options.vcd)
        cut = trace.full_at_ns and f", which is full at {trace.full_at_ns / 1e6:.1f} ms"
        print(f"Wrote {options.vcd}{cut or ''}")
    if not film.lit:
        print("No LED lit. Did the script call show(), and wait?", file=sys.stderr)
    for breach in viewer.stage.breaches[:10]:
        print(f"Datasheet breach {breach}", file=sys.stderr)
    return int(bool(viewer.stage.breaches))
