# pyright: reportUndefinedVariable=false
# ruff: noqa: F821, ANN001, ANN202
"""RGB565 to bit planes in Thumb assembly. MicroPython only; twin: _planes_plain.

Each group has a table with eight bytes for every value of red, blue and green: that value's
bit in each of eight planes, after gamma, and already on its data line.
"""

from array import array

import micropython

from .. import port
from ._planes import FIELDS, Planes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


# r0: pixels, r1: planes, r2: the job, which is (map, end of map, tables, end of tables, first
# byte, step, stride, base word, planes, passes over the map, source offset, its step a pass).
# An end is the last byte: one past it would keep the next block on the heap from the collector.
@micropython.asm_thumb
def _convert(r0, r1, r2):
    mov(r4, r8)
    mov(r5, r9)
    mov(r6, r10)
    ldr(r3, [r2, 36])
    push({r3, r4, r5, r6})
    ldr(r3, [r2, 40])
    add(r0, r0, r3)
    mov(r8, r0)
    mov(r12, r2)
    mov(r7, r2)
    mov(r0, 255)
    add(r0, 1)
    mov(r9, r0)
    ldr(r0, [r7, 12])
    mov(r10, r0)
    ldr(r0, [r7, 16])
    add(r1, r1, r0)

    label(again)
    ldr(r2, [r7, 0])
    label(position)
    ldr(r3, [r7, 8])
    ldr(r4, [r7, 28])  # planes 0 to 3
    mov(r5, r4)  # planes 4 to 7

    label(group)
    ldrh(r7, [r2, 0])
    add(r2, 2)
    add(r7, r7, r7)
    data(2, 0x4447)  # add r7, r8
    ldrh(r7, [r7, 0])
    # Red: lsrs r6, r7, 11; lsls r6, r6, 3; adds r6, r6, r3; ldm r6, {r0, r6};
    # eors r4, r0; eors r5, r6; add r3, r9
    data(2, 0x0AFE, 0x00F6, 0x18F6, 0xCE41, 0x4044, 0x4075, 0x444B)
    # Blue: lsls r6, r7, 27; lsrs r6, r6, 24; then as red
    data(2, 0x06FE, 0x0E36, 0x18F6, 0xCE41, 0x4044, 0x4075, 0x444B)
    # Green: lsls r6, r7, 21; lsrs r6, r6, 26; then as red, with a table twice as long
    data(2, 0x057E, 0x0EB6, 0x00F6, 0x18F6, 0xCE41, 0x4044, 0x4075, 0x444B, 0x444B)
    data(2, 0x4553)  # cmp r3, r10
    bcc(group)

    mov(r7, r12)
    ldr(r6, [r7, 24])
    ldr(r3, [r7, 32])
    mov(r0, r1)
    cmp(r3, 8)
    beq(eight)
    label(fewer)
    # strb r4, [r0]; adds r0, r0, r6; then shift r5:r4 down a byte, by
    # lsrs r4, r4, 8; lsls r7, r5, 24; orrs r4, r7; lsrs r5, r5, 8
    data(2, 0x7004, 0x1980, 0x0A24, 0x062F, 0x433C, 0x0A2D)
    sub(r3, 1)
    bne(fewer)
    mov(r7, r12)
    b(stored)
    label(eight)
    # For r4, then r5, four times: strb it, [r0]; adds r0, r0, r6; lsrs it, it, 8
    data(2, 0x7004, 0x1980, 0x0A24, 0x7004, 0x1980, 0x0A24, 0x7004, 0x1980, 0x0A24, 0x7004, 0x1980)
    data(2, 0x7005, 0x1980, 0x0A2D, 0x7005, 0x1980, 0x0A2D, 0x7005, 0x1980, 0x0A2D, 0x7005)

    label(stored)
    ldr(r0, [r7, 20])
    add(r1, r1, r0)
    ldr(r0, [r7, 4])
    cmp(r2, r0)
    bcc(position)
    ldr(r0, [r7, 44])
    data(2, 0x4480)  # add r8, r0
    pop({r3})
    sub(r3, 1)
    push({r3})
    bne(again)
    pop({r3, r4, r5, r6})
    mov(r8, r4)
    mov(r9, r5)
    mov(r10, r6)


def kernel(planes: Planes, size: int) -> "Any":
    addressof = port.driver("pio").addressof
    levels, layout, groups, span = planes.levels(2), planes.layout, planes.groups, planes.span
    # A straight panel needs the map of one address only: each next one is a row lower.
    straight = not layout._table and span == layout.width
    if straight:
        places = array(
            "H", [i % groups * layout.scan * span + i // groups for i in range(groups * span)]
        )
    else:
        places = layout._map
    tables: dict[Any, bytearray] = {}
    jobs = []
    for first, count, base, offset, lanes in planes.jobs():
        for plane in range(0, planes.depth, 8):
            table = tables.get((offset, plane))
            if not table:
                table = tables[offset, plane] = bytearray(1024 * groups)
                for group, colour, bit in lanes:
                    _, top, start = FIELDS[colour]
                    for i in range(8 * start, 8 * (start + top + 1)):
                        table[1024 * group + i] = (levels[i >> 3] >> plane + i % 8 & 1) << bit
            at = addressof(places) + (0 if straight else 2 * groups * first)
            job = [at, at + 2 * groups * (span if straight else count) - 1, addressof(table)]
            job += [job[2] + len(table) - 1, plane * planes.stride + first * planes.step + offset]
            job += [planes.step, planes.stride, base * 0x1010101, min(8, planes.depth - plane)]
            job += (count // span, 2 * first, 2 * span) if straight else (1, 0, 0)
            jobs.append(array("I", job))
    return _convert, jobs, [places] + list(tables.values())
