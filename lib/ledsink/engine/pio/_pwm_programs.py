"""The two programs for HX5042 chips.

The data machine loads the next row while this one is lit, and holds its global latch open. The row
machine makes GCLK, and gives each row whole PWM periods of it: any 1,024 ticks show a level's top
ten bits, wherever the chips' counter stands. A frame is an odd number of periods, so each row meets
all 64 of a PWM cycle in turn, and with them the low six bits. Its last slot or two hold zeros,
which make it odd, and leave a stalled stream dark. The status follows them.
"""

from array import array
from struct import pack

from ... import port
from ..._core import const
from ...datasheet import PULSE_NS
from ...hx5042 import HX5042
from ...planes import Planes
from ...port._pioasm import Program, clock, cycles
from .. import CannotServe
from .._rows import ROW_PULSE_NS, select
from .._status import Status
from ._pins import NOT_SMALL, SYNC, data_span, into_isr, pin_levels, rest_of_clock, span

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .. import Spec

SETUP_ONLY = True

# Side-set is CLK, and `set` is LE. The stream is commands, each after a _header(). One is some
# runs of clocks, with LE over the last clock of each. Between runs of one clock, LE stays high.
_DATA = """
.side_set 1
    out x, 14           side 0          ; the clocks in the first run
    out y, 4            side 0          ; the runs after it
    out isr, 14         side 0          ; the clocks in each of those, or _GLOBAL
run:
    jmp !x clock        side 0
    jmp x-- counted     side 0
counted:
    jmp !x clock        side 0
    set pins, 0         side 0
clock:
    out pins, {count}   side 0
    {rest_of_clock}     side 0 [{low}]
    jmp !x last         side 0
    jmp x-- clock       side 1 [{high}]
last:
    set pins, 1         side 0 [{latch}]
    mov x, isr          side 1 [{high}]
    jmp y-- run         side 0
    jmp x-- done        side 0
    {until_switched}    side 0
done:
    set pins, 0         side 0 [15]     ; the address may share our pins until this is over
"""
_GLOBAL = const(0)  # runs of one clock, after which LE falls only when the row machine says

# Side-set is GCLK. With no way to switch the rows off, it never pauses: new data takes effect on
# a tick, and the address changes on that same tick.
_TOGETHER = """
.side_set 1
{sync}
row:
    wait 1 irq 6        side 0 [{low}]
    out pins, 32        side 1
    mov x, isr          side 1 [{high_less_2}]  ; the ticks in a slot, less 2
tick:
    nop                 side 1
    nop                 side 0 [{low}]
    jmp x-- tick        side 1 [{high_less_1}]
    jmp y-- row         side 1
"""

# With a way, which is `set` or an address word, the first tick comes in the dark and is held. The
# first address words change nothing, and so make the blanking time.
_BLANKED = """
.side_set 1
{sync}
row:
    {off}               side 0
    set x, {words}      side 0
address:
    out pins, 32        side 0 [{step}]
    jmp x-- address     side 0 [{step}]
    wait 1 irq 6        side 0 [7]
    set x, {turns}      side 1
after:
    jmp x-- after       side 1 [{turn}]
    {on}                side 1
    mov x, isr          side 1 [{high_less_1}]
tick:
    nop                 side 0 [{low}]
    jmp x-- tick        side 1 [{high}]
    jmp y-- row         side 0 [{low}]
"""

_LEAST_STEP, _MOST_STEP = 8, 32  # ticks for an address word
_MOST_HOLDS = const(24)  # address words that only pass time, as `set` allows
_MOST_OUTPUTS = const(16_000)  # as a header allows
_SLOWEST = const(30)  # ticks in a period of GCLK, as the delays allow
_MOST_PERIODS = const(31)  # in a slot, as the ISR's constant allows


