"""Measures the figures of docs/performance.md on stock firmware, on an emulated Pico at 125 MHz.

Times are the board's own. Light and refresh are taken from the pins.
"""

import struct
import sys
from typing import Any

import numpy as np
from chains import chains
from display import display
from dma import dma
from hx5042 import hx5042
from picks import picks
from receiver import receiver
from rig import PINS, RAMP, Board, report
from simulator import simulator
from text import text

from ledsink_host import SimPanel, boardfiles
from ledsink_host.boards.precompile import precompile
from ledsink_host.errors import UserError
from ledsink_host.firmware import image


def scan(board: Board, leds: Any, top: int, seconds: float) -> None:
    """Show every level, and report on whole cycles: those between flashes of one level-1 LED."""
    board.pico.exec(RAMP, 200)
    wanted = np.floor(np.arange(6144).reshape(32, 64, 3) % 256 * top / 255 + 0.5)
    board.pico.sleep(0.01)
    leds.record = True
    board.pico.sleep(seconds)
    leds.record = False
    y, x, colour = np.argwhere(wanted == 1)[0]
    marks = [f.start_ns for f in leds.flashes if f.row == y and f.outputs[colour, 63 - x]]
    light = np.zeros((16, 6, 64))
    for flash in leds.flashes:
        if marks[0] <= flash.start_ns < marks[-1]:
            light[flash.row] += flash.outputs * (flash.end_ns - flash.start_ns)
    lit = leds._arrange(light) / (marks[-1] - marks[0])
    blinks = 1e9 / leds.longest_gap_ns()
    rate = blinks[wanted >= top / 16].min()
    report("Refresh, and share of time lit", f"{rate:,.0f} Hz at {16 * lit.max():.1%}")
    report("Full cycle", f"{blinks[wanted > 0].min():,.0f} Hz")
    report("Grey error", f"{np.abs(lit / lit.max() * top - wanted).max():.2f} step of {top}")
    report("Datasheet breaches", str(len(leds.breaches)))


def pio(runtime: str) -> None:
    print(f"{runtime}: PIO engine, 64x32, 1/16 scan, depth 8, refresh_hz=3000")
    board = Board(runtime)
    leds, ram = board.panel(64, 32, "gamma=1, refresh_hz=3000")
    report("RAM, imported from source", f"{ram:,} bytes")
    board.numbers("for i in range(2048): p.pixel(i % 64, i // 64, i * 40503 & 65535)")
    mean, worst = board.numbers("cost(p.show, 16)", True)
    report("show()", f"{mean:.2f} ms; the slowest of 16 took {worst:.2f} ms")
    report("show() allocates", f"{board.numbers('allocated(p.show)')[0]:,.0f} bytes")
    print(board.pico.exec(RAMP, 200), end="")  # any warning
    report("show_rgb888()", f"{board.numbers('cost(p.show_rgb888, 2, frame)', True)[0]:.2f} ms")
    report("It allocates", f"{board.numbers('allocated(p.show_rgb888, frame)')[0]:,.0f} bytes")
    scan(board, leds, 255, 0.006)
    for width, height, layout in ((64, 32, ".rotate(90)"), (64, 64, ""), (128, 64, "")):
        if runtime == "micropython" or layout:
            board = Board(runtime)
            ram = board.panel(width, height, "auto_refresh=False", layout)[1]
            found = f"{board.numbers('cost(p.show)')[0]:.2f} ms, {ram:,} bytes of RAM"
            report(f"show() of {width}x{height}{layout}", found)


def cpu(runtime: str) -> None:
    fast = runtime == "micropython"
    options = "depth=4, refresh_hz=200" if fast else "depth=1"
    print(f"{runtime}: CPU engine, 64x32, 1/16 scan, {options}")
    board = Board(runtime)
    leds = board.panel(64, 32, f"gamma=1, engine='cpu', {options}")[0]
    if not fast:
        board.numbers(RAMP)
        report("Refresh", f"{1000 / board.numbers('cost(p.refresh, 2)')[0]:.1f} Hz")
        return
    scan(board, leds, 15, 0.05)
    edges: dict[float, int] = {}
    board.pico.wire.watchers.append(lambda now, levels: edges.update({now: levels >> 11 & 1}))
    board.pico.sleep(0.005)
    board.pico.wire.watchers.pop()
    pulse = np.diff(np.array(list(edges))[1:][np.diff(list(edges.values())) != 0]).min()
    report("Shortest CLK pulse", f"{pulse:.0f} ns, which is {pulse * 125 / 240:.0f} ns at 240 MHz")
    work = "cost(lambda: sum(i for i in range(10000)), 1)"
    busy, idle = board.numbers(work)[0], board.numbers("p.deinit(); " + work)[0]
    report("CPU left to the program", f"{idle / busy:.0%}")


def signs(runtime: str) -> None:
    print(f"{runtime}: signs")
    frames = b"LEDS" + struct.pack("<BBHHHI", 1, 0, 64, 32, 0, 30) + bytes(30 * 4100)
    strip = b"LEDS" + struct.pack("<BBHHHI", 1, 1, 1, 32, 0, 30) + bytes(30 * 68)
    board = Board(runtime, {"frames": frames, "strip": strip})
    board.panel(64, 32, "auto_refresh=False")
    for name in ("frames", "strip"):
        ms = board.numbers(
            f"from ledsink.player import Player\ncost(Player(p, '{name}').update, 30)"
        )[0]
        report(f"Player, {name} of 64x32", f"{1000 / ms:.0f} frames a second at most")


