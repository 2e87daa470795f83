"""The two programs for on/off chips, and the records that time them.

The data machine shifts a row and waits. The row machine sets the address, latches, lets the data
machine go on, and times the light. It lights only with the time in hand, so it stalls dark.
"""

from array import array

from ... import port
from ..._core import const
from ...datasheet import PULSE_NS
from ...planes import Planes
from ...port._pioasm import Program, assemble, clock, cycles
from .. import CannotServe
from .._rows import ROW_PULSE_NS, select, trailers
from .._schedule import Schedule
from ._pins import NOT_SMALL, SYNC, data_span, into_isr, pin_levels, rest_of_clock, span

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .. import Spec

SETUP_ONLY = True

# Side-set is CLK. A clock takes one, two or four bytes.
_DATA = """
.side_set 1
{sync}
row:
    mov x, isr          side 0          ; the clocks in a row, less 1
clock:
    out pins, {count}   side 0
    {rest_of_clock}     side 0 [{low}]
    jmp x-- clock       side 1 [{high}]
    irq 6               side 0          ; a row is ready
    wait 1 irq 7        side 0          ; and has been latched
    jmp y-- row         side 0
"""

# Side-set is OE, and `set` is LE. Side-set is optional, or the runtime's own set-up
# instructions would light the panel.
_ROWS = """
.side_set 1 opt
{sync}
row:
    wait 1 irq 6
{address}
    set pins, 1         [{latch}]
    set pins, 0
    irq 7
    mov x, isr                          ; the blanking time
blanking:
    jmp x-- blanking
    out x, {lit_bits}
    jmp !x unlit
lit:
    jmp x-- lit         side {on}
unlit:
    out x, {dark_bits}  side {off}
dark:
    jmp x-- dark
    jmp y-- row
"""
_ADDRESS = "out pins, {} [{}]\n"  # once for each word that the row driver needs

# After the second of a shift register's three words, which is its clock.
_PULSE = "set x, {}\npulse:\njmp x-- pulse [3]\n"

_STEP = const(8)  # cycles for each word of a shift-register row driver, so it sees slow edges


def _bits(value: int) -> int:
    return len(bin(value)) - 2


class Programs:
    """All that the engine needs for one panel. Times are in system clocks.

    data, rows: the programs. levels: each pin's first. blank: what halts the rows dark.
    records: for each row, record_size words: its address words, then one for the lit time, from
        bit lit_at, and the dark time, from bit dark_at. Where a lone address fits, it shares that.
    slots: for each, its plane, its full lit time, and that plus its dark time. order: those planes.
    """

    def __init__(self, spec: "Spec", depth: int) -> None:
        wires, scan, sheet = spec.wires, spec.layout.scan, spec.chip.sheet
        pins, width = data_span(wires, (wires.oe,))
        first, words = pins[0], [[pin_levels(wires, w) for w in row] for row in select(wires, scan)]
        self.levels = {pin: words[-1][-1] >> pin & 1 for pin in wires.pins}
        bits = [pin - first for pin in wires.data]
        unused = ~sum(1 << pin for pin in wires.pins if pin in pins)  # set, so no word is small
        bases = [(words[row - 1][-1] | unused) >> first & 0xFFFFFF for row in range(scan)]
        self.planes = Planes(
            spec.layout,
            depth,
            spec.gamma,
            wires.order,
            wires.interleaved,
            bits,
            bases,
            False,
            width,
            trailers=trailers(wires, bits, bases, width),
        )
        hz, clocks = port.system_hz(), self.planes.row // width

        divider, low, high = clock(hz, spec.clock_hz, PULSE_NS, 2)
        self.data = Program(
            _DATA.format(
                sync=SYNC.format(side="side 0"),
                count=len(pins),
                rest_of_clock=rest_of_clock(pins, width),
                low=low - 2,
                high=high - 1,
            ),
            out=first,
            count=len(pins),
            set=wires.le,  # never set here; sharing it keeps both machines in one block
            side=wires.clk,
            divider=divider,
            init=into_isr(clocks - 1),
        )

        steps = len(words[0]) if wires.address else 0
        step = _STEP if steps > 1 else 1
        self.pulse = cycles(hz, sheet.at(sheet.oe_ns, spec.vdd))
        blanking = max(self.pulse, cycles(hz, spec.blanking_ns))
        latch = min(8, cycles(hz, 30) * divider)
        stepping = [_ADDRESS.format("{}", step - 1)] * steps
        head = 3 + steps * step + latch  # up to the latch
        if steps > 1:
            turns = max(1, -(-(cycles(hz, ROW_PULSE_NS) - step - 1) // 4))
            stepping.insert(2, _PULSE.format(turns - 1))
            head += 1 + 4 * turns
        fixed = head + blanking + 7  # all but the light and the dark loop
        shift = head + divider * (clocks * (low + high) + 6)
        if shift > 50_000:
            raise CannotServe("a row is too long for PIO at this frequency. Use engine='cpu'.")
        self.schedule = Schedule(
            depth,
            hz / scan,
            lambda lit, _: max(shift, lit + fixed + blanking),
            self.pulse,
            spec.refresh_hz,
            port.pio().RESTART_US + 4e6 * divider / hz,  # and the header
        )
        slots = sum(self.schedule.passes, [])
        if len(self.schedule.passes) == 1:
            slots.sort()  # the same cycle from another start, with the planes as they lie
        self.order = bytes(slot[0] for slot in slots)
        self.slots = array("I", [n for p, lit, whole in slots for n in (p, lit, whole - fixed)])
        self.cycle_us = sum(slot[2] for slot in slots) * scan * 1_000_000 // hz
        self.header = len(slots) * scan - 1

        address = span(wires.address)
        lowest, count = min(address or (0,)), len(address)
        lit_bits, dark_bits = (_bits(max(slot[i] for slot in slots)) for i in (1, 2))
        dark_at = max(16, count + lit_bits)  # no dark time is 0, so no word is small
        shared = steps == 1 and dark_at + dark_bits <= 32
        self.lit_at, self.dark_at = (count, dark_at) if shared else (0, 16)
        self.records, self.record_size = array("I"), 1 if shared else steps + 1
        for row in words:
            big = 0 if shared else NOT_SMALL
            record = [word >> lowest & (1 << count) - 1 | big for word in row[:steps]] + [0]
            self.records.extend(array("I", record[: self.record_size]))
        self.rows = Program(
            _ROWS.format(
                sync=SYNC.format(side=""),
                address="".join(stepping).format(*[count if shared else 32] * steps),
                latch=latch - 1,
                lit_bits=self.dark_at - self.lit_at,
                dark_bits=32 - self.dark_at,
                on=wires.oe_on,
                off=1 - wires.oe_on,
            ),
            out=lowest,
            count=count,
            set=wires.le,
            side=wires.oe,
            init="irq clear 6\nirq clear 7\n" + into_isr(blanking),
        )
        self.blank = assemble(f".side_set 1 opt\nnop side {1 - wires.oe_on}")[0][0]
