"""Runs a user's script on stock firmware."""

import io
from collections.abc import Callable, Iterable
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any

from .. import boardfiles, saved_text
from ..boards.board import CIRCUITPYTHON, MICROPYTHON, Firmware
from ..boards.shrink import cut_down
from ..errors import UserError
from ..messages import warn
from ..sim.autowire import Spec
from ..sim.render import FRAME_S
from ..sim.simulator import Simulator
from . import image
from .pico import BoardError, Pico

_START_S = 20  # of board time, for imports and construction
_EXACT_S = 0.008  # of each frame


def library_for(runtime: str) -> dict[str, bytes]:
    """Return the library as `deploy` cuts it down for a Pico."""
    title = MICROPYTHON if runtime == "micropython" else CIRCUITPYTHON
    return cut_down(boardfiles.library(), Firmware(title, machine="RP2040"))


def _name(path: Path, folder: Path) -> str:
    return path.relative_to(folder).as_posix() if path.is_relative_to(folder) else path.name


def _trial(runtime: str, script: Path) -> tuple[list[Spec], dict[str, Path]]:
    """Run a script briefly on the fakes. Return what it wires up, and the files that it reads."""
    quiet = io.StringIO()
    with Simulator(runtime) as trial, redirect_stdout(quiet), redirect_stderr(quiet):
        for seconds in (0.05, _START_S):
            program = trial._program(script)
            with suppress(Exception, SystemExit):  # the firmware has the last word
                program.run(seconds)
            if trial.devices:
                break
    return list(trial._wired.values()), program.disk.read


def boot(uf2: Path, script: Path, needed: Iterable[Path] = ()) -> Pico:
    """Return a Pico that holds the script and its neighbours, wired as the script expects."""
    folder = script.parent
    paths = [
        *Path.cwd().glob("panel_config.py"),
        *sorted(folder.glob("*.py")),
        *sorted(folder.glob("*.leds")),
        *sorted(folder.glob("lib/**/*.*py")),
        *folder.glob("settings.toml"),
        *needed,
    ]
    files = {"panel_config.py": boardfiles.starters()["panel_config.py"]}
    files |= {_name(path, folder): path.read_bytes() for path in paths}
    # The board cannot say what is wired to it, so the script first runs on the fakes.
    runtime = image.runtime_of(uf2)
    wired, read = _trial(runtime, script)
    files |= {name: path.read_bytes() for name, path in read.items() if path.is_file()}
    for name in sorted({script.name, *read} & files.keys()):
        if name.endswith((".py", ".toml")) and (problem := saved_text.stumble(name, files[name])):
            warn(problem)
    for name in ("boot.py", "code.py", "main.py"):  # these would run by themselves
        files.pop(name, None)
    files |= library_for(runtime) | {"_script.py": script.read_bytes()}
    if sum(len(content) + 2048 for content in files.values()) > 1_000_000:
        raise UserError(f"the files beside {script} overfill a Pico. Give it a folder of its own.")
    pico = Pico(uf2, files)
    pico.exact = False
    for kind, arguments, options in wired:
        pico.attach(kind(*arguments, **options))
    return pico


def run(pico: Pico, seconds: float, frame: Callable[[], object]) -> None:
    """Run for so many seconds from the first light, calling frame() 20 times in each."""
    pico.start("exec(open('_script.py', 'rb').read(), {'__name__': '__main__'})")

    def relay() -> None:
        printed, end, rest = bytes(pico.output).partition(b"\x04")
        print(printed.decode(errors="replace").replace("\r", ""), end="", flush=True)
        pico.output[:] = end + rest
        if end and rest.endswith(b"\x04>") and len(rest) > 2:
            raise BoardError(rest[:-2].decode(errors="replace"))

    cleared: dict[Any, Any] = {}  # an HX5042 may show junk from power-up, which does not count

    def note_dark(now: float, levels: int) -> None:
        for device in pico.devices:
            if device not in cleared and levels >> device.names["LE"] & 1 and device.dark:
                cleared[device] = device.light()

    pico.wire.watchers.append(note_dark)
    for _ in range(round(_START_S / 0.01)):
        if pico.output[:1] == b"\x04" or any((d.light() > cleared[d]).any() for d in cleared):
            break
        pico.run(0.01)
        relay()
    pico.wire.watchers.remove(note_dark)
    frame()
    for _ in range(max(1, round(seconds / FRAME_S))):
        pico.run(FRAME_S - _EXACT_S)
        pico.sleep(_EXACT_S)
        frame()
        relay()