def start(runtime: str) -> None:
    print(f"{runtime}: constructing a 64x32 panel, imports included")
    forms = {"From source": boardfiles.library()}
    if runtime == "micropython":
        mpy = Board(runtime).numbers("import sys; print(sys.implementation._mpy)")[0]
        forms["As deploy compiles it"] = precompile(boardfiles.library(), int(mpy))
    for label, library in forms.items():
        board, seconds = Board(runtime, library=library), []
        for _ in range(2):
            seconds += board.numbers(f"""
p = None; start = now()
from ledsink import HX5020, Hub75, Layout, Panel
p = Panel(HX5020, Hub75({PINS % 4}), Layout(64, 32, scan=16), auto_refresh=False)
print((now() - start) / 1e6); p.deinit()
""")
        report(label, "{:.2f} s, and {:.2f} s the next time".format(*seconds))


def parallel(runtime: str) -> None:
    print(f"{runtime}: two 64x32 on parallel chains, depth 8")
    board = Board(runtime)
    pins = "data=range(12), address=(16, 17, 18, 19), clk=20, le=21, oe=22"
    pixels, address = SimPanel.straight(64, 64, 16), range(16, 20)
    leds = SimPanel("HX5020", pixels, data=range(12), address=address, clk=20, le=21, oe=22)
    board.pico.attach(leds)
    hz = 3000 if runtime == "micropython" else None
    board.numbers(f"""
from ledsink import HX5020, Layout, Panel, Wiring
p = Panel(HX5020, Wiring({pins}), Layout(64, 32, scan=16).tile(1, 2, chains=2), refresh_hz={hz})
p.fill(0xFFFF); p.show()
""")
    board.pico.sleep(0.003)
    leds.record = True
    board.pico.sleep(0.003)
    longest = max(flash.end_ns - flash.start_ns for flash in leds.flashes)
    heavy = [
        f.start_ns for f in leds.flashes if not f.row and f.end_ns - f.start_ns > 0.9 * longest
    ]
    report(f"Refresh, with refresh_hz={hz}", f"{1e9 / np.diff(heavy).max():,.0f} Hz")
    report("Datasheet breaches", str(len(leds.breaches)))
    report("show()", f"{board.numbers('cost(p.show, 2)', True)[0]:.2f} ms")


def reset(runtime: str) -> None:
    if runtime != "micropython":
        return
    print(f"{runtime}: the longest that a soft reset holds a row lit, with no boot.py")
    for chip, pins in (("HX5020", {"oe": 13}), ("HX5042", {"gclk": 13})):
        board = Board(runtime)
        pixels = SimPanel.straight(64, 32, 16)
        wiring: dict[str, Any] = {"address": (6, 7, 8, 9), "clk": 11, "le": 12} | pins
        leds = board.pico.attach(SimPanel(chip, pixels, data=range(6), **wiring))
        board.numbers(f"""
from ledsink import {chip}, Hub75, Layout, Panel
p = Panel({chip}, Hub75(rgb=range(6), **{wiring}), Layout(64, 32, scan=16))
p.fill(0xFFFF); p.show()
""")
        board.pico.sleep(0.0023)
        board.pico.exact, leds.longest_lit_ns = True, 0
        board.pico.write(b"\x04")
        board.pico.expect(b"soft reboot")
        leds.light()
        report(chip, f"{leds.longest_lit_ns / 1e6:.2f} ms" if leds.dark else "until boot.py")


def walls(runtime: str) -> None:
    print(f"{runtime}: big walls with the defaults")
    for layout in ("Layout(64, 64, scan=32).tile(3)", "Layout(64, 64, scan=32).tile(2, 2)"):
        printed = Board(runtime).pico.exec(
            f"""
from ledsink import HX5020, Hub75, Layout, Panel
p = Panel(HX5020, Hub75({PINS % 5}), {layout})
p.show(); gc.collect(); print(p.depth, int(p.refresh_hz), gc.mem_free())
""",
            200,
        )
        depth, hz, free = printed.split()[-3:]
        report(layout, f"depth {depth} at {hz} Hz; {int(free):,} bytes left")
    if runtime != "micropython":
        return
    print(f"{runtime}: setting up a 128x64 wall, imports from source included")
    for label, layout in (
        ("Four outdoor modules, tiled", "Layout.named('z8', 64, 32, scan=8).tile(2, 2)"),
        ("from_function", "Layout.from_function(128, 64, lambda x, y: (y >> 5, y & 31, x))"),
    ):
        board = Board(runtime)
        seconds, show, _ = board.numbers(f"""
start = now()
from ledsink import HX5020, Hub75, Layout, Panel
p = Panel(HX5020, Hub75({PINS % 5}), {layout}, auto_refresh=False)
print((now() - start) / 1e6)
cost(p.show)
""")
        report(label, f"{seconds:.2f} s; then show() takes {show:.2f} ms")


if __name__ == "__main__":
    measured = False
    words = set(sys.argv[1:])  # runtimes and parts, to run only those
    parts = (
        simulator,
        pio,
        picks,
        display,
        text,
        receiver,
        hx5042,
        parallel,
        walls,
        reset,
        cpu,
        chains,
        signs,
        start,
        dma,
    )
    for runtime in sorted(words & set(image.DOWNLOADS)) or image.DOWNLOADS:
        try:
            for part in [part for part in parts if part.__name__ in words] or parts:
                part(runtime)
            measured = True
        except UserError as error:
            print(error)
    sys.exit(not measured)
