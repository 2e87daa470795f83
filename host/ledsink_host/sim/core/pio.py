"""Clocks rp2040py's PIO and DMA models in true time, onto a Wire.

That emulator's own loop lets PIO lag the CPU. Here PIO is stepped apart from it, one
instruction at a time, and brought up to date before anything reads or writes its registers.
"""

import math
from collections.abc import Callable, Hashable
from typing import Any

from rp2040py.peripherals.pio import RPPIO, WaitType

from .fifo import Fifo
from .shift_loop import Burst, Feed, ShiftLoop, find_loops
from .wire import Wire

PIO_BASE = 0x50200000
PIO_STRIDE = 1 << 20
DMA_BASE = 0x50000000
FJOIN_TX, FJOIN_RX = 1 << 30, 1 << 31  # in SHIFTCTRL
_CTRL, _SHIFTCTRL, _INSTR = 0, 0xD0, 0xD8  # the last two are machine 0's
_TXF, _INSTR_MEM = 0x10, 0x48
_MACHINE_BYTES = 24
_EXEC_STALLED = 1 << 31  # in EXECCTRL
_DEPTHS = {0: (4, 4), FJOIN_TX: (8, 0), FJOIN_RX: (0, 8), FJOIN_TX | FJOIN_RX: (0, 0)}  # TX, RX
_OPERATION = 0xE0E0  # an instruction without its delay, side-set and index
_AWAITS_CLEAR = (0xC020, 0x2040)  # irq wait, and wait 0 irq
_NEVER = 1 << 62
_SHORTEST_RUN = 16  # cycles, in which a burst is worth looking for


def bind_once(target: object, *methods: str) -> None:
    """Keep methods bound. rp2040py's native code otherwise binds them at each call, slowly."""
    for name in methods:
        setattr(target, name, getattr(target, name))


class _Request:
    """Stands in for a DMA channel's alarm, so that its transfers happen in PIO's time."""

    def __init__(self, queue: dict[Any, None], channel: Any) -> None:
        self._queue, self._channel = queue, channel

    def schedule(self, delay: float) -> None:
        self._queue[self._channel] = None

    def cancel(self) -> None:
        self._queue.pop(self._channel, None)


class _Block(RPPIO):  # type: ignore[misc]
    """A PIO block, with silicon's FIFOs and stalls where rp2040py's differ."""

    def connect_fifos(self) -> None:
        """Give each FIFO its DMA request, in a third block too."""
        machines: list[Any] = self.machines  # rp2040py's types know only the RP2040's requests
        for machine in machines:
            machine.dreq_tx = 8 * self.index + machine.index
            machine.dreq_rx = machine.dreq_tx + 4
            self._make_fifos(machine)

    def _make_fifos(self, machine: Any) -> None:
        tx, rx = _DEPTHS[machine.shift_ctrl & (FJOIN_TX | FJOIN_RX)]
        machine.tx_fifo, machine.rx_fifo = Fifo(tx), Fifo(rx)
        dma = self.rp2040.dma
        dma.clear_dreq(machine.dreq_rx)
        (dma.set_dreq if tx else dma.clear_dreq)(machine.dreq_tx)

    def _machine_of(self, offset: int, register: int) -> Any:
        """Return the machine that has this register at this offset, or None."""
        index, rest = divmod(offset - register, _MACHINE_BYTES)
        return self.machines[index] if 0 <= index < 4 and not rest else None

    def _retry(self, machine: Any) -> None:
        """Have a stalled instruction start afresh when its machine next runs.

        rp2040py would finish it as soon as it could, even if stopped or sent elsewhere by then.
        """
        if not machine.waiting or machine.exec_ctrl & _EXEC_STALLED:
            return
        kind = machine.wait_type
        if kind == WaitType.RX_FIFO or kind == WaitType.IRQ and not machine.wait_polarity:
            return  # these are half done
        if kind in (WaitType.OUT, WaitType.TX_FIFO):
            machine.output_shift_count = 32
        machine.waiting, machine.next_due_fp = False, self.cycle_fp

    def write_from_cpu(self, offset: int, value: int, kind: int) -> None:
        if forced := self._machine_of(offset, _INSTR):
            self._retry(forced)
        shifter = self._machine_of(offset, _SHIFTCTRL)
        before = shifter.shift_ctrl if shifter else 0
        self.write_uint32_atomic(offset, value, kind)
        self.stopped = True  # hides it from the emulator's own loop
        if shifter and (shifter.shift_ctrl ^ before) & (FJOIN_TX | FJOIN_RX):
            self._make_fifos(shifter)
        elif offset == _CTRL:
            for machine in self.machines:
                if not machine.waiting:  # as after SM_RESTART
                    machine.exec_ctrl &= _EXEC_STALLED - 1
                elif not machine.enabled:
                    self._retry(machine)

    def check_interrupts(self) -> None:
        if self.irq0_int_enable or self.irq1_int_enable or self.irq0_int_force:  # slow, so rarely
            super().check_interrupts()


