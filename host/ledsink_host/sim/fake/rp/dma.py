"""rp2040py's DMA behind either chip's registers, reading Python's buffers, with bus errors."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from rp2040py.peripherals import dma as model

from .memory import PSRAM, Memory
from .variants import RP2040, RP2350, VARIANTS, Variant

CHANNEL_BYTES = 64
READ_ADDR, WRITE_ADDR, TRANS_COUNT, CTRL_TRIG, AL1_CTRL, AL1_TRANS_COUNT_TRIG = 0, 4, 8, 12, 16, 28
_COUNT_MODE = 28  # the lowest bit of that field, in an RP2350's TRANS_COUNT
_READ_ERROR = RP2040.pack(read_err=1)  # these two are the same on both chips
_AHB_ERROR = RP2040.pack(ahb_err=1)
_ACTIVE = model.EN | model.BUSY


@lru_cache
def _translate(ctrl: int, source: str, target: str) -> int:
    """Return one chip's CTRL as another's."""
    fields, known = VARIANTS[source].unpack(ctrl), VARIANTS[target].ctrl
    for name in fields.keys() - known.keys():
        if fields.pop(name):
            raise NotImplementedError(f"the simulator's DMA has no {name}.")
    return VARIANTS[target].pack(**fields)


class _Channel(model.RPDMAChannel):
    def __init__(self, dma: "Dma", index: int) -> None:
        self._owner, self._memory, self._failed = dma, dma.memory, False
        super().__init__(dma, dma.rp2040, index)

    def reset(self) -> None:
        super().write_uint32(AL1_CTRL, RP2040.pack(chain_to=self.index))

    def read_uint32(self, offset: int) -> int:
        value = super().read_uint32(offset)
        if offset not in model.CTRL_REGS:
            return value
        errors = _READ_ERROR | _AHB_ERROR if self._failed else 0
        return _translate(value, RP2040.name, self._owner.variant.name) | errors

    def write_uint32(self, offset: int, value: int) -> None:
        variant = self._owner.variant
        if offset in model.CTRL_REGS:
            if self._owner.raw_write_value & _READ_ERROR:
                self._failed = False
            value = _translate(value, variant.name, RP2040.name)
        elif offset in model.TRANS_COUNT_REGS and variant is RP2350 and value >> _COUNT_MODE:
            raise NotImplementedError("the simulator's DMA has no TRANS_COUNT mode.")
        super().write_uint32(offset, value)

    def start(self) -> None:
        if self._failed:
            return
        if self._ctrl & model.EN and self._transfer_fn != self.transfer32:
            raise NotImplementedError("the simulator's DMA moves whole words, unswapped.")
        super().start()

    def transfer(self) -> None:
        """A bus error halts the channel, chains to nothing and raises its interrupt."""
        if self._owner.flash_busy and self._read_addr in PSRAM:
            self._failed = True
            self.abort()
            self._owner.on_error(self.index)
        else:
            super().transfer()

    def feeds(self, fifo: int, request: int) -> bool:
        """Say whether it copies straight from the heap to a FIFO, at that FIFO's pace."""
        return (
            self._write_addr == fifo
            and self._treq_value == request
            and self._ctrl & (model.INCR_READ | model.INCR_WRITE) == model.INCR_READ
            and not self._ring_mask
            and self._read_addr in self._memory.heap
        )

    def spare_words(self) -> int:
        """Count the words that lie in its buffer, but for the last, which ends the transfer."""
        return len(self._memory.view(self._read_addr, 4 * (self._trans_count - 1))) // 4

    def take(self, words: int) -> bytes:
        data = bytes(self._memory.view(self._read_addr, 4 * words))
        self._read_addr += 4 * words
        self._trans_count -= words
        return data

    def transfer32(self) -> None:
        memory, source, target = self._memory, self._read_addr, self._write_addr
        heap = memory.heap
        word = memory.read(source) if source in heap else self.rp2040.read_uint32(source)
        if target in heap:
            memory.write(target, word)
        else:
            self.rp2040.write_uint32(target, word)


class Dma(model.RPDMA):
    def __init__(
        self, mcu: Any, variant: Variant, memory: Memory, on_error: Callable[[int], None]
    ) -> None:
        super().__init__(mcu, "DMA")
        self.variant, self.memory, self.on_error = variant, memory, on_error
        self.flash_busy = False  # PSRAM shares the flash's interface, and cannot be read then
        self.channels = [_Channel(self, index) for index in range(variant.channels)]

    def _active(self) -> list[_Channel]:
        return [channel for channel in self.channels if channel._ctrl & _ACTIVE == _ACTIVE]

    def set_dreq(self, dreq_channel: int) -> None:
        """As the model's, without its two calls for each channel."""
        if not self.dreq.get(dreq_channel):
            self.dreq[dreq_channel] = True
            for channel in self.channels:
                if channel._treq_value == dreq_channel and channel._ctrl & _ACTIVE == _ACTIVE:
                    channel.schedule_transfer()

    def feed_of(self, fifo: int, request: int) -> _Channel | None:
        """Return the channel that fills a FIFO, unless another could get in its way."""
        found = [
            channel
            for channel in self._active()
            if channel._write_addr == fifo
            or channel._treq_value == request
            or channel._write_addr in self.memory.heap
        ]
        alone = len(found) == 1 and not self.flash_busy
        return found[0] if alone and found[0].feeds(fifo, request) else None

    def _channel(self, offset: int) -> tuple[Any, int]:
        index, register = divmod(offset, CHANNEL_BYTES)
        if index >= len(self.channels):
            raise NotImplementedError(
                f"DMA register 0x{offset:03X} is not modelled on the {self.variant.name}."
            )
        return self.channels[index], register

    def read_uint32(self, offset: int) -> int:
        if offset in (self.variant.chan_abort, self.variant.multi_chan_trigger):
            return 0  # both act at once
        channel, register = self._channel(offset)
        return channel.read_uint32(register)

    def write_uint32(self, offset: int, value: int) -> None:
        if offset == self.variant.chan_abort:
            super().write_uint32(model.CHAN_ABORT, value)
        elif offset == self.variant.multi_chan_trigger:
            super().write_uint32(model.MULTI_CHAN_TRIGGER, value)
        else:
            channel, register = self._channel(offset)
            channel.write_uint32(register, value)
