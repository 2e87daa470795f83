"""A block's parallel output: a word a clock, from its DMA to the pads, in virtual time."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.clock import Clock
from .link import Link
from .registers import NotModelled
from .variants import Port

Words = NDArray[np.int64]
_NO_WORDS: Words = np.zeros(0, np.int64)
_MOST_WORDS = 65521  # in one batch: a prime, so that batches do not fall into step with a ring
_TABLE_BITS = 12


class Format(NamedTuple):
    """How bytes become words. The data lines change as each clock cycle begins."""

    period_ns: float
    first_half: int  # the clock's level
    sample: str  # its NumPy type
    shift: int  # from a sample's bits to the data lines
    swapped: bool = False  # whether the second of each two samples goes first
    mirrored: bool = False  # whether a sample's bits are reversed
    free_running: bool = False  # whether the clock goes on when there is no data

    @property
    def sample_bytes(self) -> int:
        return int(self.sample[-1])

    @property
    def lines(self) -> range:
        return range(max(0, self.shift), self.shift + 8 * self.sample_bytes)

    def decode(self, data: bytes) -> Words:
        words = np.frombuffer(data, self.sample).astype(np.int64)
        if self.swapped:
            words = words.reshape(-1, 2)[:, ::-1].ravel()
        if self.mirrored:
            bits = np.arange(8 * self.sample_bytes)
            words = ((words[:, None] >> bits & 1) << bits[::-1]).sum(axis=1)
        return words << self.shift if self.shift >= 0 else words >> -self.shift


class Stream:
    def __init__(self, port: Port, streams: "Streams") -> None:
        self._port, self._streams = port, streams
        self._clock, self._wire = streams.clock, streams.clock.wire
        self.source: Callable[[], Link | None] = lambda: None
        self.on_dry: Callable[[], None] = lambda: None
        self.format: Format | None = None  # None while stopped
        self.due = math.inf  # the time of the next edge
        self.word = 0
        self._level = self._idle = 0  # of the clock
        self._frozen = self._stopping = self._mid_cycle = False
        self._ready = _NO_WORDS  # those that have left the FIFO
        self.mask = self._clock_pins = self._inverted = 0
        self._lines: dict[int, int] = {}  # by pin
        self._tables: list[Words] = []

    def has(self, signal: int) -> bool:
        port = self._port
        return signal == port.clock_signal or 0 <= signal - port.data_signal < port.lines

    def connect(self, signals: Mapping[int, int], inverted: int) -> None:
        """Take the signal of each pad that is driven, and the pads that are inverted."""
        port = self._port
        own = {pin: signal for pin, signal in signals.items() if self.has(signal)}
        lines = {pin: s - port.data_signal for pin, s in own.items() if s != port.clock_signal}
        if lines != self._lines:
            self._lines, self._tables = lines, []
        self.mask = sum(1 << pin for pin in own)
        self._clock_pins = sum(1 << pin for pin in own if pin not in lines)
        self._inverted = inverted & self.mask

    def check_lines(self) -> None:
        for pin, line in self._lines.items():
            if self.format and line not in self.format.lines:
                raise NotModelled(
                    f"GPIO FUNC{pin}_OUT_SEL_CFG.OUT_SEL selects data line {line} of "
                    f"{self._port.name}, whose samples are on lines {self.format.lines}."
                )

    def levels(self) -> int:
        """Return the levels of the pads in `mask`."""
        data = sum((self.word >> line & 1) << pin for pin, line in self._lines.items())
        return (data | self._clock_pins * self._level) ^ self._inverted

    def _show(self) -> None:
        self._wire.drive(self.mask, self.levels())

    def set_idle(self, level: int) -> None:
        """Set the level at which the clock rests."""
        self._idle = level
        if not self.format:
            self._level = level
            self._show()

    def run(self, format: Format, delay: int = 1, prelude: Sequence[int] = ()) -> None:
        """Start after so many cycles, with some words before the DMA's; or change the format."""
        before, self.format = self.format, format
        if not before:
            self._ready = np.append(np.array(prelude, np.int64), self._ready)
            self._schedule(delay * format.period_ns)
        self.check_lines()

    def _schedule(self, delay_ns: float) -> None:
        self.due = math.inf if self._frozen else self._wire.now + delay_ns
        self._clock.background = self._streams

    def freeze(self, frozen: bool) -> None:
        """Take the block's clock away, or give it back."""
        if frozen != self._frozen:
            self._frozen = frozen
            if self.format:
                self._schedule(self.format.period_ns / 2)

    def stop(self) -> None:
        """Finish the cycle, which takes its time. The data lines keep their last word."""
        if self.format and not self._frozen:
            end = self.due + self._mid_cycle * self.format.period_ns / 2
            self._stopping = True
            with self._clock.holding():
                self._clock.advance(max(0, end - self._clock.now) + 1e-3)
        if self.format:
            self._end()

    def clear(self) -> None:
        """Stop at once, with the data lines low."""
        self.word, self._ready = 0, _NO_WORDS
        self._end()

    def _end(self) -> None:
        self.format, self.due = None, math.inf
        self._stopping = self._mid_cycle = False
        self.set_idle(self._idle)

    def state(self) -> Hashable:
        link = self.source()
        return self.word, self._mid_cycle, self._ready.tobytes(), link and link.state()

    def play(self, until: float) -> bool:
        """Play a batch of the edges that are due by a time. Say whether it ended a lap."""
        format, wire = self.format, self._wire
        assert format
        period = format.period_ns
        wire.run_to(self.due)
        if self._mid_cycle:
            self._level, self._mid_cycle = 1 - format.first_half, False
            self.due += period / 2
            self._show()
            return False
        if self._stopping:
            self._end()
            return False
        words, lapped = self._take(format, min(int((until - self.due) / period) + 1, _MOST_WORDS))
        if not len(words):
            self._end()
            self.on_dry()
            return False
        levels = self._on_pads(words) ^ self._inverted ^ self._clock_pins * format.first_half
        self._mid_cycle = self.due + (len(words) - 0.5) * period > until
        whole = len(words) - self._mid_cycle
        wire.clock_out(self.mask, levels[:whole], self._clock_pins, self.due, period)
        self.due += whole * period
        self.word, self._level = int(words[-1]), format.first_half ^ (not self._mid_cycle)
        if self._mid_cycle:
            wire.run_to(self.due)
            wire.drive(self.mask, int(levels[-1]))
            self.due += period / 2
        return lapped and not self._mid_cycle

    def _take(self, format: Format, count: int) -> tuple[Words, bool]:
        words, lapped, link = self._ready, False, self.source()
        if link and len(words) < count:
            together = 1 + format.swapped
            group = together * format.sample_bytes
            data, lapped = link.take(-((len(words) - count) // together), group)
            words = np.append(words, format.decode(data))
        if not len(words) and format.free_running:
            self.on_dry()
            return np.full(min(count, 1024), self.word, np.int64), True
        self._ready = words[count:]
        return words[:count], lapped

    def _on_pads(self, words: Words) -> Words:
        if not self._tables:
            index = np.arange(1 << _TABLE_BITS, dtype=np.int64)
            self._tables = [np.zeros_like(index), np.zeros_like(index)]
            for pin, line in self._lines.items():
                self._tables[line // _TABLE_BITS] |= (index >> line % _TABLE_BITS & 1) << pin
        low, high = self._tables
        return low[words & len(low) - 1] | high[words >> _TABLE_BITS]


class Streams:
    """All of a chip's streams, as the Clock's background."""

    def __init__(self, clock: Clock, ports: Sequence[Port], inputs: Callable[[], object]) -> None:
        self.clock, self.inputs = clock, inputs
        self.all = [Stream(port, self) for port in ports]

    def _live(self) -> list[Stream]:
        return sorted((s for s in self.all if s.due < math.inf), key=lambda stream: stream.due)

    @property
    def running(self) -> bool:
        return bool(self._live())

    def state(self) -> Hashable:
        return tuple(stream.state() for stream in self._live())

    def skip(self, ns: float) -> None:
        for stream in self.all:
            stream.due += ns

    def run_to(self, time: float) -> None:
        wire = self.clock.wire
        while (live := self._live()) and live[0].due <= time:
            first = live[0]
            if len(live) > 1:
                first.play(min(time, live[1].due))
            elif first.play(time) and not any(
                device.gclk is not None and device.mask & first.mask for device in wire.devices
            ):  # the Clock cannot repeat the light of a device that counts GCLKs
                self.clock.dma_ended()
        wire.run_to(time)
