"""Sets the PIO engine up: its two programs, and the records that time them.

The data machine shifts a row and waits. The row machine sets the address, latches, lets the data
machine go on, and times the light. It lights only with the time in hand, so it stalls dark.
"""

from array import array

from .. import port
from .._core import const
from ..datasheet import PULSE_NS
from ..port._pio import Program, clock, cycles
from ._pio import Engine
from ._planes import Planes
from ._rows import select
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


def plan(panel: "Any") -> Engine:
    """Check and allocate."""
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
    loader = port.driver("loader")
    hz = loader.system_hz()

    # Pins that lie inside an OUT's range get their own level from its data.
    off = sum(1 << pin for pin in data) * (1 - wiring.data_on) | 1 - wiring.oe_on << wiring.oe
    words = [
        [off | sum((word >> i & 1) << pin for i, pin in enumerate(address)) for word in row]
        for row in select(wiring, layout.scan)
    ]
    levels = {pin: words[-1][-1] >> pin & 1 for pin in panel._pins}
    bases = [words[row - 1][-1] >> first & 255 for row in range(layout.scan)]
    shape = panel, bytes(pin - first for pin in data), bytes(bases)
    planes = Planes(*shape)
    lowest = min(address) if address else 0
    span = max(address) - lowest + 1 if address else 0
    steps = len(words[0]) if address else 0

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
    shifter.init = _load(planes.row - 1)

    pulse = cycles(hz, sheet.at(sheet.oe_ns, panel.vdd))
    blank = max(pulse, cycles(hz, panel.blanking_ns))
    latch = min(8, cycles(hz, 30) * divider)
    step = _STEP if steps > 1 else 1
    head = 3 + steps * step + latch  # cycles up to the latch
    fixed = head + blank + 6  # all but the light and the dark loop
    shift = head + divider * (planes.row * (low + high) + 6)
    if shift > 50_000:
        raise ValueError("a row is too long for PIO at this frequency. Use engine='cpu'.")
    times = Schedule(
        panel.depth,
        hz / layout.scan,
        shift,
        fixed + blank,
        pulse,
        panel._wanted_hz,
        loader.RESTART_US,
    )

    # A row's record is its address words, then a word with the lit time and the dark time.
    # Where a lone address fits into that word too, it takes the lowest bits.
    lit_bits, dark_bits = (len(bin(max(slot[i] for slot in times.slots))) - 2 for i in (1, 2))
    shared = span if steps == 1 and span + lit_bits + dark_bits <= 32 else 0
    lit_bits = lit_bits if shared else 16
    records = array("I")
    for row in words:
        record = [word >> lowest & (1 << span) - 1 for word in row[:steps]]
        records.extend(array("I", record if shared else record + [0]))
    dark = 0x1800 - 0x800 * wiring.oe_on
    code = [0x20C6] + [0x6000 | step - 1 << 8 | shared] * steps  # wait 1 irq 6; out pins
    at = len(code)
    code += (
        0xE001 | latch - 1 << 8,  # +0: set pins, 1 (LE)
        0xE000,  # +1: set pins, 0
        0xC007,  # +2: irq 7: latched
        0x6020 | lit_bits,  # +3: out x
        0xA046,  # +4: mov y, isr
        0x0085 + at,  # +5: jmp y-- +5: blanking
        0x0028 + at,  # +6: jmp !x +8
        0x0047 + at | dark ^ 0x800,  # +7: jmp x-- +7 side lit
        0x6020 | 32 - shared - lit_bits | dark,  # +8: out x side dark
        0x0049 + at,  # +9: jmp x-- +9
    )
    rower = Program(code, lowest, span, wiring.le, wiring.oe, 1)
    rower.optional = True  # or the runtime's own set-up instructions would light OE
    rower.init = [0xC046, 0xC047] + _load(blank)  # irq clear 6 and 7

    engine = Engine()
    engine.hz, engine.duty, engine.background = times.hz, times.duty, panel._auto
    engine._cycle_us = sum(slot[2] for slot in times.slots) * layout.scan * 1_000_000 // hz
    engine._slots = array(
        "I", [n for p, lit, whole in times.slots for n in (p, lit, whole - fixed)]
    )
    engine._form = records, len(records) // layout.scan, shared, lit_bits, pulse
    engine._shape, engine._row, engine._dark = shape, planes.row, dark
    engine._kernels = {2: planes.kernel(2)}
    by_plane = planes.stride, bytes(slot[0] for slot in times.slots)
    whole = 4 * len(times.slots) * len(records), b"\0"
    engine._data, engine._times = loader.stream(*by_plane), loader.stream(*whole)

    def start() -> None:
        del engine.start  # it holds this module in RAM
        engine._release()
        engine._machines = loader.start((rower, shifter), levels)
        loader.connect(engine._times, engine._machines[0], *whole)
        loader.connect(engine._data, engine._machines[1], *by_plane)
        engine.refresh()  # a dark cycle also clears a shift-register row driver

    engine.start = start
    return engine
