"""One chip's blocks and memory on a bus, and the faults that a test can give it."""

import random
from collections.abc import Callable

from ...core.clock import Clock
from .gdma import Gdma
from .heap import Heap
from .i2s import I2s
from .idf import Idf
from .lcd_cam import LcdCam
from .link import Link
from .pads import Pads
from .registers import Block, NotModelled
from .stream import Streams
from .system import System
from .variants import Variant

_PAGE_BITS = 12  # each block has a page of addresses
_READ_JITTER_NS = 100


class Soc:
    def __init__(
        self, variant: Variant, clock: Clock, psram: bool, taken: Callable[[int], None]
    ) -> None:
        """taken: is told when a register takes a pin from the PWM or SPI fake."""
        self.variant, self._clock = variant, clock
        self.misuses: dict[tuple[str, str], float] = {}  # (who, what): when it first happened
        self.heap = heap = Heap(variant.memory, psram, self._report)
        heap.on_reuse = self._reused
        self._writes = 0
        self._streams = Streams(clock, variant.ports, lambda: (self._writes, heap.copy()))
        self.pads = Pads(variant, clock.wire, self._streams.all, taken)
        self._links: list[Link] = []
        self.blocks: dict[str, Block] = {}
        for port, stream in zip(variant.ports, self._streams.all, strict=True):
            if variant.gdma:
                self.blocks["GDMA"] = gdma = Gdma(variant.gdma, heap)
                self.blocks[port.name] = LcdCam(port, stream, gdma)
                self._links += gdma.links
            else:
                self.blocks[port.name] = i2s = I2s(port, stream, heap, variant.name == "ESP32S2")
                self._links.append(i2s.link)
        system = System(variant, self.blocks)
        self.idf = Idf(variant.name, system, self.blocks)
        on_bus = system, self.pads, self.pads.mux, *self.blocks.values()
        self._pages = {block.base >> _PAGE_BITS: block for block in on_bus}
        self._jitter = random.Random(0)

    @property
    def streaming(self) -> bool:
        """Whether any block is clocking words out."""
        self._clock.advance(0)
        return self._streams.running

    @property
    def descriptor_errors(self) -> list[str]:
        """The reason for each descriptor error so far."""
        return [error for link in self._links for error in link.errors]

    def drive(self, pin: int) -> int:
        """Return a pad's drive strength, from 0 to 3."""
        return self.pads.mux[f"GPIO{pin}.DRV"]

    def short(self, pin: int, level: int | None) -> None:
        """Hold a pad at a level whatever drives it, or with None let it go."""
        self._clock.advance(0)
        self._clock.wire.short(pin, level)
        self.pads.route()

    def kill(self, *names: str) -> None:
        """Break these blocks, or all: their registers answer, but they never advance."""
        self._clock.advance(0)
        for name in names or self.blocks:
            self.blocks[name].kill()

    def is_memory(self, address: int) -> bool:
        return address in self.variant.memory.internal or address in self.variant.memory.external

    def memory(self, address: int, size: int) -> memoryview:
        view = self.heap.view(address, size, "CPU")
        if view is None:
            raise NotModelled(
                f"the {size} bytes at 0x{address:08X} lie in no buffer from uctypes.addressof()."
            )
        return view

    def read(self, address: int, size: int) -> int:
        if self.is_memory(address):
            return int.from_bytes(self.memory(address, size), "little")
        block = self._block(address, size)
        if block is self.pads and self._streams.running:
            # A loop that took a whole number of clocks would find the same phase for ever.
            self._clock.advance(self._jitter.uniform(0, _READ_JITTER_NS))
        return block.read(address)

    def write(self, address: int, value: int, size: int) -> None:
        value &= (1 << 8 * size) - 1
        self._writes += 1
        if self.is_memory(address):
            self.memory(address, size)[:] = value.to_bytes(size, "little")
        else:
            self._block(address, size).write(address, value)

    def _block(self, address: int, size: int) -> Block:
        block = self._pages.get(address >> _PAGE_BITS)
        if not block:
            raise NotModelled(
                f"0x{address:08X} is no register of the {self.variant.name} that is modelled."
            )
        if size != 4:
            raise NotModelled(f"0x{address:08X}, in {block.name}, takes only 32-bit access.")
        return block

    def _report(self, who: str, what: str) -> None:
        if len(self.misuses) < 100:
            self.misuses.setdefault((who, what), self._clock.wire.now)

    def _reused(self, addresses: range) -> None:
        for link in self._links:
            if link.reaches(addresses):
                self._report(
                    link.name, f"still reads 0x{addresses.start:08X}, which was freed and reused"
                )
