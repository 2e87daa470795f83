"""Finds free state machines and DMA channels on MicroPython, sets them up, and feeds a bus."""

from array import array

import rp2
from machine import Pin, freq, mem32

from .._core import allocate, const
from ._mp_pio import DMA, EXECCTRL, RP2040, UNTOUCHED, Machine, Stream, abort, addressof
from ._pio import NO_ROOM, Program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

system_hz = freq
RESTART_US = 0  # DMA loops by itself

_CLKDIV = const(0xC8)
_PINCTRL = const(0xDC)
_OURS = const(11)  # in EXECCTRL's unused STATUS_N: tells our leftovers after a soft reset


def _fifo(machine: Machine) -> int:
    return 0x50200010 + (machine.request // 8 << 20) + machine.request % 8 * 4


def _machine(block: int, index: int, program: Program) -> Machine:
    sm: Any = rp2.StateMachine(4 * block + index)
    pio = rp2.PIO(block)
    code: Any = rp2.PIOASMEmit().prog  # its length differs between releases
    code[0] = program.code
    code[-5] = program.optional << 30 | program.wrap << 12 | _OURS
    code[-4] = 0x10020000 if program.bytewise else 0x400A0000  # SHIFTCTRL
    pio.add_program(code)
    machine = Machine(sm, pio, code, 0x50200000 + (block << 20) + 24 * index, 8 * block + index)
    for channel in range(12 if RP2040 else 16):
        if mem32[DMA + 64 * channel + 4] == _fifo(machine):
            abort(channel)
    mem32[machine.at + _PINCTRL] = 0
    for _ in range(8):
        sm.exec(0x8080)  # pull noblock: drop what an earlier program left
    # No pins are passed: init() would take every GPIO between the lowest and the highest.
    sm.init(code)
    while sm.rx_fifo():
        sm.get()
    mem32[machine.at + _CLKDIV] = program.divider << 16
    return machine


def _load(block: int, programs: "Any", levels: "Any", fussy: int) -> "list[Machine] | None":
    base = 0x50200000 + (block << 20)
    running = mem32[base] & 15
    pio: Any = rp2.PIO(block)
    if hasattr(pio, "gpio_base") and pio.gpio_base() != Pin(0):
        return None
    bank = 0x40014004 if RP2040 else 0x40028004
    for program in programs:  # OUT writes all of its range, so no neighbour may lie in it
        for pin in range(program.out, program.out + program.count):
            if running and pin not in levels and mem32[bank + 8 * pin] & 31 == 6 + block:
                return None
    machines: list[Machine] = []
    for index in (3, 2, 1, 0):
        state = mem32[base + 24 * index + EXECCTRL] & 0x7FFFFFFF  # without the stall flag
        if not running >> index & 1 and (not fussy or state == UNTOUCHED or state & 15 == _OURS):
            try:
                machines.append(_machine(block, index, programs[len(machines)]))
            except (OSError, ValueError):  # no room for the code, or the wireless chip has it
                continue
            if len(machines) == len(programs):
                return machines
    for machine in machines:
        machine.stop()
    return None


def start(programs: "Any", levels: "dict[int, int]") -> "list[Machine]":
    """Run programs side by side in one PIO block. levels: each output pin's first level."""
    blocks = 2 if RP2040 else 3
    for attempt in range(2 * blocks):  # a machine that is set up but stopped is the last resort
        block = attempt % blocks
        machines = _load(block, programs, levels, attempt < blocks)
        if machines:
            break
    else:
        raise RuntimeError(NO_ROOM)
    for pin, level in levels.items():
        mem32[machines[0].at + _PINCTRL] = 1 << 26 | pin << 5
        machines[0].sm.exec(0xE000 | level)  # set pins
        machines[0].sm.exec(0xE081)  # set pindirs, 1
        Pin(pin, Pin.ALT, alt=6 + block)
    for i, machine in enumerate(machines):
        each = programs[i]
        if each.read is not None:
            Pin(each.read, Pin.IN)
        pins = each.count << 20 | (each.read or 0) << 15 | each.side << 10 | each.set << 5
        mem32[machine.at + _PINCTRL] = 1 + each.optional << 29 | 1 << 26 | pins | each.out
        for instruction in each.init:
            machine.sm.exec(instruction)
        machine.sm.active(1)
    return machines


def stream(size: int, order: "Any") -> Stream:
    """Allocate a stream that plays chunks of `size` bytes in `order`."""
    made = Stream()
    made._buffers = allocate(size * (max(order) + 1), 2)
    made._next, made._lists, made._channels = array("I", bytes(20)), [], []
    return made


def connect(stream: Stream, machine: Machine, size: int, order: "Any") -> None:
    """Give a stream its two DMA channels, and a list of control blocks for each buffer."""
    try:
        for _ in range(2):
            stream._channels.append(rp2.DMA())
            abort(stream._channels[-1].channel)
    except OSError:
        raise RuntimeError(NO_ROOM) from None
    data, loader = stream._channels
    pack, to = data.pack_ctrl, loader.channel
    feed = pack(inc_write=0, treq_sel=machine.request, chain_to=to, ring_size=0, ring_sel=0)
    jump = pack(inc_write=0, chain_to=to, ring_size=0, ring_sel=0)
    for buffer in stream._buffers:
        blocks: list[int] = []
        for chunk in order:
            at = addressof(buffer) + chunk * size
            blocks += (at, _fifo(machine), size // 4, feed)
        stream._lists.append(array("I", blocks + [addressof(stream._next), DMA + 64 * to, 1, jump]))
    ring = pack(chain_to=to, ring_size=4, ring_sel=1)
    loader.config(write=DMA + 64 * data.channel, count=4, ctrl=ring)


def transfer(machine: Machine, header: "Any", parts: "Any") -> int:
    """Send the header and each part in turn. Return the last word pushed back."""
    put, get, word = machine.sm.put, machine.sm.get, 0
    for part in parts:
        put(header)
        put(part, 24)
        word = get()
    return word
