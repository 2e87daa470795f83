"""PIO's commonest loop, which clocks words from DMA out to the pins, taken many turns at once.

    head:
        out pins, n     side 0
        out null, m     side 0      ; or nop. Any of these may have a delay
        jmp !x away     side 0      ; or nothing
        jmp x-- head    side 1

While a Burst lasts, its machine is held back and the others run on. The chips get its words when
it ends, or as soon as another machine moves a pin that makes their order matter.
"""

import struct
from typing import NamedTuple, Protocol

from rp2040py.peripherals.pio import RPPIO
from rp2040py.peripherals.state_machine import StateMachine

from .fifo import Fifo
from .wire import Wire

_OPERATION, _SIDE = 0xE0E0, 0x1000  # in an instruction, with one bit of side-set
_OUT_PINS, _OUT_NULL, _JMP_NOT_X, _JMP_X_DEC, _NOP = 0x6000, 0x6060, 0x0020, 0x0040, 0xA042
_SIDE_OPTIONS = 3 << 29  # in EXECCTRL: optional, and to the pins' directions
_AUTOPULL_RIGHT = 1 << 17 | 1 << 19  # in SHIFTCTRL
_FORMS = {8: "B", 16: "H", 32: "I"}  # by the bits that a turn takes
_FEWEST_TURNS = 3  # that are worth a burst


class Feed(Protocol):
    """A DMA channel that keeps one FIFO full from memory."""

    def spare_words(self) -> int:
        """Return how many words it can give with no other effect."""
        ...

    def take(self, words: int) -> bytes: ...


def _span(first: int, count: int) -> int:
    return (1 << count) - 1 << first


class ShiftLoop(NamedTuple):
    """Times are in system clocks."""

    machine: StateMachine
    head: int
    bits: int  # that a turn takes from the OSR
    data: int  # these two are masks of pins
    clock: int
    low: int
    high: int
    leaves_early: bool  # in the middle of its last turn


def find_loops(block: RPPIO) -> list[ShiftLoop]:
    """Return the loops that a block's machines may come to, on pins that no other one moves."""
    running = [machine for machine in block.machines if machine.enabled]
    loops = []
    for machine in running:
        others = 0
        for other in running:
            if other is not machine:
                others |= _span(other.out_base, other.out_count)
                others |= _span(other.set_base, other.set_count)
                optional = other.exec_ctrl >> 30 & 1
                others |= _span(other.sideset_base, max(0, other.sideset_count - optional))
        for head in range(machine.wrap_bottom, machine.wrap_top - 2):
            loop = _parse(machine, head, block.instructions[head : head + 4])
            if loop and not (loop.data | loop.clock) & others:
                loops.append(loop)
    return loops


def _parse(machine: StateMachine, head: int, code: list[int]) -> ShiftLoop | None:
    leaves_early = code[2] & (_OPERATION | _SIDE) == _JMP_NOT_X
    code = code[: 3 + leaves_early]
    out, middle, *_, jump = code
    count = out & 31 or 32
    bits = count + (middle & 31 or 32) * (middle & _OPERATION == _OUT_NULL)
    data = _span(machine.out_base, machine.out_count)
    clock = 1 << machine.sideset_base
    divider, fraction = divmod(machine.div_fp, 256)
    if not (
        out & (_OPERATION | _SIDE) == _OUT_PINS
        and (middle & (_OPERATION | _SIDE) == _OUT_NULL or middle & 0xF0FF == _NOP)
        and jump & 0xF0FF == _JMP_X_DEC | _SIDE | head
        and machine.sideset_count == 1
        and not machine.exec_ctrl & _SIDE_OPTIONS
        and machine.shift_ctrl & _AUTOPULL_RIGHT == _AUTOPULL_RIGHT
        and machine.pull_threshold == 32
        and machine.out_count == count
        and bits in _FORMS
        and not data & clock
        and not fraction
    ):
        return None
    *lows, high = (divider * (1 + (word >> 8 & 15)) for word in code)
    return ShiftLoop(machine, head, bits, data, clock, sum(lows), high, leaves_early)


