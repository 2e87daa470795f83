"""Finds free state machines on CircuitPython, and sets them up."""

import gc
import sys
from array import array

import rp2pio

from ..._core import allocate
from .._pio import NO_ROOM
from .._pioasm import assemble
from .pins import IN_USE_CURE, lookup, system_hz
from .pio import LoopStream, StateMachine, running

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Ints, Sequence
    from .._pio import Machine
    from .._pioasm import Program

SETUP_ONLY = True
RESTART_US: int = 12  # allowed for the interrupt that restarts each cycle

# In bytes. Set-up needs the first to compile itself, the second once it has, and never the third.
_FOR_IMPORTS, _FOR_SET_UP, _AMPLE = 42_000, 12_000, 56_000
_WORTH_KEEPING, _FITS_A_GAP, _HEADER = 4096, 12_000, 4
_MACHINES = 12  # of an RP2350
_IRQ, _WAIT_IRQ = 0xC000, 0x2040  # instructions, less their operands


def _for_the_program() -> "list[bytearray]":
    """Keep what set-up will not need in one piece, for the program's own frames and bitmaps."""
    size = gc.mem_free() - _AMPLE  # type: ignore[attr-defined]
    while size >= _WORTH_KEEPING:
        try:
            return [bytearray(size)]
        except MemoryError:
            size -= size // 4
    return []


def hold(size: int, least: int = 0) -> "list[bytearray]":
    """Imports would scatter over that room, and no threshold can make the collector stop them."""
    if not hasattr(gc, "mem_free"):  # a computer
        return []
    gc.collect()
    besides = _FOR_SET_UP if "ledsink.planes._picks_setup" in sys.modules else _FOR_IMPORTS
    for each in (size, least):
        if each and gc.mem_free() >= 2 * each + besides:  # type: ignore[attr-defined]
            try:
                return allocate(each + _HEADER, 2) + _for_the_program()
            except MemoryError:
                pass
    if least > _FITS_A_GAP:  # to try would leave the heap in pieces, too small for a lower depth
        raise MemoryError
    return []


def _copies(order: bytes) -> bytes:
    """Return pairs of (from, to) that deal chunks 0, 1, 2... out into that order, in place."""
    last, pairs = max(order), bytearray()
    held = [place if place <= last else None for place in range(len(order))]
    for _ in order:
        for place, chunk in enumerate(order):
            if held[place] != chunk and (held[place] is None or held.count(held[place]) > 1):
                pairs += bytes((held.index(chunk), place))
                held[place] = chunk
    assert held == list(order)  # as a repeated chunk always leaves a place to copy through
    return bytes(pairs)


def stream(
    size: int, order: bytes, header: "int | None", room: "list[bytearray] | None" = None
) -> LoopStream:
    start = b"" if header is None else header.to_bytes(_HEADER, "little")
    length = len(start) + size * len(order)
    if room and not length <= len(room[0]) <= length + length // 8:
        room.clear()
    wholes = [memoryview(each)[:length] for each in (room or allocate(length, 2))[:2]]
    return LoopStream(wholes, start, size, _copies(order))


def _with_own_flags(code: "Ints", lowered: int) -> "Ints":
    """Return a copy of some code, with lower numbers for its IRQ flags.

    From 10.3, rp2pio loads equal programs once, so two like panels would meet in one block.
    """
    flagged = [word & 0xE000 == _IRQ or word & 0xE060 == _WAIT_IRQ for word in code]
    return array("H", [word - lowered * flag for word, flag in zip(code, flagged)])


def _machine(
    program: "Program", levels: "dict[int, int]", partner: "Program | None", lowered: int
) -> StateMachine:
    """partner: the last of the programs that work together, if there are several."""
    state = sum(level << pin for pin, level in levels.items())
    driven = sum(1 << pin for pin in levels)
    code, init = _with_own_flags(program.code, lowered), _with_own_flags(program.init, lowered)
    # They meet by IRQ, which each block has for itself. A shared pin keeps them in one block.
    tie = partner.set if partner and partner.set != program.set else None
    sm = rp2pio.StateMachine(
        code,
        system_hz() // program.divider,
        init=init,
        wrap=program.wrap,
        first_out_pin=lookup(program.out) if program.count else None,
        out_pin_count=program.count or 1,
        initial_out_pin_state=state >> program.out,
        initial_out_pin_direction=driven >> program.out,
        first_set_pin=lookup(program.set),
        initial_set_pin_state=levels[program.set],
        first_sideset_pin=lookup(program.side),
        initial_sideset_pin_state=levels[program.side],
        sideset_enable=program.optional,
        first_in_pin=lookup(program.read),
        jmp_pin=lookup(tie),
        exclusive_pin_use=not partner,
        auto_pull=True,
        pull_threshold=8 if program.bytewise else 32,
        out_shift_right=not program.bytewise,
        in_shift_right=False,
        wait_for_txstall=False,
    )
    return StateMachine(sm, (code, init), lowered if partner else None)


def start(
    programs: "Sequence[Program]", levels: "dict[int, int]", machines: "list[Machine]"
) -> None:
    """rp2pio picks the block, and refuses a program that shares a pin with one in another block.
    So on a refusal, park a dummy in a free machine and try again.
    """
    if len(programs) > 1 and (9,) < sys.implementation.version < (9, 2):
        raise RuntimeError("before 9.2, CircuitPython's DMA scrambles the picture. Upgrade it.")
    partner = programs[-1] if len(programs) > 1 else None
    used = [machine.lowered for machine in running]
    lowered = min([each for each in (0, 2, 4) if each not in used] or [6])
    dummies: list[StateMachine] = []
    try:
        for _ in range(_MACHINES):
            try:
                for program in programs:
                    machines.append(_machine(program, levels, partner, lowered))
                return
            except RuntimeError:
                for machine in machines:
                    machine.stop()
                machines.clear()
            nop = assemble("nop")[0]  # for an object that it knows, 9.2.2 to 9.2.4 take no machine
            dummies.append(StateMachine(rp2pio.StateMachine(nop, 10_000), (nop,), None))
    except RuntimeError:
        pass
    except ValueError as error:
        raise ValueError(
            f"{error}: on CircuitPython, PIO wants every pin free from its lowest to its highest "
            + "data or address line. Construct the panel first, and whatever uses that pin after "
            + f"it. {IN_USE_CURE}"
        ) from None
    finally:
        for dummy in dummies:
            dummy.stop()
    raise RuntimeError(NO_ROOM)
