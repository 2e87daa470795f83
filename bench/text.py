"""A ticker in a 16-pixel Chinese font, and our own fonts, on a 64x32 panel."""

import io
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from rig import Board, report

from ledsink_host.cli import main

_TEXT = "欢迎光临，今天营业到晚上九点，谢谢惠顾"
_TICKER = f"""
from ledsink.fonts import Font
from ledsink.ticker import Ticker
t = Ticker(p, {_TEXT!r}, font=Font("a.pcf"), speed=30)
t._strip.move(64)  # the panel is now full
t.update()
def scroll(frames):
    time.sleep(0.11); t.update()  # after a stall, it keeps time afresh
    times, first = [], None
    while len(times) < frames:
        start = now()
        if t.update(): times.append(now() - start); first = first or start
        else: time.sleep(0.001)
    print((frames - 1) * 1e6 / (start - first), sum(times) / frames / 1000, max(times) / 1000)
"""


def _chinese_font() -> bytes | None:
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()):
        out = Path(folder, "a.pcf")
        failed = main(["font", "unifont.pcf.gz", "--text", _TEXT, "--out", str(out)])
        return None if failed else out.read_bytes()


def text(runtime: str) -> None:
    print(f"{runtime}: text, PIO engine, 64x32")
    font = _chinese_font()
    board = Board(runtime, {"a.pcf": font or b""})
    board.panel(64, 32, "")

    def ram(source: str) -> str:
        board.numbers("gc.collect(); free = gc.mem_free()")
        board.numbers(source)
        return f"{board.numbers('gc.collect(); print(free - gc.mem_free())')[0]:,.0f} bytes"

    report("RAM of text('21°C')", ram("p.text('21°C', 0, 0, 0xFFFF)"))
    clock = "def clock(): LARGE.draw(p, '23:59', 3, 2, 0xFFFF)\nclock()"
    report("LARGE adds", ram("from ledsink.fonts import LARGE\n" + clock))
    report("Drawing 23:59 in it", f"{board.numbers('cost(clock, 2)')[0]:.1f} ms")
    if not font:
        report("A Chinese ticker", "skipped: install Unifont's PCF (Debian: xfonts-unifont)")
        return
    report("A PCF font and a ticker add", ram(_TICKER))
    rate, mean, worst = board.numbers("scroll(33)", True)
    report("A Chinese ticker at 30 pixels a second", f"{rate:.1f} frames a second")
    report("Its update()", f"{mean:.1f} ms; the slowest took {worst:.1f} ms")
