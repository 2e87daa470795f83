"""Chains: setting their outputs, and sending them on each bus."""

from rig import Board, report

from ledsink_host import SimChain

_BUS = "sdi=3, clk=2, le=5"
_ACTIONS = """
from array import array
values = [i * 257 for i in range(256)]
words = array("H", values)
def one_by_one(chain=c):
    for i in range(256):
        chain[i] = i
def by_slice(): c[:] = values
def fill(): c.fill(0x5A5A)
"""


def _timed(board: Board, label: str, arguments: str) -> None:
    report(label, f"{board.numbers(f'gc.collect(); cost({arguments})', True)[0]:.3f} ms")


def chains(runtime: str) -> None:
    print(f"{runtime}: 16 HX5042")
    board = Board(runtime)
    leds = board.pico.attach(SimChain("HX5042", 16, sdi=3, clk=2, le=5, gclk=6))
    for bus in ("PIOBus", "SPIBus", "BitBangBus"):
        board.numbers(f"from ledsink import HX5042, {bus}\nc = HX5042({bus}({_BUS}), 16, gclk=6)")
        if bus == "PIOBus":
            board.numbers(_ACTIONS)
            _timed(board, "256 outputs, one by one", "one_by_one, 2")
            _timed(board, "By one slice", "by_slice, 2")
            _timed(board, "fill()", "fill, 2")
            _timed(board, "write()", "c.write, 8, words")
            board.numbers("c.brightness = 0.5; c.correction = [0.9] * 256")
            _timed(board, "write(), dimmed and corrected", "c.write, 2, words")
            board.numbers("c.brightness = 1; c.correction = None")
        board.numbers("c.fill(0x5A5A)")
        _timed(board, f"show() on {bus}", "c.show, 2")
        board.numbers("c.deinit()")
    report("Datasheet breaches", str(len(leds.breaches)))

    print(f"{runtime}: 30 HX5020 on SPIBus")
    board = Board(runtime)
    leds = board.pico.attach(SimChain("HX5020", 30, sdi=3, clk=2, le=5, oe=6))
    board.numbers(f"""
from ledsink import HX5020, SPIBus
c = HX5020(SPIBus({_BUS}), 30, oe=6)
data, values = bytes(range(60)), [i % 3 == 0 for i in range(480)]
def by_slice(): c[:] = values
""")
    _timed(board, "480 outputs by one slice", "by_slice, 2")
    _timed(board, "write()", "c.write, 8, data")
    report("It allocates", f"{board.numbers('allocated(c.write, data)')[0]:,.0f} bytes")
    report("Datasheet breaches", str(len(leds.breaches)))
