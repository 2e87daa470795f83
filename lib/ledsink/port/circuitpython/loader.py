"""Finds free state machines on CircuitPython, and sets them up."""

import gc
import sys

import microcontroller
import rp2pio

from ..._core import allocate
from .._pio import NO_ROOM
from .._pioasm import assemble
from .pins import lookup
from .pio import LoopStream, StateMachine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Sequence
    from .._pioasm import Program

SETUP_ONLY = True
RESTART_US: int = 12  # allowed for the interrupt that restarts each cycle

# In bytes. Set-up needs the first to compile itself, the second once it has, and never the third.
_FOR_IMPORTS, _FOR_SET_UP, _AMPLE = 42_000, 12_000, 56_000
_WORTH_KEEPING, _FITS_A_GAP, _HEADER = 4096, 12_000, 4
_NOP = assemble("nop")[0]


def system_hz() -> int:
    return microcontroller.cpu.frequency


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


def _machine(program: "Program", levels: "dict[int, int]", shared: bool) -> StateMachine:
    state = sum(level << pin for pin, level in levels.items())
    driven = sum(1 << pin for pin in levels)
    sm = rp2pio.StateMachine(
        program.code,
        system_hz() // program.divider,
        init=program.init,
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
        exclusive_pin_use=not shared,
        auto_pull=True,
        pull_threshold=8 if program.bytewise else 32,
        out_shift_right=not program.bytewise,
        in_shift_right=False,
        wait_for_txstall=False,
    )
    return StateMachine(sm, (program.code, program.init))


def start(programs: "Sequence[Program]", levels: "dict[int, int]") -> "list[StateMachine]":
    """rp2pio picks the block, and refuses a program that shares a pin with one in another block.
    So on a refusal, park a dummy in a free machine and try again.
    """
    if len(programs) > 1 and (9,) < sys.implementation.version < (9, 2):
        raise RuntimeError("before 9.2, CircuitPython's DMA scrambles the picture. Upgrade it.")
    dummies: list[rp2pio.StateMachine] = []
    try:
        while True:
            machines: list[StateMachine] = []
            try:
                for program in programs:
                    machines.append(_machine(program, levels, len(programs) > 1))
                return machines
            except (RuntimeError, ValueError) as error:
                for machine in machines:
                    machine.stop()
                if isinstance(error, ValueError):
                    raise ValueError(
                        f"{error}: on CircuitPython, PIO wants every pin free from its lowest to "
                        + "its highest data or address line. Construct the panel first, and "
                        + "whatever uses that pin after it."
                    ) from None
            dummies.append(rp2pio.StateMachine(_NOP, 10_000))
    except RuntimeError:
        raise RuntimeError(NO_ROOM) from None
    finally:
        for dummy in dummies:
            dummy.deinit()
