"""The parts of CircuitPython's rp2pio module that ledsink uses."""

from collections.abc import Container
from typing import Any

from ..core.pio import FJOIN_RX, FJOIN_TX
from .chip import FREE, unbroken
from .rp.background import BackgroundWrite
from .rp.program_checks import Usage
from .rp.state_machine import INSTR, PINCTRL, WRAP_BOTTOM, WRAP_TOP, Machine
from .rp.variants import PINS, PIO0
from .rp_chip import current

_SET_PINS, _SET_PINDIRS = 0xE000, 0xE080
_MOST_PINS = {"in": 32, "out": 32, "set": 5, "sideset": 5}
# Fields, by their lowest bit.
_SIDE_EN, _JMP_PIN = 30, 24
_PULL_THRESH, _PUSH_THRESH = 25, 20
_OUT_SHIFTDIR, _IN_SHIFTDIR, _AUTOPULL, _AUTOPUSH = 19, 18, 17, 16
_SIDESET_COUNT, _SET_COUNT, _OUT_COUNT = 29, 26, 20
_BASES = {"in": 15, "sideset": 10, "set": 5, "out": 0}


def _ranges(options: dict[str, Any]) -> dict[str, range]:
    """Return the pins of each role."""
    jmp = options.get("jmp_pin")
    ranges = {"jmp": range(jmp.id, jmp.id + 1) if jmp else range(0)}
    for role, most in _MOST_PINS.items():
        first, count = options.get(f"first_{role}_pin"), options.get(f"{role}_pin_count", 1)
        if not 1 <= count <= most:
            raise ValueError(f"{role}_pin_count must be 1-{most}")
        ranges[role] = range(first.id, first.id + count) if first else range(0)
    return ranges


def _initial(
    what: str, default: int, ranges: dict[str, range], options: dict[str, Any]
) -> dict[int, int]:
    """Return each pin's first "state" or "direction". Side-set overrules; the others must agree."""
    values = dict.fromkeys([*ranges["in"], *ranges["jmp"]], 0)
    for role in ("out", "set", "sideset"):
        for i, pin in enumerate(ranges[role]):
            value = options.get(f"initial_{role}_pin_{what}", default) >> i & 1
            if role == "set" and pin in ranges["out"] and value != values[pin]:
                raise ValueError(f"Initial set pin {what} conflicts with initial out pin {what}")
            values[pin] = value
    return values