class Burst:
    """Turns of a loop that are under way, and that its machine and the chips have yet to take.

    end: the cycle of the instruction after them. guard: the pins that must not move before then.
    """

    def __init__(
        self, loop: ShiftLoop, feed: Feed, wire: Wire, cycle_ns: float, start: int, turns: int
    ) -> None:
        self._loop, self._feed, self._wire, self._cycle_ns = loop, feed, wire, cycle_ns
        self._start, self._period = start, loop.low + loop.high
        self._devices = [d for d in wire.devices if d.mask & (loop.data | loop.clock)]
        self.end, self.guard = start + turns * self._period, 0
        for device in self._devices:
            self.guard |= device.shift_pins
        self._hold(self.end - start)

    @classmethod
    def begin(
        cls, loop: ShiftLoop, feed: Feed, wire: Wire, cycle_ns: float, cycle: int, last: int
    ) -> "Burst | None":
        """Start one that ends by the cycle `last`, if the machine at its head and the chips can."""
        machine, pins = loop.machine, loop.data | loop.clock
        start = cycle + (machine.next_due_fp - machine.pio.cycle_fp >> 8)
        in_hand = 32 - machine.output_shift_count
        turns = min(
            machine.x + 1 - loop.leaves_early,
            (last - start) // (loop.low + loop.high),
            (in_hand + 32 * feed.spare_words()) // loop.bits,
        )
        if turns < _FEWEST_TURNS or in_hand % loop.bits or not machine.tx_fifo.full:
            return None
        if start <= cycle or machine.next_due_fp & 255 or wire.shorted & pins:
            return None
        if wire.next_event <= (start + turns * (loop.low + loop.high)) * cycle_ns:
            return None
        times = start * cycle_ns, loop.low * cycle_ns, loop.high * cycle_ns
        for device in wire.devices:
            if device.mask & pins and not device.can_burst(loop.data, loop.clock, *times):
                return None
        return cls(loop, feed, wire, cycle_ns, start, turns)

    def _hold(self, cycles: int) -> None:
        machine = self._loop.machine
        machine.next_due_fp += cycles << 8
        machine.pio.recompute_due()

    def catch_up(self, cycle: int) -> None:
        """End it: do all that was due before a cycle. The next instruction may be due at once."""
        loop, wire = self._loop, self._wire
        machine, block = loop.machine, loop.machine.pio
        turns = max(0, cycle - self._start) // self._period
        due = self._start + turns * self._period
        if turns:
            self._take(turns, (due - loop.high) * self._cycle_ns)
        if due == self.end:
            return
        self._hold(due - self.end)
        now = wire.now
        while due < cycle:  # part of a turn
            before = machine.next_due_fp
            machine.step()
            wire.now = due * self._cycle_ns
            wire.drive(loop.data | loop.clock, block.pin_values)
            due += machine.next_due_fp - before >> 8
        wire.now = now
        block.recompute_due()

    def _take(self, turns: int, last_rise: float) -> None:
        """Leave the machine, its FIFO, the pins and the chips as so many turns would."""
        loop, wire, machine = self._loop, self._wire, self._loop.machine
        in_hand = (32 - machine.output_shift_count) // 8  # bytes, as are these
        used = turns * loop.bits // 8
        left = (in_hand - used) % 4
        stream = machine.output_shift_reg.to_bytes(4, "little")[:in_hand]
        assert isinstance(machine.tx_fifo, Fifo)
        stream += machine.tx_fifo.pass_through(self._feed.take((used + left - in_hand) // 4))
        machine.output_shift_reg = int.from_bytes(stream[used:], "little")
        machine.output_shift_count = 32 - 8 * left
        if turns > machine.x:
            machine.pc = loop.head + 3
        machine.x = machine.x - turns & 0xFFFFFFFF
        words = list(struct.unpack_from(f"<{turns}{_FORMS[loop.bits]}", stream))
        if base := machine.out_base:
            words = [word << base for word in words]
        others = wire.levels & ~loop.data
        for device in self._devices:
            device.shift(last_rise, words, loop.data, others)
        wire.levels = others | words[-1] & loop.data | loop.clock
        machine.pio.pin_values_changed(words[-1] >> base, base, machine.out_count)
        machine.pio.pin_values |= loop.clock
