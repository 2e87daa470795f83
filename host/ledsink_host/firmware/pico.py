"""A Pico that runs stock firmware, with its USB console."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.peripherals.vreg_and_chip_reset import HAD_PSM_RESTART
from rp2040py.rp2040 import RP2040
from rp2040py.usb.cdc import USBCDC
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from ..sim.core.pio import PioClock
from ..sim.stage import Stage
from . import image
from .cpu import Cpu
from .pins import Pins

SYSTEM_HZ = 125_000_000
_SLICE_NS = 10_000  # how far the CPU may run ahead of a running PIO, unless it touches it
_BURST_NS, _PAUSE_NS = 3_000_000, 30_000_000


class BoardError(Exception):
    """A traceback from the board."""


class Pico(Stage):
    """Boots an image with files on its flash. Time passes only in run(), exec() and look().

    While `exact` is False, a PIO that streams from DMA runs in bursts and stands still between
    them, as does the wire's clock. That is ten times quicker, and wrong for measuring.
    """

    def __init__(self, uf2: Path, files: Mapping[str, bytes], *, edge_pwm: bool = False) -> None:
        super().__init__()
        self.mcu: Any = RP2040()
        self.mcu.logger = ConsoleLogger(LogLevel.ERROR)
        self.mcu.load_bootrom(BOOTROM_B1)
        self.runtime = image.load(uf2, self.mcu.flash)
        image.store(self.runtime, files, self.mcu.flash)
        self.mcu.core.pc = 0x10000000
        if self.runtime == "circuitpython":  # after power-up it spins for 1 s, offering safe mode
            self.mcu.vreg_and_chip_reset.record_reset_cause(HAD_PSM_RESTART)  # as by a debugger
        self.pio = PioClock(self.mcu, self.wire, SYSTEM_HZ, self._sync)
        self.clock, self._cpu = self.mcu.clock, Cpu(self.mcu)
        self.pio.on_write = self._cpu.stop
        self._pins = Pins(self.mcu, self.wire, self.pio, edge_pwm)
        self.exact = True
        self._paused = False
        self._lost_ns = 0.0
        self._turn_at = 0.0

        self.output = bytearray()
        self.connected = False
        self._input = bytearray()
        self._wanted: tuple[int, int] | None = None
        self._cdc = USBCDC(self.mcu.usb_ctrl)
        self._cdc.on_serial_data = self.output.extend
        self._cdc.on_device_connected = lambda: setattr(self, "connected", True)
        self._deliver = self.mcu.usb_ctrl.on_endpoint_read
        self.mcu.usb_ctrl.on_endpoint_read = self._asked
        self._raw = False

    def attach(self, device: Any) -> Any:
        super().attach(device)
        if device.names["SDO"] is not None:
            self._pins.listen(device.names["SDO"])
        return device

    @property
    def seconds(self) -> float:
        """The board's own time."""
        return self.clock.nanos / 1e9

    def _sync(self) -> None:
        if self._paused:
            self._lost_ns = self.clock.nanos - self.wire.now
        elif not self.pio.busy:
            self.pio.run_to(self.clock.nanos - self._lost_ns)

    def _asked(self, endpoint: int, size: int) -> None:
        """Answer a USB read only when there is data: empty answers would flood the CPU."""
        if endpoint == self._cdc._out_endpoint:
            self._wanted = endpoint, size
        else:
            self._deliver(endpoint, size)

    def write(self, data: bytes) -> None:
        """Type at the console."""
        self._input += data

    def _take_turns(self) -> None:
        streaming = not self.exact and self.pio.running
        if not (streaming and any(channel.active for channel in self.mcu.dma.channels)):
            self._paused, self._turn_at = False, self.clock.nanos + _BURST_NS
        elif self.clock.nanos >= self._turn_at:
            self._paused = not self._paused
            self._turn_at = self.clock.nanos + (_PAUSE_NS if self._paused else _BURST_NS)

    def run(self, seconds: float, until: Callable[[], Any] = lambda: False) -> bool:
        """Run for a time, or until a condition holds. Return whether it held."""
        end = self.clock.nanos + seconds * 1e9
        while self.clock.nanos < end:
            if until():
                return True
            if self._wanted and self._input:
                (endpoint, size), self._wanted = self._wanted, None
                self.mcu.usb_ctrl.endpoint_read_done(endpoint, self._input[:size])
                del self._input[:size]
            self._take_turns()
            step = _SLICE_NS if self.pio.running and not self._paused else 500_000
            self._cpu.run(min(step, end - self.clock.nanos))
            self._sync()
        return bool(until())

    def sleep(self, seconds: float) -> None:
        exact, self.exact = self.exact, True
        self.run(seconds)
        self.exact = exact

    def expect(self, ending: bytes, seconds: float = 20) -> bytes:
        """Run until the console prints something. Return all that came before it."""
        if not self.run(seconds, lambda: ending in self.output):
            raise TimeoutError(f"the board did not print {ending!r}, but {bytes(self.output)!r}")
        before, _, after = bytes(self.output).partition(ending)
        self.output[:] = after
        return before

    def enter_raw_repl(self) -> None:
        """Stop what runs, and get to the raw REPL."""
        self.run(20, lambda: self.connected)
        for _ in range(50):
            self.output.clear()
            self.write(b"\r\x03\r\x01")
            if self.run(0.2, lambda: self.output.endswith(b"CTRL-B to exit\r\n>")):
                break
        self.expect(b"CTRL-B to exit\r\n>", 0)
        self._raw = True

    def start(self, source: str) -> None:
        """Set a program running at the raw REPL."""
        if not self._raw:
            self.enter_raw_repl()
        self.write(source.encode() + b"\x04")
        self.expect(b"OK")

    def finish(self, seconds: float = 60) -> str:
        """Wait for the program's end, and return what it printed."""
        printed = self.expect(b"\x04", seconds).decode(errors="replace")
        error = self.expect(b"\x04>").decode(errors="replace")
        if error:
            raise BoardError(printed + error)
        return printed.replace("\r\n", "\n")

    def exec(self, source: str, seconds: float = 60) -> str:
        """Run a program to its end, and return what it printed."""
        self.start(source)
        return self.finish(seconds)
