"""Finds free state machines on CircuitPython, sets them up, and feeds a bus."""

from array import array

import microcontroller
import rp2pio

from ._cp_pins import lookup
from ._cp_pio import Machine, Stream
from ._pio import NO_ROOM, Program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

RESTART_US = 12  # allowed for the interrupt that restarts each cycle


def system_hz() -> int:
    return microcontroller.cpu.frequency


def _machine(program: Program, levels: "dict[int, int]", shared: bool) -> Machine:
    init = array("H", program.init)
    state = sum(level << pin for pin, level in levels.items())
    driven = sum(1 << pin for pin in levels)
    sm = rp2pio.StateMachine(
        program.code,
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
        exclusive_pin_use=not shared,
        auto_pull=True,
        pull_threshold=8 if program.bytewise else 32,
        out_shift_right=not program.bytewise,
        in_shift_right=False,
        wait_for_txstall=False,
    )
    return Machine(sm, (program.code, init))


def start(programs: "Any", levels: "dict[int, int]") -> "list[Machine]":
    """Run programs side by side in one PIO block. levels: each output pin's first level.

    rp2pio picks the block, and refuses a program that shares a pin with one in another block.
    So on a refusal, park a dummy in a free machine and try again.
    """
    dummies: list[Any] = []
    try:
        while True:
            machines: list[Machine] = []
            try:
                for program in programs:
                    machines.append(_machine(program, levels, len(programs) > 1))
                return machines
            except (RuntimeError, ValueError) as error:
                for machine in machines:
                    machine.stop()
                if isinstance(error, ValueError):
                    raise ValueError(
                        f"{error}: on CircuitPython, PIO takes its pins and all between its "
                        "lowest and highest data or address line. Free it, or move those lines."
                    ) from None
            code = array("H", (0xA042,))  # nop
            dummies.append((rp2pio.StateMachine(code, 10_000), code))
    except RuntimeError:
        raise RuntimeError(NO_ROOM) from None
    finally:
        for dummy, _ in dummies:
            dummy.deinit()


stream = Stream


def connect(stream: Stream, machine: Machine, size: int, order: "Any") -> None:
    stream._sm = machine.sm


def transfer(machine: Machine, header: "Any", parts: "Any") -> int:
    """Send the header and each part in turn. Return the last word pushed back."""
    word = array("I", (0,))
    for part in parts:
        machine.sm.write(header)
        machine.sm.write(part)
        machine.sm.readinto(word)
    return word[0]