class _Port:
    """A peripheral as the CPU sees it."""

    def __init__(self, clock: "PioClock", peripheral: Any) -> None:
        self._clock, self._peripheral = clock, peripheral

    def __getattr__(self, name: str) -> Any:
        return getattr(self._peripheral, name)

    def read_uint32(self, offset: int) -> int:
        if not self._clock.busy:
            self._clock.sync()
        return self._peripheral.read_uint32(offset)

    def write_uint32_atomic(self, offset: int, value: int, kind: int) -> None:
        clock = self._clock
        if clock.busy:
            self._peripheral.write_uint32_atomic(offset, value, kind)
            return
        clock.sync()
        clock.write(self._peripheral, offset, value, kind)


class PioClock:
    """Owns the PIO blocks and the DMA of an rp2040py chip."""

    def __init__(
        self, mcu: Any, wire: Wire, hz: int, sync: Callable[[], None], blocks: int = 2
    ) -> None:
        self._mcu, self._wire, self.sync = mcu, wire, sync
        self._cycle_ns = 1e9 / hz
        self._cycle = 0
        self._queue: dict[Any, None] = {}
        self._spins: list[list[Any]] = []
        self._awaiting: list[Any] = []  # the machines that may wait for a flag to clear
        self._live: list[Any] = []
        self._loops: list[ShiftLoop] | None = None  # None: they must be found again
        self._burst: Burst | None = None
        self._writes = 0
        self.busy = self.stepping = False
        self.masks = [0] * blocks  # the pins that each block has been given
        self.on_write: Callable[[], None] = lambda: None
        self.on_dma_end: Callable[[Any], None] = lambda channel: None
        # Given a FIFO's address and its DMA request. With no feed, each instruction is stepped.
        self.feed_of: Callable[[int, int], Feed | None] = lambda fifo, request: None
        self.memory: Callable[[], object] = lambda: None  # a copy of all that DMA can read
        mcu.simulator = self  # or a block, once enabled, runs ahead by itself
        self.blocks = [_Block(mcu, f"PIO{i}", 7 + 2 * i, i) for i in range(blocks)]
        mcu.pio = self.blocks
        for i, block in enumerate(self.blocks):
            block.connect_fifos()
            bind_once(block, "pin_values_changed", "check_changed_pins", "recompute_due")
            mcu.peripherals[PIO_BASE + PIO_STRIDE * i >> 12] = _Port(self, block)
        mcu.peripherals[DMA_BASE >> 12] = _Port(self, mcu.dma)
        for channel in mcu.dma.channels:
            channel.transfer_alarm = _Request(self._queue, channel)

    @property
    def running(self) -> bool:
        for block in self._live:
            if block.next_due_fp < _NEVER:
                return True
        return False

    def set_hz(self, hz: int) -> None:
        """Change the system clock. The machines keep their dividers."""
        self.sync()
        self._cycle_ns = 1e9 / hz
        self._cycle = int(self._wire.now / self._cycle_ns)
        self._writes += 1
        self._survey()

    def write(self, peripheral: Any, offset: int, value: int, kind: int) -> None:
        """Write a register for the CPU."""
        self._writes += 1
        if peripheral in self.blocks:
            peripheral.write_from_cpu(offset, value, kind)
            if offset == _CTRL or offset >= _INSTR_MEM:
                self._loops = None
            if offset == _CTRL:
                self._survey()
            for machine in self._awaiting:
                machine.check_wait()
        else:
            peripheral.write_uint32_atomic(offset, value, kind)
        self.pump()
        self.on_write()

    def _survey(self) -> None:
        self._live = [b for b in self.blocks if any(m.enabled for m in b.machines)]
        self._spins, self._awaiting = [], []
        for block in self._live:
            if any(word & _OPERATION in _AWAITS_CLEAR for word in block.instructions):
                self._awaiting += [machine for machine in block.machines if machine.enabled]
            for pc, word in enumerate(block.instructions):
                if word & 0xE0FF == 0x0040 | pc:  # jmp x-- to itself
                    for machine in block.machines:
                        if machine.enabled and machine.wrap_bottom <= pc <= machine.wrap_top:
                            delay = word >> 8 & 31 >> machine.sideset_count
                            self._spins.append([machine, pc, delay + 1, None])

    def pump(self) -> None:
        """Let DMA do all that it can now, and show the pins."""
        was_busy, self.busy = self.busy, True
        try:
            queue = self._queue
            while queue:
                channel = next(iter(queue))
                del queue[channel]
                ending = channel._trans_count == 1
                if ending and self._burst:  # it may start anything
                    self._end_burst(self._cycle + 1)
                channel.transfer()
                if ending:
                    self.on_dma_end(channel)
        finally:
            self.busy = was_busy
        for block in self.blocks:
            self._wire.drive(self.masks[block.index] & block.pin_directions, block.pin_values)

    def state(self) -> Hashable:
        """Return something equal whenever PIO and DMA will do the same from here on."""
        machines = [
            (m.pc, m.x, m.y, m.output_shift_reg, m.output_shift_count, *m.tx_fifo.items)
            + (None if m.waiting else m.next_due_fp - block.cycle_fp,)
            for block in self._live
            for m in block.machines
            if m.enabled
        ]
        channels = [(c._read_addr, c._trans_count) for c in self._mcu.dma.channels]
        return *machines, *channels, *(block.irq for block in self._live)

    def inputs(self) -> object:
        return self._writes, *self.masks, self.memory()

    def skip(self, ns: float) -> None:
        """Let time pass with PIO standing still."""
        self._cycle += round(ns / self._cycle_ns)

    def run_to(self, time: float) -> None:
        end = math.floor(time / self._cycle_ns + 1e-6)
        if not self.running and not self._queue:  # nothing will move, unless the wire wakes it
            if self._wire.next_event > max(time, end * self._cycle_ns):
                self._stand_until(end)
        if self._cycle < end:
            self.busy = self.stepping = True
            try:
                self._step_to(end)
            finally:
                self.busy = self.stepping = False
        self._wire.run_to(time)

    def _stand_until(self, end: int) -> None:
        if self._cycle < end:
            for block in self._live:
                block.advance(end - self._cycle)
            self._cycle = end

    def _step_to(self, end: int) -> None:
        wire, cycle_ns, masks, live = self._wire, self._cycle_ns, self.masks, self._live
        awaiting, spins, queue = self._awaiting, self._spins, self._queue
        loops = self._shift_loops() if end - self._cycle > _SHORTEST_RUN else ()
        while (cycle := self._cycle) < end:
            step = end - cycle
            for block in live:
                due = block.next_due_fp - block.cycle_fp + 255 >> 8
                if due < step:
                    step = due if due > 0 else 1
            self._cycle = cycle = cycle + step
            now = cycle * cycle_ns
            if wire.next_event <= now:
                wire.run_to(now)
            elif now > wire.now:
                wire.now = now
            if self._burst and self._burst.end <= cycle:
                self._end_burst(cycle)
            for block in live:
                block.advance(step)
                mask = masks[block.index] & block.pin_directions
                if changed := (wire.levels ^ block.pin_values) & mask:
                    if self._burst and changed & self._burst.guard:
                        self._end_burst(cycle)
                        block.advance(0)  # its machine may be due now too
                    wire.drive(mask, block.pin_values)
            for machine in awaiting:  # rp2040py's `wait 1 irq` clears a flag unannounced
                machine.check_wait()
            for spin in spins:
                if spin[0].pc != spin[1]:
                    spin[3] = None
                elif spin[0].x:
                    self._finish(spin)
            if queue:
                self.pump()
            if not self._burst:
                for loop in loops:
                    if loop.machine.pc == loop.head:
                        self._begin_burst(loop, end)

    def _shift_loops(self) -> list[ShiftLoop]:
        """Return the loops that may go in bursts: none, if every edge is wanted."""
        if self._wire.watchers or self._wire.recorders or len(self._live) != 1:
            return []
        if self._loops is None:
            self._loops = find_loops(self._live[0])
        return self._loops

    def _begin_burst(self, loop: ShiftLoop, last: int) -> None:
        machine, block = loop.machine, self._live[0]
        driven = self.masks[block.index] & block.pin_directions
        if self._burst or machine.waiting or not loop.clock & driven:
            return
        if loop.data & ~driven:
            loop = loop._replace(data=loop.data & driven)
        fifo = PIO_BASE + PIO_STRIDE * block.index + _TXF + 4 * machine.index
        if feed := self.feed_of(fifo, machine.dreq_tx):
            self._burst = Burst.begin(loop, feed, self._wire, self._cycle_ns, self._cycle, last)

    def _end_burst(self, cycle: int) -> None:
        burst, self._burst = self._burst, None
        assert burst
        burst.catch_up(cycle)

    @staticmethod
    def _finish(spin: list[Any]) -> None:
        """Once a counting loop has gone round once, take the rest of its time in one step."""
        machine, _, cycles, entered = spin
        if entered is None:
            spin[3] = machine.next_due_fp
        elif entered != machine.next_due_fp:
            machine.next_due_fp += machine.x * cycles * machine.div_fp
            machine.x = 0
            machine.pio.recompute_due()
