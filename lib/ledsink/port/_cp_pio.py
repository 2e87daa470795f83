"""PIO state machines and DMA streams on CircuitPython."""

from array import array

import microcontroller
import rp2pio

from .._core import allocate
from ._cp_pins import lookup
from ._pio import NO_ROOM, Program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def system_hz() -> int:
    return microcontroller.cpu.frequency


class Machine:
    """One running state machine."""

    def __init__(self, program: Program, levels: "dict[int, int]", shared: bool) -> None:
        self._program = program  # the runtime keeps no reference to the code
        self._init = array("H", program.init)
        self._word = array("I", (0,))
        state = sum(level << pin for pin, level in levels.items())
        driven = sum(1 << pin for pin in levels)
        self.sm: Any = rp2pio.StateMachine(
            program.code,
            system_hz() // program.divider,
            init=self._init,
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

    def transfer(self, header: "Any", parts: "Any") -> int:
        """Send the header and each part in turn. Return the last word pushed back."""
        for part in parts:
            self.sm.write(header)
            self.sm.write(part)
            self.sm.readinto(self._word)
        return self._word[0]

    def halt(self, instruction: int) -> None:
        """Stop, then run one instruction."""
        self.sm.stop()
        self.sm.run(array("H", (instruction,)))

    def stop(self) -> None:
        self.sm.stop()
        self.sm.stop_background_write()
        self.sm.run(array("H", (0x8080,) * 8))  # pull noblock: leave no words behind
        self.sm.deinit()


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
                    machines.append(Machine(program, levels, len(programs) > 1))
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


class Stream:
    """Feeds a state machine from two buffers in turn, as chunks of `size` bytes in `order`.

    rp2pio loops over one plain buffer, so an order that repeats chunks is copied out in full.
    """

    def __init__(self, size: int, order: "Any") -> None:
        self._size, self._order = size, order
        self._buffers = allocate(size * len(order), 2)
        chunks = max(order) + 1
        self._work = None if list(order) == list(range(chunks)) else allocate(size * chunks)[0]
        self._front = 0
        self._looping = False
        self._sm: Any = None

    def connect(self, machine: Machine) -> None:
        self._sm = machine.sm

    def _wait(self) -> None:
        for _ in range(200_000):
            if not self._looping or not self._sm.pending:
                return
        raise OSError("the panel's DMA has stopped. Call deinit(), and construct it anew.")

    def back(self) -> bytearray:
        """Return a buffer that is not playing."""
        if self._work:
            return self._work
        self._wait()
        return self._buffers[1 - self._front]

    def swap(self) -> None:
        """Play the back buffer from the next cycle on."""
        if self._work:
            self._wait()
            size, work = self._size, memoryview(self._work)
            out = memoryview(self._buffers[1 - self._front])
            for i, chunk in enumerate(self._order):
                out[i * size : (i + 1) * size] = work[chunk * size : (chunk + 1) * size]
        self._front = 1 - self._front
        if self._looping:
            self.play(True)

    def play(self, loop: bool) -> None:
        """Play the front buffer once, or for ever."""
        words = memoryview(self._buffers[self._front]).cast("I")
        self._looping = loop
        try:
            self._sm.background_write(None if loop else words, loop=words if loop else None)
        except OSError:
            raise RuntimeError(NO_ROOM) from None

    def stop(self) -> None:
        """The machine's own stop() ends its DMA."""
