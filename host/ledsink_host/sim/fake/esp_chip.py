"""An ESP32, S2 or S3 under MicroPython: a Chip whose pins go through the GPIO matrix."""

from collections.abc import Callable
from typing import Any

from ..core.clock import Clock
from .chip import GPIO, PWM, SPI, Chip
from .esp.registers import WORD
from .esp.soc import Soc
from .esp.variants import VARIANTS
from .esp_spi import Host


class EspChip(Chip):
    def __init__(self, board: str, clock: Clock, speed: float, system_hz: int, psram: bool) -> None:
        super().__init__(board, clock, speed, system_hz)
        self.soc = Soc(VARIANTS[self.name], clock, psram, self._taken)
        self._pads = self.soc.pads
        if psram and self.name == "ESP32":
            self.family = self.family._replace(hidden=(16, 17))  # the PSRAM's own
        if psram and board == "ESP32":
            self.machine = "Simulator with SPIRAM with ESP32"

    def _taken(self, pin: int) -> None:
        self.functions[pin] = GPIO
        self.wire.stop_wave(pin)

    def _connect(self, pin: int, function: int, level: Any) -> None:
        variant = self.soc.variant
        if function in (PWM, SPI):
            self._pads.lend(pin, variant.pwm_signal if function == PWM else variant.spi_signal)
        elif level is None:
            self._pads.input(pin)
            self.wire.release(pin)
        else:
            self._pads.output(pin, bool(level))

    def route_spi_clock(self, pin: int, host: Host, direct: bool) -> None:
        if direct:
            self._pads.bypass(pin, host.function)
        else:
            self._pads.lend(pin, host.signal)

    def latched(self, pin: int) -> int:
        return self._pads.out >> pin & 1

    def set_drive(self, pin: int, strength: int) -> None:
        if strength in range(4):
            self._pads.mux[f"GPIO{pin}.DRV"] = strength

    def write(self, pin: int, level: Any) -> None:
        self.call()
        self._latch(1 << pin, bool(level))

    def _latch(self, mask: int, level: int) -> None:
        pads = self._pads
        pads.out = pads.out | mask if level else pads.out & ~mask
        self.wire.drive(mask & pads.plain, pads.out ^ pads.inverted)

    def load(self, address: int, size: int) -> int:
        if not self.soc.is_memory(address):
            self.clock.advance(self.write_ns)
        return self.peek(address, size)

    def peek(self, address: int, size: int) -> int:
        """Read at once. MicroPython's words are signed."""
        value = self.soc.read(address, size)
        return value - (value >> 31 << 32)

    def poke(self, address: int, value: int, size: int) -> None:
        self.soc.write(address, value, size)

    def writer(self, address: int, size: int) -> Callable[[int], None]:
        clock, pads, ns = self.clock, self._pads, self.write_ns

        def write(value: int) -> None:
            if not self.soc.is_memory(address):
                clock.advance(ns)
            self.soc.write(address, value, size)

        if size != 4 or address not in self.family.registers:
            return write
        first, level = self.family.registers[address]

        def set_or_clear(value: int) -> None:  # the CPU engine's loop
            mask = (value & WORD) << first
            if (pads.out ^ -level) & mask:
                clock.advance(ns)
                self._latch(mask, level)
            else:
                clock.spend(ns)

        return set_or_clear

    def addressof(self, buffer: Any) -> int:
        with self.clock.holding():
            self.clock.advance(0)  # DMA must catch up before any memory is reused
        return self.soc.heap.address(buffer)

    def view(self, address: int, size: int) -> memoryview:
        return self.soc.memory(address, size)

    def collect(self) -> None:
        super().collect()
        self.soc.heap.sweep()

    def _free_heap(self) -> None:
        self.clock.advance(0)
        self.soc.heap.sweep(everything=True)


def current() -> EspChip:
    chip = Chip.current
    assert isinstance(chip, EspChip)
    return chip
