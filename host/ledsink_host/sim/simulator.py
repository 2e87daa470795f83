"""Runs the unmodified library against simulated chips, in virtual time."""

import gc
import os
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from unittest import mock

from ledsink import _core

from .autowire import Spec, describe
from .chips import Breach
from .core.clock import Clock
from .fake import runtime as fake
from .fake.chip import BOARDS, Chip, bare_board, board_key
from .fake.drawing import Drawing
from .fake.esp.soc import Soc
from .fake.esp.variants import VARIANTS
from .fake.esp_chip import EspChip
from .fake.rp.variants import VARIANTS as RP_VARIANTS
from .fake.rp_chip import RpChip
from .program.mirror import Mirror
from .program.offline.network import Network
from .program.runner import Program
from .stage import Stage

_MODELLED = "MicroPython on an ESP32, ESP32-S2 or ESP32-S3"


class _Default(int):
    """A number that the caller did not give, and that a board may overrule."""


_SYSTEM_HZ = _Default(125_000_000)


class Simulator(Stage):
    """Inside `with`, ledsink and the time module act on simulated pins. See docs/simulator.md."""

    _open = False

    def __init__(
        self,
        runtime: str = "micropython",
        board: str = "RP2040",
        *,
        autowire: bool = True,
        cpu_speed: float = 1,
        system_hz: int = _SYSTEM_HZ,
        psram: bool = False,
    ) -> None:
        super().__init__()
        self.runtime = _core.choice("runtime", runtime, fake.RUNTIMES)
        key = _core.choice("board", board_key(board), tuple(BOARDS))
        board = bare_board(key)
        _core.number("cpu_speed", cpu_speed, 0.01, 100)
        name = BOARDS[board][0]
        if system_hz is _SYSTEM_HZ:
            system_hz = RP_VARIANTS[name].system_hz if name in RP_VARIANTS else int(system_hz)
        _core.number("system_hz", system_hz, 10_000_000, 400_000_000, True)
        self._clock = Clock(self.wire)
        self._chip: Chip
        if self.runtime == "micropython" and name in VARIANTS:
            self._chip = EspChip(board, self._clock, cpu_speed, system_hz, bool(psram))
        elif psram and (name != "RP2350" or self.runtime == "blinka"):
            raise ValueError(f"psram needs {_MODELLED}, or an RP2350.")
        elif name in RP_VARIANTS:
            circuitpython = self.runtime == "circuitpython"
            self._chip = RpChip(
                board, self._clock, cpu_speed, system_hz, bool(psram), circuitpython
            )
        else:
            self._chip = Chip(board, self._clock, cpu_speed, system_hz)
        self._chip.take_build(runtime, key)
        self._autowire = autowire
        self._wired: dict[Any, Spec] = {}
        self._network = Network(self._chip)
        self._mirror: Mirror | None = None
        self._written: dict[Path, bytes | None] = {}
        self._drawing = Drawing(self._chip.notes, self.runtime == "micropython")

    def __enter__(self) -> "Simulator":
        if Simulator._open:
            raise RuntimeError("a Simulator is open already. Leave its `with` block first.")
        claim, collect = _core.Device._claim, gc.collect

        def claim_and_wire(device: Any, pins: Any) -> None:
            claim(device, pins)
            self._wire_up(device)

        def collect_young(generation: int = 1) -> int:
            """Board code collects often, and a full collection would walk the host's whole heap."""
            found = collect(generation)
            self._chip.collect()
            return found

        with ExitStack() as stack:
            stack.enter_context(mock.patch.object(Simulator, "_open", True))
            stack.enter_context(mock.patch.object(gc, "collect", collect_young))
            stack.enter_context(fake.installed(self.runtime, self._chip))
            for patch in self._drawing.patches():
                stack.enter_context(mock.patch.object(*patch))
            if self._autowire:
                stack.enter_context(mock.patch.object(_core.Device, "_claim", claim_and_wire))
            stack.callback(self._close_mirror)
            stack.callback(_core.held.clear)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        with self._stack:
            self._clock.held += 1  # no alarm may break in on the clean-up
            _core.deinit_all()

    def _close_mirror(self) -> None:
        if self._mirror:
            self._written = self._mirror.changes()
            self._mirror.close()
            self._mirror = None

    @property
    def written(self) -> dict[Path, bytes | None]:
        """What scripts have written, by the path that it stands for. None: a file was removed."""
        return self._mirror.changes() if self._mirror else self._written

    def _wire_up(self, driver: Any) -> None:
        """Attach what a driver expects, unless the user has put a device on its LE line."""
        spec = describe(driver)
        if spec is None:
            return
        kind, arguments, options = spec
        for device in self.devices:
            if device.names["LE"] == options["le"]:
                if self._wired.get(device, spec) == spec:
                    return
                self.devices.remove(device)
                del self._wired[device]
        self._wired[self.attach(kind(*arguments, **options))] = spec

    def attach(self, device: Any) -> Any:
        self._clock.advance(0)
        return super().attach(device)

    @property
    def seconds(self) -> float:
        """The virtual time so far."""
        return self._clock.now / 1e9

    @property
    def esp32(self) -> Soc:
        """The chip behind the registers."""
        if not isinstance(self._chip, EspChip):
            raise ValueError(f"esp32 needs {_MODELLED}.")
        return self._chip.soc

    @property
    def breaches(self) -> list[Breach]:
        """Every datasheet rule broken so far, and every use of memory that has been freed."""
        misuses = self.esp32.misuses if isinstance(self._chip, EspChip) else {}
        return super().breaches + [Breach(time, *misuse) for misuse, time in misuses.items()]

    def soft_reset(self) -> None:
        """Press Ctrl-D. No deinit() is called, and DMA and the pins' routing carry on."""
        if self.runtime != "micropython":
            raise ValueError("soft_reset() needs MicroPython.")
        self._chip.soft_reset()
        while _core._live:
            _core._live.pop()._alive = False
        _core.held.clear()
        fake.forget_library()

    def write_flash(self, seconds: float = 0.02) -> None:
        """Save a file on an RP2: interrupts wait, and DMA that reads PSRAM gets a bus error."""
        if not isinstance(self._chip, RpChip) or self.runtime == "blinka":
            raise ValueError("write_flash() needs MicroPython or CircuitPython on an RP2 board.")
        _core.number("seconds", seconds, 0, 600)
        self._chip.write_flash(1e9 * seconds)

    def sleep(self, seconds: float) -> None:
        """Let virtual time pass."""
        self._clock.idle(1e9 * seconds)

    def interrupt(self, after: float) -> None:
        """Press Ctrl-C, so many virtual seconds from now."""

        def press() -> None:
            raise KeyboardInterrupt

        self._clock.alarm(self._clock.now + 1e9 * after, press)

    def press(self, pin: int, seconds: float = 0.1, after: float = 0) -> None:
        """Hold a button on a pin for so many seconds, starting so many from now."""
        _core.choice("pin", pin, tuple(self._chip.family.pins))
        ns = 1e9 * _core.number("seconds", seconds, 0, 600)
        self._clock.alarm(self._clock.now + 1e9 * after, lambda: self._chip.press(pin, ns))

    def deliver(self, port: int, data: bytes, after: float = 0) -> None:
        """Have a UDP datagram reach a program, so many seconds from now."""
        data = bytes(data)
        self._clock.alarm(self._clock.now + 1e9 * after, lambda: self._network.deliver(port, data))

    @property
    def notes(self) -> list[str]:
        """What it has said so far: where it differs from a board, and likely mistakes."""
        return list(self._chip.notes.said.values())

    def _program(self, script: str | os.PathLike[str]) -> Program:
        path, colours = Path(script).resolve(), self._drawing.web_colours
        self._mirror = self._mirror or Mirror(self._chip.notes)
        return Program(path, self.runtime, self._chip, self._network, self._mirror, colours)

    def run(self, script: str | os.PathLike[str], seconds: float = 2) -> dict[str, Any] | None:
        """Run a file as __main__. Return its globals, or None if it was still going at the end."""
        return self._program(script).run(seconds)
