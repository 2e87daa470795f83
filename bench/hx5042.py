"""A 64x32 panel of HX5042 chips on a plain HUB75 plug, which is the hardest case."""

import numpy as np
from rig import Board, report

from ledsink_host import SimPanel

_FRAMES = 64  # then every row has met every period of the chips' PWM cycle
_TOPS = 31, 63, 31  # of the canvas, as CircuitPython has no room for an RGB888 frame besides


def hx5042(runtime: str) -> None:
    print(f"{runtime}: PIO engine, HX5042, 64x32, 1/16 scan, no row enable")
    values = (np.arange(2048).reshape(32, 64, 1) * 5 + (0, 10, 20)) % _TOPS + 1  # every level
    values[1::3] = 0  # dark rows, to show ghosts
    board = Board(runtime, {"pixels": (values << (11, 5, 0)).sum(axis=2).astype("<u2").tobytes()})
    pins = {"address": (6, 7, 8, 9), "clk": 11, "le": 12, "gclk": 13}
    leds = board.pico.attach(
        SimPanel("HX5042", SimPanel.straight(64, 32, 16), data=range(6), **pins)
    )
    board.numbers(f"""
from ledsink import HX5042, Hub75, Layout, Panel
p = Panel(HX5042, Hub75(rgb=range(6), **{pins}), Layout(64, 32, scan=16))
""")
    report("show()", f"{board.numbers('cost(p.show, 2)', True)[0]:.2f} ms")
    report("RAM left", f"{board.numbers('gc.collect(); print(gc.mem_free())')[0]:,.0f} bytes")
    board.numbers("open('pixels', 'rb').readinto(p.buffer); p.show()")
    wanted = np.floor((values / _TOPS) ** 2.2 * 65535 + 0.5)
    board.pico.sleep(0.003)
    leds.record = True
    board.pico.sleep((_FRAMES + 2) / 980)

    frames, starts, row = [], [], 0
    for flash in leds.flashes:
        if flash.row < row:
            frames.append(np.zeros((16, 6, 64)))
            starts.append(flash.start_ns)
        row = flash.row
        if frames:
            frames[-1][row] += flash.outputs * (flash.end_ns - flash.start_ns)
    light = np.array([leds._arrange(frame) for frame in frames[:-1]][:_FRAMES])
    assert len(light) == _FRAMES
    full = light.mean(axis=0).max() * 65536 / wanted.max()  # ns that a row is lit in a frame
    frame_ns = np.diff(starts).max()
    report(
        "Refresh, and share of time lit", f"{1e9 / frame_ns:,.0f} Hz at {16 * full / frame_ns:.1%}"
    )
    report(
        "Grey error in one frame", f"{np.abs(light / full * 1024 - wanted / 64).max():.2f} of 1,024"
    )
    error = np.abs(light.mean(axis=0) / full * 65536 - wanted).max()
    report(f"Grey error over {_FRAMES} frames", f"{error:.2f} of 65,536")
    report("Ghosts", f"{light[:, wanted == 0].max() / full:.3%}")
    report("Datasheet breaches", str(len(leds.breaches)))
