"""The PIO engine: two state machines and DMA, with no CPU.

The data machine shifts a row and waits. The row machine sets the address, latches, lets the data
machine go on, and times the light. It lights only with the time in hand, so it stalls dark.
"""

from struct import pack_into

from .. import port
from .._core import const
from ..datasheet import PULSE_NS
from ..port._pio import Program, clock, cycles
from ._planes import Planes
from ._schedule import Schedule

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_STEP = const(8)  # cycles for each word of a shift-register row driver, so it sees slow edges


def _load(value: int) -> "list[int]":
    """Return instructions that leave a 15-bit constant in the ISR."""
    code = [0xA0C3]  # mov isr, null
    for shift in (10, 5, 0):
        code += [0xE020 | value >> shift & 31, 0x4025]  # set x; in x, 5
    return code


class Engine:
    name = "pio"

    def __init__(self, panel: "Any") -> None:
        """Check and allocate. No pin moves before start()."""
        self._wiring = panel.wiring
        wiring, layout, sheet = panel.wiring, panel.layout, panel.chip.sheet
        data, address = wiring.data, wiring.address
        if not port.PIO or not all(isinstance(p, int) and p < 32 for p in panel._pins):
            raise ValueError("engine='pio' needs an RP2040 or RP2350, and GPIO 0 to 31. Use 'cpu'.")
        first, count = min(data), max(data) - min(data) + 1
        if count > 8 or first < wiring.oe < first + count:
            raise ValueError(
                f"PIO cannot serve data={data}, oe={wiring.oe}. Keep the data lines within eight "
                "neighbouring GPIOs with OE outside them, as in (0, 1, 2, 3, 4, 5), or use "
                "engine='cpu'."
            )
        panel.depth = panel.depth or 8
        self._driver = driver = port.driver("pio")
        hz = driver.system_hz()

        # Pins that lie inside an OUT's range get their own level from its data.
        off = sum(1 << pin for pin in data) * (1 - wiring.data_on) | 1 - wiring.oe_on << wiring.oe
        words = [
            [off | sum((word >> i & 1) << pin for i, pin in enumerate(address)) for word in row]
            for row in wiring._select(layout.scan)
        ]
        self._levels = {pin: words[-1][-1] >> pin & 1 for pin in panel._pins}
        bases = [words[row - 1][-1] >> first & 255 for row in range(layout.scan)]
        self._planes = Planes(panel, [pin - first for pin in data], bases)
        lowest = min(address) if address else 0
        self._words = [[word >> lowest for word in row] if address else () for row in words]
        steps = len(self._words[0])

        divider, low, high = clock(hz, panel._clock_hz, PULSE_NS, 2)
        shifter = Program(
            (
                0xA026,  # 0: mov x, isr (side-set is CLK)
                0x6000 | count,  # 1: out pins, count
                (0x6068 - count if count < 8 else 0xA042) | low - 2 << 8,  # 2: out null, or nop
                0x1041 | high - 1 << 8,  # 3: jmp x-- 1 side 1
                0xC006,  # 4: irq 6: a row is ready
                0x20C7,  # 5: wait 1 irq 7
            ),
            first,
            count,
            wiring.le,  # never set here; sharing it keeps both machines in one block
            wiring.clk,
            divider,
        )
        shifter.init = _load(self._planes.row - 1)

        # A record is the address words, then 16 bits of lit time and 16 bits of dark time.
        self._dark = dark = 0x1800 - 0x800 * wiring.oe_on
        pulse = cycles(hz, sheet.at(sheet.oe_ns, panel.vdd))
        blank = max(pulse, cycles(hz, panel.blanking_ns))
        latch = min(8, cycles(hz, 30) * divider)
        step = _STEP if steps > 1 else 1
        code = [0x20C6] + [0x6000 | step - 1 << 8] * steps  # wait 1 irq 6; out pins, 32
        at = len(code)
        code += (
            0xE001 | latch - 1 << 8,  # +0: set pins, 1 (LE)
            0xE000,  # +1: set pins, 0
            0xC007,  # +2: irq 7: latched
            0x6030,  # +3: out x, 16
            0xA046,  # +4: mov y, isr
            0x0085 + at,  # +5: jmp y-- +5: blanking
            0x0028 + at,  # +6: jmp !x +8
            0x0047 + at | dark ^ 0x800,  # +7: jmp x-- +7 side lit
            0x6030 | dark,  # +8: out x, 16 side dark
            0x0049 + at,  # +9: jmp x-- +9
        )
        span = max(address) - lowest + 1 if address else 0
        rower = Program(code, lowest, span, wiring.le, wiring.oe, 1)
        rower.optional = True  # or the runtime's own set-up instructions would light OE
        rower.init = [0xC046, 0xC047] + _load(blank)  # irq clear 6 and 7
        self._programs = rower, shifter

        head = 3 + steps * step + latch  # cycles up to the latch
        self._fixed = head + blank + 6  # all but the light and the dark loop
        shift = head + divider * (self._planes.row * (low + high) + 6)
        if shift > 50_000:
            raise ValueError("a row is too long for PIO at this frequency. Use engine='cpu'.")
        self._schedule = plan = Schedule(
            panel.depth, hz / layout.scan, shift, self._fixed + blank, pulse, panel._wanted_hz
        )
        self.hz, self.duty = plan.hz, plan.duty
        self._cycle_us = sum(slot[2] for slot in plan.slots) * layout.scan * 1_000_000 // hz
        self._data = driver.Stream(self._planes.stride, [slot[0] for slot in plan.slots])
        self._times = driver.Stream(len(plan.slots) * layout.scan * 4 * (steps + 1), (0,))
        self._machines: Any = ()
        self.background = panel._auto

    def start(self) -> None:
        self._release()
        self._machines = self._driver.start(self._programs, self._levels)
        self._times.connect(self._machines[0])
        self._data.connect(self._machines[1])
        self._play()  # a dark cycle also clears a shift-register row driver

    def _play(self) -> None:
        try:
            self._data.play(self.background)
        finally:  # the two streams must stay in step
            self._times.play(self.background)
        if not self.background:
            port.delay_us(self._cycle_us + 50)

    def show(self, source: "Any", size: int) -> None:
        self._planes.convert(source, size, self._data.back())
        self._data.swap()

    def dim(self, brightness: float) -> None:
        buffer, at = self._times.back(), 0
        form = "<" + "I" * len(self._words[0]) + "HH"
        for i, lit in enumerate(self._schedule.dimmed(brightness)):
            times = max(0, lit - 1), self._schedule.slots[i][2] - self._fixed - lit
            for row in self._words:
                pack_into(form, buffer, at, *row, *times)
                at += 4 * len(row) + 4
        self._times.swap()

    def refresh(self) -> None:
        self._play()

    def _release(self) -> None:
        """Leave zeros in the chips, so that even a floating OE is dark."""
        port.release(*self._wiring._darken(self._planes.row + 8).values())

    def stop(self) -> None:
        for machine in self._machines:
            machine.halt(0xA042 | self._dark if machine is self._machines[0] else 0xA042)  # nop
        self._times.stop()
        self._data.stop()
        for machine in self._machines:
            machine.stop()
        self._release()
