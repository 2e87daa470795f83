"""Finds free state machines on MicroPython, and sets them up."""

import rp2
from machine import Pin, mem32

from ..._core import const
from .._pio import NO_ROOM
from .._pioasm import assemble
from .pins import rp2_control
from .pio import EXECCTRL_AT_RESET, OURS, RP2040, DmaStream, StateMachine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..._types import Sequence
    from .._pio import Machine
    from .._pioasm import Program

SETUP_ONLY = True
RESTART_US: int = 0  # DMA loops by itself

_PIO = const(0x50200000)  # block 0's CTRL; each next block is 1 << 20 on
_TXF = const(0x10)
_EXECCTRL = const(0xCC)  # machine 0's; each next machine's is 24 on
_CLKDIV = const(-4)  # these two count from EXECCTRL
_PINCTRL = const(16)
_PIO_FUNCTION = const(6)  # block 0's

# Fields, by their lowest bit. EXECCTRL:
_SIDE_EN = const(30)
_WRAP_TOP = const(12)
_WRAP_BOTTOM = const(7)
# PINCTRL:
_SIDESET_COUNT = const(29)
_SET_COUNT = const(26)
_OUT_COUNT = const(20)
_IN_BASE = const(15)
_SIDESET_BASE = const(10)
_SET_BASE = const(5)
# SHIFTCTRL:
_FJOIN_TX = const(30)
_PULL_THRESH = const(25)
_OUT_SHIFTDIR = const(19)
_AUTOPULL = const(17)

_LOW, _HIGH, _DRIVE = assemble("set pins, 0\nset pins, 1\nset pindirs, 1")[0]


def hold(size: int, least: int = 0) -> "list[bytearray]":
    """The heap is one piece here, and collections keep it whole."""
    return []


def stream(size: int, order: bytes, header: "int | None", room: object = None) -> DmaStream:
    return DmaStream(size, order, header)


def _execctrl(block: int, index: int) -> int:
    return _PIO + (block << 20) + _EXECCTRL + 24 * index


def _code(program: "Program") -> "Any":
    """Return a program in the list that rp2 takes, whose length differs between releases."""
    shiftctrl = 8 << _PULL_THRESH if program.bytewise else 1 << _FJOIN_TX | 1 << _OUT_SHIFTDIR
    code: Any = rp2.PIOASMEmit().prog
    code[0], code[-4] = program.code, shiftctrl | 1 << _AUTOPULL
    return code


def _set_up(machine: StateMachine, block: int, index: int, program: "Program") -> None:
    """Claim a machine for a program that has been loaded. Only a soft reset gives it back."""
    sm: Any = rp2.StateMachine(4 * block + index)
    at, fifo = _execctrl(block, index), _PIO + (block << 20) + _TXF + 4 * index
    machine.take(sm, at, fifo, 8 * block + index)
    mem32[at + _PINCTRL] = 0
    # No pins are passed: init() would take every GPIO between the lowest and the highest.
    sm.init(machine.code)
    # The list has a place for EXECCTRL, but 1.24 and 1.25 keep the offset in block 2 there.
    offset = machine.code[1 + block]
    wrap = offset + program.wrap << _WRAP_TOP | offset << _WRAP_BOTTOM
    mem32[at] = program.optional << _SIDE_EN | wrap | OURS
    for _ in range(sm.rx_fifo()):
        sm.get()
    mem32[at + _CLKDIV] = program.divider << 16


def _free_indices(
    block: int, programs: "Sequence[Program]", levels: "dict[int, int]", fussy: bool
) -> "list[int]":
    running = mem32[_PIO + (block << 20)] & 15
    pio: Any = rp2.PIO(block)
    if hasattr(pio, "gpio_base") and pio.gpio_base() != Pin(0):
        return []
    for program in programs if running else ():  # OUT writes all of its range: no neighbours
        for pin in range(program.out, program.out + program.count):
            if pin not in levels and mem32[rp2_control(pin)] & 31 == _PIO_FUNCTION + block:
                return []
    found = []
    for index in range(4):
        state = mem32[_execctrl(block, index)] & 0x7FFFFFFF  # without the stall flag
        unused = state == EXECCTRL_AT_RESET or state & 15 == OURS
        if not running >> index & 1 and (unused or not fussy):
            found.append(index)
    return found


def _load(
    block: int, indices: "list[int]", programs: "Sequence[Program]", machines: "list[Any]"
) -> bool:
    """Set every program up in one block, and say whether that could be done."""
    try:
        for program in programs:  # all the code first, so that no machine is claimed in vain
            machines.append(StateMachine(rp2.PIO(block), _code(program)))
            machines[-1].load()
    except OSError:
        return False
    done = 0
    for index in reversed(indices):
        try:
            _set_up(machines[done], block, index, programs[done])
        except ValueError:  # the wireless chip has it
            continue
        done += 1
        if done == len(programs):
            return True
    return False


def start(
    programs: "Sequence[Program]", levels: "dict[int, int]", started: "list[Machine]"
) -> None:
    machines: list[Any] = started
    blocks = 2 if RP2040 else 3
    for attempt in range(2 * blocks):  # a machine that is set up but stopped is the last resort
        block = attempt % blocks
        indices = _free_indices(block, programs, levels, attempt < blocks)
        if len(indices) >= len(programs) and _load(block, indices, programs, machines):
            break
        for machine in machines:
            machine.stop()
        machines.clear()
    else:
        raise RuntimeError(NO_ROOM)
    first = machines[0]
    for pin, level in levels.items():
        mem32[first.execctrl + _PINCTRL] = 1 << _SET_COUNT | pin << _SET_BASE
        first.sm.exec(_HIGH if level else _LOW)
        first.sm.exec(_DRIVE)
        if block < 2:
            Pin(pin, Pin.ALT, alt=_PIO_FUNCTION + block)
        else:  # 1.24 to 1.26 refuse that alt. Plain GPIO first sets the pad up, at the same level.
            Pin(pin, Pin.OUT, value=level)
            mem32[rp2_control(pin)] = _PIO_FUNCTION + block
    for machine, program in zip(machines, programs):
        if program.read is not None:
            Pin(program.read, Pin.IN)
        mem32[machine.execctrl + _PINCTRL] = (
            1 + program.optional << _SIDESET_COUNT
            | 1 << _SET_COUNT
            | program.count << _OUT_COUNT
            | (program.read or 0) << _IN_BASE
            | program.side << _SIDESET_BASE
            | program.set << _SET_BASE
            | program.out
        )
        for instruction in program.init:
            machine.sm.exec(instruction)
        machine.sm.active(1)
