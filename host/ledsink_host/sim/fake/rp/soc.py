"""rp2040py's PIO and DMA with no processor: the fake rp2 and rp2pio modules program them."""

import errno
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rp2040py.rp2040 import RP2040
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from ...core.clock import Clock
from ...core.pio import DMA_BASE, PIO_BASE, PIO_STRIDE, PioClock
from .dma import Dma
from .memory import Memory
from .variants import PINS, PIO0, Variant

_INSTR_MEM = 0x48
_REGISTER_BYTES = 0x4000  # of a block, with its atomic aliases
_ALIAS = 0x1000
_SHARED_PIO_REGISTERS = 0x128  # from here on, the two chips differ
_INPUT_ENABLE = 0x40  # of a pad


class _Flashless(RP2040):  # type: ignore[misc]
    def reset(self, *, preserve_flash: bool = True, from_watchdog: bool = False) -> None:
        """Nothing here reads the 16 MB of flash, so they are not erased."""
        super().reset(preserve_flash=True, from_watchdog=from_watchdog)


class Soc:
    def __init__(
        self, variant: Variant, clock: Clock, system_hz: int, memory: Memory, pads: Sequence[int]
    ) -> None:
        """pads: the function that reaches each, which the caller keeps up to date."""
        self.variant, self.memory = variant, memory
        self._clock, self._wire, self._pads = clock, clock.wire, pads
        self.mcu: Any = _Flashless()
        self.mcu.logger = ConsoleLogger(LogLevel.ERROR)
        self.mcu.dma = Dma(self.mcu, variant, memory, self._interrupt)
        self.pio = PioClock(self.mcu, clock.wire, system_hz, self._sync, variant.blocks)
        clock.background = self.pio
        self.pio.on_dma_end = self._dma_ended
        self.pio.feed_of, self.pio.memory = self.mcu.dma.feed_of, memory.copy
        self.on_dma_end: dict[int, Callable[[], None]] = {}  # each channel's interrupt handler
        self._held: set[int] = set()  # the channels whose interrupt waits
        self.used = [0] * variant.blocks  # each block's program memory, as a mask
        self.gpio_bases = [0] * variant.blocks
        self.channels: set[int] = set()
        self.machines: dict[int, Any] = {}  # those that have an owner
        self.route()

    def _sync(self) -> None:
        self.pio.run_to(self._wire.now)

    def _interrupt(self, channel: int) -> None:
        if self.mcu.dma.flash_busy:
            self._held.add(channel)
        elif channel in self.on_dma_end:
            self.on_dma_end[channel]()

    def _dma_ended(self, channel: Any) -> None:
        self._interrupt(channel.index)
        if self.pio.stepping:
            self._clock.dma_ended()

    @contextmanager
    def writing_flash(self) -> Iterator[None]:
        """Keep DMA from PSRAM, and make its interrupts wait."""
        self.mcu.dma.flash_busy = True
        try:
            yield
        finally:
            self.mcu.dma.flash_busy = False
            held, self._held = self._held, set()
            for channel in sorted(held):
                self._interrupt(channel)

    def route(self) -> None:
        """Follow the pins' functions."""
        for block, base in enumerate(self.gpio_bases):
            mask = sum(1 << pin for pin in range(PINS) if self._pads[pin] == PIO0 + block)
            if mask and base:
                raise NotImplementedError("the simulator's PIO has pins only from GPIO base 0.")
            self.pio.masks[block] = mask
        self.pio.pump()

    def listen(self, pin: int) -> None:
        """Let PIO read a pin."""
        gpio = self.mcu.gpio[pin]
        gpio.pad_value |= _INPUT_ENABLE
        self._wire.watchers.append(lambda _, levels: gpio.set_input_value(bool(levels >> pin & 1)))
        gpio.set_input_value(bool(self._wire.get(pin)))

    def _check(self, address: int) -> None:
        block, offset = divmod(address - PIO_BASE, PIO_STRIDE)
        pio = block in range(self.variant.blocks) and offset < _REGISTER_BYTES
        if not (pio and offset % _ALIAS < _SHARED_PIO_REGISTERS):
            if address - DMA_BASE not in range(_REGISTER_BYTES):
                name = self.variant.name
                raise NotImplementedError(f"0x{address:08X} is not modelled on the {name}.")

    def read(self, address: int) -> int:
        """Read a register of PIO or DMA."""
        self._check(address)
        return self.mcu.read_uint32(address)

    def write(self, address: int, value: int) -> None:
        self._check(address)
        self.mcu.write_uint32(address, value & 0xFFFFFFFF)

    def claim_channel(self) -> int:
        for channel in range(self.variant.channels):
            if channel not in self.channels:
                self.channels.add(channel)
                return channel
        raise OSError(errno.EBUSY, "no free DMA channel")

    def start_channel(self, channel: int) -> None:
        self.write(DMA_BASE + self.variant.multi_chan_trigger, 1 << channel)

    def abort_channel(self, channel: int) -> None:
        self.write(DMA_BASE + self.variant.chan_abort, 1 << channel)

    def add_program(self, block: int, code: Sequence[int]) -> int:
        """Load code as high as it fits, and return its offset."""
        mask = (1 << len(code)) - 1
        for offset in range(32 - len(code), -1, -1):
            if not self.used[block] & mask << offset:
                self.used[block] |= mask << offset
                for i, word in enumerate(code, offset):
                    moved = word + offset if word < 0x2000 else word  # a jump
                    self.write(PIO_BASE + PIO_STRIDE * block + _INSTR_MEM + 4 * i, moved)
                return offset
        raise OSError(errno.ENOMEM, "no room in PIO memory")

    def remove_program(self, block: int, offset: int, length: int) -> None:
        self.used[block] &= ~((1 << length) - 1 << offset)
