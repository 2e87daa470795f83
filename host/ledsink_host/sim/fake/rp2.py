"""The parts of MicroPython's rp2 module that ledsink uses."""

import errno
from array import array
from typing import Any

from ..core.pio import DMA_BASE
from .machine import Pin
from .rp import dma
from .rp.state_machine import INSTR
from .rp_chip import current

_OFFSETS, _EXECCTRL, _SHIFTCTRL = 1, 4, 5  # in a program's list
_CLOSED = 0xFF
_DEFAULT_CTRL = {
    "enable": 1,
    "size": 2,
    "inc_read": 1,
    "inc_write": 1,
    "treq_sel": 63,
    "irq_quiet": 1,
}
_REGISTERS = {
    "read": dma.READ_ADDR,
    "write": dma.WRITE_ADDR,
    "count": dma.TRANS_COUNT,
    "ctrl": dma.AL1_CTRL,
}


def bootsel_button() -> int:
    """No one presses it."""
    current().call()
    return 0


def country(code: str | None = None) -> str:
    return code or "XX"


class PIOASMEmit:
    def __init__(self) -> None:
        self.prog: list[Any] = [array("H"), -1, -1, -1, 0, 0, None, None, None]


class PIO:
    def __init__(self, id: int) -> None:
        self._chip, self._id = current(), id
        if id not in range(self._chip.variant.blocks):
            raise ValueError("invalid PIO")
        if self._chip.name == "RP2350":
            self.gpio_base = self._gpio_base

    def add_program(self, program: list[Any]) -> None:
        rp2, block, length = self._chip.rp2, self._id, len(program[0])
        offset = program[_OFFSETS + block] = rp2.add_program(block, program[0])
        self._chip.leases[block, offset] = lambda: rp2.remove_program(block, offset, length)

    def remove_program(self, program: list[Any]) -> None:
        offset = program[_OFFSETS + self._id]
        if offset < 0:
            raise ValueError("prog not in instruction memory")
        self._chip.rp2.remove_program(self._id, offset, len(program[0]))
        self._chip.leases.pop((self._id, offset), None)
        program[_OFFSETS + self._id] = -1

    def _gpio_base(self, base: Any = None) -> Pin:
        rp2 = self._chip.rp2
        if base is not None:
            if Pin(base).id not in (0, 16):
                raise ValueError("invalid GPIO base")
            if rp2.used[self._id]:
                raise OSError(errno.EINVAL)
            rp2.gpio_bases[self._id] = Pin(base).id
        return Pin(rp2.gpio_bases[self._id])


class StateMachine:
    def __init__(self, id: int) -> None:
        self._chip = chip = current()
        if id not in range(4 * chip.variant.blocks):
            raise ValueError("invalid StateMachine")
        if id in chip.rp2.machines:
            raise ValueError("StateMachine claimed by external resource")
        self._machine = chip.state_machine(id)
        chip.entries.setdefault(id, 0)

    def init(self, program: list[Any]) -> None:
        machine = self._machine
        if program[_OFFSETS + machine.block] < 0:
            PIO(machine.block).add_program(program)
        offset = self._chip.entries[machine.number] = program[_OFFSETS + machine.block]
        machine.configure(offset, 1, program[_EXECCTRL], program[_SHIFTCTRL], 0)

    def active(self, on: Any = None) -> bool:
        self._chip.call()
        if on is not None:
            self._machine.enable(bool(on))
        return self._machine.enabled

    def restart(self) -> None:
        self._machine.restart(self._chip.entries.get(self._machine.number, 0))

    def exec(self, instruction: int) -> None:
        self._chip.call()
        self._machine.set(INSTR, instruction)

    def put(self, value: Any, shift: int = 0) -> None:
        self._chip.call()
        for word in (value,) if isinstance(value, int) else value:
            self._machine.push(word << shift)

    def get(self) -> int:
        self._chip.call()
        return self._machine.pull()

    def rx_fifo(self) -> int:
        return self._machine.levels()[0]

    def tx_fifo(self) -> int:
        return self._machine.levels()[1]


def _register(name: str) -> property:
    def read(self: "DMA") -> int:
        self._chip.call()
        return self._chip.rp2.read(self._address(name))

    return property(read, lambda self, value: self.config(**{name: value}))


class DMA:
    read, write, count, ctrl = map(_register, _REGISTERS)

    def __init__(self) -> None:
        self._chip = current()
        self.channel = self._chip.rp2.claim_channel()
        self._chip.dma_objects.add(self)

    def _address(self, register: str) -> int:
        if self.channel == _CLOSED:
            raise ValueError("channel closed")
        return DMA_BASE + dma.CHANNEL_BYTES * self.channel + _REGISTERS[register]

    def pack_ctrl(self, default: int | None = None, **fields: int) -> int:
        variant = self._chip.variant
        if default is None:
            default = variant.pack(**_DEFAULT_CTRL, chain_to=self.channel)
        for name, value in fields.items():
            if name not in variant.ctrl:
                raise TypeError(f"unexpected keyword argument '{name}'")
            if value >> variant.ctrl[name][1]:
                raise ValueError("bad field value")
        return variant.pack(default, **fields)

    def config(self, *, trigger: bool = False, **values: Any) -> None:
        chip = self._chip
        chip.call()
        for name, value in values.items():
            word = value if isinstance(value, int) else chip.addressof(value)
            chip.rp2.write(self._address(name), word)
        if trigger:
            chip.rp2.start_channel(self.channel)

    def active(self, on: Any = None) -> bool:
        """Start or abort. Return whether it was busy before."""
        rp2 = self._chip.rp2
        busy = bool(self._chip.variant.unpack(self.ctrl)["busy"])
        if on is not None:
            (rp2.start_channel if on else rp2.abort_channel)(self.channel)
        return busy

    def close(self) -> None:
        """Give the channel back. As before 1.27, a transfer goes on."""
        self._chip.rp2.channels.discard(self.channel)
        self._chip.dma_objects.discard(self)
        self.channel = _CLOSED