def _header(clocks: int, runs: int, each: int, width: int) -> bytes:
    """Return what leads a command of so many clocks. It is 16 clocks long.

    All but its first word is shifted as junk, which falls off the end of the chain. Its second
    word is a header too, which stands in if a word has been lost.
    """
    first = 16 + clocks - (runs - 1) * max(each, 1)
    words = [first - lead // width | runs - 1 << 14 | each << 18 for lead in (4, 8)]
    return pack("<II", *words) + bytes(16 * width - 8)


class Programs:
    """All that the engine needs for one panel.

    programs: the row machine's, unless the panel is static; then the data machine's.
    darks: how many slots of zeros end a frame. status: the commands after them.
    records: the address words of every slot. levels: each pin's first.
    """

    def __init__(self, spec: "Spec") -> None:
        wires, scan = spec.wires, spec.layout.scan
        pins, width = data_span(wires, [pin for pin in wires.pins if pin not in wires.data])
        bits = [pin - pins[0] for pin in wires.data]
        base = pin_levels(wires, 0) >> pins[0] & (1 << len(pins)) - 1
        status, outputs = Status(spec), spec.outputs
        if outputs > _MOST_OUTPUTS:
            raise CannotServe("a row is too long for PIO. Use parallel chains, or engine='cpu'.")
        self.gains = status.gains
        self.status = _header(16, HX5042._ENABLE_EDGES, 1, width) + bytes(16 * width)
        self.status += _header(outputs, HX5042._WRITE_EDGES, 1, width)
        self.status += status.clocks(bits, base, width)
        self.planes = Planes(
            spec.layout,
            16,
            spec.gamma,
            wires.order,
            wires.interleaved,
            bits,
            [base] * scan,
            True,
            width,
            0,
            _header(16 * outputs, 16, outputs, width),
            [_header(0, HX5042._GLOBAL_EDGES, _GLOBAL, width)] * scan,
        )
        self._hz = hz = port.system_hz()
        self._divider, low, high = divider, _, _ = clock(hz, spec.clock_hz, PULSE_NS, 3)
        latch = -(-cycles(hz, PULSE_NS) // divider)
        data = Program(
            _DATA.format(
                count=len(pins),
                rest_of_clock=rest_of_clock(pins, width),
                low=low - 3,
                high=high - 1,
                latch=latch - 1,
                until_switched="irq wait 6" if scan > 1 else "nop",
            ),
            out=pins[0],
            count=len(pins),
            set=wires.le,
            side=wires.clk,
            divider=divider,
        )

        def ticks(clocks: int, runs: int) -> int:
            """Return the machine's time for a command."""
            return (16 - 4 // width + clocks) * (low + high) + runs * (latch + 5) + 21

        load = ticks(16 * outputs, 16) + ticks(0, HX5042._GLOBAL_EDGES)
        upkeep = ticks(16, HX5042._ENABLE_EDGES) + ticks(outputs, HX5042._WRITE_EDGES)
        own = wires.pins if scan > 1 else wires.data + (wires.clk, wires.le)
        self.levels = {pin: pin_levels(wires, wires.idle) >> pin & 1 for pin in own}
        self.darks = 1 + scan % 2 if scan > 1 else 0
        self.programs, self.cycle_us = [data], (load + upkeep) * divider * 1_000_000 // hz
        if scan > 1:
            self.programs.insert(0, self._rows(spec, load, upkeep))

    def _rows(self, spec: "Spec", load: int, upkeep: int) -> Program:
        """Return the row machine's program, and set records, hz, duty and cycle_us.

        load, upkeep: the ticks that the data machine takes for a slot, and for the status.
        """
        wires, scan, divider = spec.wires, spec.layout.scan, self._divider
        tick_hz, period = self._hz // divider, HX5042._PERIOD
        periods = -(-load // (_SLOWEST * period)) | 1
        fastest = -(-tick_hz // HX5042._GCLK_HZ[1])
        length = max(7, fastest, -(-load // (periods * period)))  # of a tick
        high = length // 2
        blanking = -(-cycles(self._hz, spec.blanking_ns) // divider)
        turn = blanking // 32 + 1
        turns = -(-blanking // turn)
        if periods > _MOST_PERIODS or turn > 16:
            raise CannotServe("a row or its blanking is too long for PIO. Use engine='cpu'.")

        rows, address = select(wires, scan), span(wires.address)
        rows += [[rows[-1][-1]] * len(rows[0])] * self.darks
        step = max(_LEAST_STEP, -(-blanking // _MOST_HOLDS))
        if len(rows[0]) > 1:  # a shift register, whose clock is the second of three words
            step = max(step, -(-cycles(self._hz, ROW_PULSE_NS) // divider))
            if step > _MOST_STEP:
                step, rows = _MOST_STEP, [row[:2] + row[1:] for row in rows]
        step += step % 2
        holds = max(1, -(-blanking // step))
        on = off = ""
        if wires.oe is not None:
            on, off = f"set pins, {wires.oe_on}", f"set pins, {1 - wires.oe_on}"
            rows = [[rows[i - 1][-1]] * holds + row for i, row in enumerate(rows)]
            steps = len(rows[0])
        elif wires.blanks and not any(pin in address for pin in wires.data + (wires.clk, wires.le)):
            on = off = "out pins, 32"
            rows = [[wires.idle] * (1 + holds) + row for row in rows]
            steps = len(rows[0]) - 2
            for row in rows[scan:]:
                row[:] = [wires.idle] * len(row)
        elif wires.rows == "binary":
            steps = 0
        else:
            raise CannotServe(
                f"PIO cannot switch rows={wires.rows!r} off. Pass the row driver's enable line as "
                + "oe=, or keep data, CLK and LE outside the address lines' span."
            )
        words = [pin_levels(wires, word) >> address[0] for row in rows for word in row]
        self.records = array("I", [word & (1 << len(address)) - 1 | NOT_SMALL for word in words])

        lit = periods * period * length
        dark = (turns + 1) * turn + step * steps + 11 if on else 0
        late = max(0, load + upkeep - lit - dark)  # the first row waits for the status
        frame = len(rows) * (lit + dark) + late + 3 + port.pio().RESTART_US * tick_hz / 1e6
        self.hz, self.duty = tick_hz / frame, scan * lit / frame
        self.cycle_us = int(1e6 / self.hz) + (load + upkeep) * 1_000_000 // tick_hz
        text = (_BLANKED if on else _TOGETHER).format(
            sync=SYNC.format(side="side 0"),
            words=steps - 1,
            step=step // 2 - 1,
            on=on,
            off=off,
            turns=turns,
            turn=turn - 1,
            low=length - high - 1,
            high=high - 1,
            high_less_1=high - 2,
            high_less_2=high - 3,
        )
        return Program(
            text,
            out=address[0],
            count=len(address),
            set=wires.le if wires.oe is None else wires.oe,
            side=wires.gclk,
            divider=divider,
            init="irq clear 6\n" + into_isr(periods * period - 2),
        )
