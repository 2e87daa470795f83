"""An RP2040 or RP2350: a Chip with PIO, DMA, and registers for its pins' functions."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from ..core.clock import Clock
from .chip import FREE, GPIO, PWM, RADIO_BOARDS, Chip
from .rp import radio
from .rp.memory import Memory
from .rp.variants import PINS, PIO0, VARIANTS

_GPIO_CTRL, _GPIO_BYTES = 4, 8  # in IO_BANK0: pin 0's, and the step to the next pin's
_FUNCSEL = 31
_WORD = 0xFFFFFFFF
_CIRCUITPYTHON_WORDING = {"RP2040": "rp2040", "RP2350": "rp2350a"}


class RpChip(Chip):
    is_rp2 = True
    epoch = 0

    def __init__(
        self,
        board: str,
        clock: Clock,
        speed: float,
        system_hz: int,
        psram: bool,
        circuitpython: bool,
    ) -> None:
        super().__init__(board, clock, speed, system_hz)
        self.variant, self.memory = VARIANTS[self.name], Memory(psram)
        self.has_radio = board in RADIO_BOARDS
        wording = _CIRCUITPYTHON_WORDING[self.name] if circuitpython else self.name
        self.machine = f"{RADIO_BOARDS.get(board, 'Simulator')} with {wording}"
        self.entries: dict[int, int] = {}  # MicroPython's state machines, and where each starts
        self.leases: dict[Any, Callable[[], None]] = {}  # how a soft reset frees a PIO program
        self.dma_objects: set[Any] = set()  # MicroPython's open ones
        self._pads = [FREE] * len(self.functions)  # the function that reaches each
        self._isolated = set(range(PINS) if self.variant.isolates_pads else ())
        self._sio_outputs = 0  # they last while a pin has another function
        self._rp2: Any = None
        if self.has_radio:
            self.led = radio.LED
            self.functions[radio.POWER] = self.functions[radio.SELECT] = GPIO
            block = PIO0 + self.variant.blocks - 1
            self.functions[radio.DATA] = self.functions[radio.CLOCK] = block
            if circuitpython:
                absent = {radio.POWER, radio.DATA, radio.SELECT}
                self.family = self.family._replace(pins=sorted({*self.family.pins} - absent))

    @property
    def rp2(self) -> Any:
        """The PIO blocks and DMA, made on first use."""
        if not self._rp2:
            from .rp.soc import Soc

            self._rp2 = Soc(self.variant, self.clock, self.system_hz, self.memory, self._pads)
            if self.has_radio:
                radio.claim(self._rp2)
        return self._rp2

    def set_system_hz(self, hz: int) -> None:
        self.clock.advance(0)
        self.system_hz = hz
        if self._rp2:
            self._rp2.pio.set_hz(hz)

    def state_machine(self, number: int) -> Any:
        from .rp.state_machine import Machine

        return Machine(self.rp2, self.clock, number)

    def _connect(self, pin: int, function: int, level: Any) -> None:
        self._isolated.discard(pin)
        if function == GPIO:
            bit = 1 << pin
            self._sio_outputs = self._sio_outputs & ~bit | (level is not None) << pin
            if level is not None:
                self.latches = self.latches & ~bit | bool(level) << pin
        self._route(pin, function, level)

    def _route(self, pin: int, function: int, level: Any) -> None:
        self._pads[pin] = function
        if self._rp2:
            self._rp2.route()
        super()._connect(pin, function, level)

    def _set_control(self, pin: int, value: int) -> None:
        if value & ~_FUNCSEL:
            raise NotImplementedError("the simulator's GPIO_CTRL has only FUNCSEL.")
        if value != self.functions[pin]:
            self.functions[pin] = value
            self.wire.stop_wave(pin)
            if pin not in self._isolated:
                driven = self._sio_outputs >> pin & 1
                self._route(pin, value, self.latches >> pin & 1 if driven else None)

    def _controlled(self, address: int) -> int | None:
        """Return the pin whose GPIO_CTRL is at an address."""
        pin, rest = divmod(address - self.variant.io_bank - _GPIO_CTRL, _GPIO_BYTES)
        return pin if pin in range(PINS) and not rest else None

    def peek(self, address: int, size: int) -> int:
        """Read a word. MicroPython's are signed."""
        if (pin := self._controlled(address)) is not None:
            return self.functions[pin]
        value = self.memory.read(address) if address in self.memory.heap else self.rp2.read(address)
        return value - (value >> 31 << 32)

    def poke(self, address: int, value: int, size: int) -> None:
        if (pin := self._controlled(address)) is not None:
            self._set_control(pin, value)
        elif address in self.family.registers:
            self.store(address, value, size)
        elif address in self.memory.heap:
            self.memory.write(address, value & _WORD)
        else:
            self.rp2.write(address, value)

    def addressof(self, buffer: Any) -> int:
        return self.memory.address(buffer)

    def view(self, address: int, size: int) -> memoryview:
        view = self.memory.view(address, size)
        if len(view) < size:
            raise NotImplementedError(f"no buffer has {size} bytes at 0x{address:08X}.")
        return view

    def write_flash(self, ns: float) -> None:
        """Spend a time with interrupts off, and with the flash's interface closed to reads."""
        self.clock.advance(0)
        with self.clock.holding(), self._rp2.writing_flash() if self._rp2 else nullcontext():
            self.clock.advance(ns)
        self.clock.advance(0)

    def soft_reset(self) -> None:
        """Do as MicroPython's rp2 port does, in its order. No pin changes its function or level."""
        with self.clock.holding():
            self.call()
            for number in self.entries:
                self.state_machine(number).enable(False)
            self.entries.clear()
            while self.leases:
                self.leases.popitem()[1]()
            for pin, function in enumerate(self.functions):
                if function == PWM:
                    self.wire.stop_wave(pin)
            doomed = list(self.owners.values())  # they must last until the sweep
            self.owners.clear()  # which stops the timers
            self.on_edge.clear()
            self.finalisers.sweep(everything=True)
            doomed.clear()
            for each in list(self.dma_objects):
                each.close()


def current() -> RpChip:
    chip = Chip.current
    assert isinstance(chip, RpChip)
    return chip