class StateMachine:
    @unbroken
    def __init__(
        self, program: Any, frequency: int, *, init: Any = (), wrap: int = -1, **options: Any
    ) -> None:
        self._chip = chip = current()
        self._rp2, get = chip.rp2, options.get
        if not 1 <= len(program) <= 32:
            raise ValueError("program length must be 2-64")
        if len(init) > 32:
            raise ValueError("init length must be 0-64")
        if not -1 <= wrap < len(program) or not 0 <= get("wrap_target", 0) < len(program):
            raise ValueError("wrap or wrap_target is outside the program")
        if frequency and not chip.system_hz / 65536 <= frequency <= chip.system_hz:
            raise ValueError("frequency out of range")
        ranges, exclusive = _ranges(options), get("exclusive_pin_use", True)
        self._pins = {pin for each in ranges.values() for pin in each}
        self._check_pins_free(exclusive)
        programs = {"program": program, "init": init, "may_exec": get("may_exec") or ()}
        self._uses = Usage(programs, ranges, get("auto_pull", False), get("auto_push", False))
        self._levels = _initial("state", 0, ranges, options)
        self._directions = _initial("direction", -1, ranges, options)
        self._machine = machine = self._place(program)
        self._background, self._init = BackgroundWrite(machine), init
        self._set_pins()
        for pin in self._levels:
            chip.select(pin, PIO0 + machine.block)
        if exclusive:
            chip.claimed |= self._pins
        for pin in (*ranges["in"], *ranges["jmp"]):
            self._rp2.listen(pin)
        optional = get("sideset_enable", False)
        self._pinctrl = (
            len(ranges["sideset"]) + optional << _SIDESET_COUNT
            | len(ranges["set"]) << _SET_COUNT
            | len(ranges["out"]) << _OUT_COUNT
            | sum(ranges[role].start << low for role, low in _BASES.items())
        )
        execctrl = optional << _SIDE_EN | ranges["jmp"].start << _JMP_PIN
        execctrl |= wrap % len(program) << WRAP_TOP | get("wrap_target", 0) << WRAP_BOTTOM
        divider = chip.system_hz / (frequency or chip.system_hz)
        machine.configure(self._code[0], divider, execctrl, self._shiftctrl(options), self._pinctrl)
        self.run(init)
        machine.enable(True)

    def _shiftctrl(self, options: dict[str, Any]) -> int:
        get, uses = options.get, self._uses
        return (
            (FJOIN_TX if not uses.rx else FJOIN_RX if not uses.tx else 0)
            | get("pull_threshold", 32) % 32 << _PULL_THRESH
            | get("push_threshold", 32) % 32 << _PUSH_THRESH
            | get("out_shift_right", True) << _OUT_SHIFTDIR
            | get("in_shift_right", True) << _IN_SHIFTDIR
            | get("auto_pull", False) << _AUTOPULL
            | get("auto_push", False) << _AUTOPUSH
        )

    def _check_pins_free(self, exclusive: bool) -> None:
        for pin in sorted(self._pins):
            if pin >= PINS:
                raise ValueError("Pin count too large")
            if pin not in self._chip.family.pins:
                raise ValueError("Pin in use")
            if pin in self._chip.claimed or exclusive and pin in self._taken():
                raise ValueError(f"GPIO{pin} in use")

    def _set_pins(self) -> None:
        for pin, level in self._levels.items():
            self._machine.set(PINCTRL, 1 << _SET_COUNT | pin << _BASES["set"])
            self._machine.set(INSTR, _SET_PINS | level)
            self._machine.set(INSTR, _SET_PINDIRS | self._directions[pin])

    def _taken(self, but_blocks: Container[int] = ()) -> set[int]:
        """Return the pins that state machines have."""
        return {
            pin
            for number, owner in self._rp2.machines.items()
            if isinstance(owner, StateMachine) and number // 4 not in but_blocks
            for pin in owner._pins
        }

    def _place(self, program: Any) -> Machine:
        """Take the first free machine whose block has room, last block first."""
        for block in reversed(range(self._chip.variant.blocks)):
            free = set(range(4 * block, 4 * block + 4)) - self._rp2.machines.keys()
            if not free:
                continue
            try:
                self._code = self._rp2.add_program(block, program), len(program)
            except OSError:
                continue
            if self._pins & self._taken(but_blocks=[block]):
                self._rp2.remove_program(block, *self._code)
                break
            self._rp2.machines[min(free)] = self
            return self._chip.state_machine(min(free))
        raise RuntimeError("All state machines in use")

    def run(self, instructions: Any) -> None:
        self._chip.call()
        for instruction in instructions:
            self._machine.set(INSTR, instruction)

    def stop(self) -> None:
        self._chip.call()
        self._machine.enable(False)

    def restart(self) -> None:
        """The FIFOs keep their words."""
        self.stop()
        self._machine.restart(self._code[0])
        self._set_pins()
        self._machine.set(PINCTRL, self._pinctrl)
        self.run(self._init)
        self._machine.enable(True)

    def write(self, buffer: Any) -> None:
        if not self._uses.tx:
            raise RuntimeError("No out in program")
        self._chip.call()
        view = memoryview(buffer)
        for value in view:
            self._machine.push(value * 0x01010101 if view.itemsize == 1 else value)

    def readinto(self, buffer: Any) -> None:
        if not self._uses.rx:
            raise RuntimeError("No in in program")
        self._chip.call()
        for i in range(len(buffer)):
            buffer[i] = self._machine.pull()

    def background_write(self, once: Any = None, *, loop: Any = None) -> None:
        """This waits until nothing is pending, which after a bus error may be never."""
        self._chip.call()
        if once is not None or loop is not None:
            views = [None if each is None else memoryview(each) for each in (once, loop)]
            self._background.write(views[0], views[1], self._chip.call)

    @property
    def pending(self) -> int:
        self._chip.call()
        return self._background.pending

    pending_write = pending

    @property
    def writing(self) -> bool:
        """False only once a write has run out of buffers, and so true before the first."""
        self._chip.call()
        return not self._background.completed

    def stop_background_write(self) -> None:
        self._background.stop()

    @unbroken
    def deinit(self) -> None:
        machine = self._machine
        if self._rp2.machines.get(machine.number) is self:
            self.stop()
            self.stop_background_write()
            del self._rp2.machines[machine.number]
            self._rp2.remove_program(machine.block, *self._code)
            for pin in self._pins - self._taken():
                self._chip.claimed.discard(pin)
                self._chip.select(pin, FREE)
