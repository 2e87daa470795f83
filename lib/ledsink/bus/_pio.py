"""A bus on one PIO state machine of an RP2040 or RP2350."""

from array import array

from .. import port
from ..datasheet import PULSE_NS
from ..port._pio import Program, clock
from ._base import Bus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _code(low: int, high: int) -> "tuple[int, ...]":
    """One transfer: a header word, then bytes, then one word back to say that it has ended.

    The header holds 5 bits of (edges under LE + 1, or 0 for no LE) and 27 bits of
    (bits ahead of LE - 1). Without LE it runs slowly enough to read SDO. Side-set is CLK.
    """
    low, high = low - 1 << 8, high - 1 << 8 | 0x1000
    return (
        0x6045,  # 0: out y, 5
        0x603B,  # 1: out x, 27
        0x0088,  # 2: jmp y-- 8
        0x6F01,  # 3: out pins, 1 [15]
        0xAF42,  # 4: nop [15]
        0x4001,  # 5: in pins, 1
        0x1F43,  # 6: jmp x-- 3 side 1 [15]
        0x8000,  # 7: push noblock; wrap
        0x6001 | low,  # 8: out pins, 1
        0x0048 | high,  # 9: jmp x-- 8 side 1
        0x000D,  # 10: jmp 13
        0x6001 | low,  # 11: out pins, 1
        0xA042 | high,  # 12: nop side 1
        0xE001 | low,  # 13: set pins, 1
        0x008B,  # 14: jmp y-- 11
        0xE000,  # 15: set pins, 0
        0x0007,  # 16: jmp 7
    )


class PIOBus(Bus):
    """A bus on PIO, on any pins: sdi, clk, le, and optionally sdo and frequency."""

    _machine: "Any" = None

    def _check_pins(self) -> None:
        super()._check_pins()
        if not port.PIO or not all(isinstance(pin, int) and pin < 32 for _, pin in self._named):
            raise ValueError(
                "PIOBus needs an RP2040 or RP2350, and GPIO 0 to 31. Use SPIBus or BitBangBus."
            )

    def _open(self) -> None:
        driver = port.driver("loader")
        divider, low, high = clock(driver.system_hz(), self._hz, PULSE_NS, 1)
        program = Program(_code(low, high), self.sdi, 1, self.le, self.clk, divider)
        program.wrap, program.read, program.bytewise = 7, self.sdo, True
        if self.sdo is None:
            program.code[5] = 0xA042  # nop
        self._header, self._transfer = array("I", (0,)), driver.transfer
        self._machine = driver.start((program,), {self.sdi: 0, self.clk: 0, self.le: 0})[0]

    def _close(self) -> None:
        if self._machine:
            self._machine.stop()
            self._machine = None

    def _shift(self, parts: "Any", latch: "int | None") -> int:
        edges = 0 if latch is None else latch + 1
        self._header[0] = edges << 27 | 8 * len(parts[0]) - (latch or 0) - 1
        return self._transfer(self._machine, self._header, parts)

    def _exchange(self, word: int) -> int:
        return self._shift((word.to_bytes(2, "big"),), None) & 0xFFFF
