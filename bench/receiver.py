"""A 64x32 frame by DDP. A Pico has no network, so an object stands in for the socket."""

import struct
from pathlib import Path

from rig import Board, report

_SOCKET = Path(__file__).parents[1] / "host_tests/ddp_socket.py"
_FRAME = bytes(range(256)) * 24
_DATA, _HEADER = 1440, 10
_JOINED = {"micropython": 4, "circuitpython": 1}  # packets in a read


def _packet(at: int) -> bytes:
    data = _FRAME[at : at + _DATA]
    push = at + _DATA >= len(_FRAME)
    return struct.pack("!BBBBLH", 0x40 | push, 0, 0x0B, 1, at, len(data)) + data


def receiver(runtime: str) -> None:
    print(f"{runtime}: DDP, PIO engine, 64x32")
    packets = b"".join(map(_packet, range(0, len(_FRAME), _DATA)))
    board = Board(runtime, {"packets": packets, "ddp_socket.py": _SOCKET.read_bytes()})
    board.panel(64, 32, "")
    ram, *_ = board.numbers(f"""
import ddp_socket
pool = ddp_socket.{runtime.title()}("packets", {_JOINED[runtime] * (_HEADER + _DATA)})
gc.collect(); free = gc.mem_free()
from ledsink.ddp import Receiver
r = Receiver(p, pool=pool)
gc.collect(); print(free - gc.mem_free())
""")
    board.numbers("def frame():\n    pool.arrive()\n    assert r.update()\nframe()")
    report("RAM, with the imports", f"{ram:,.0f} bytes")

    def measure(label: str, call: str) -> None:
        ms, _, allocated = board.numbers(f"cost({call}, 4); allocated({call})", True)
        report(label, f"{ms:.2f} ms, and {allocated:.0f} bytes allocated")

    measure("update() with nothing waiting", "r.update")
    measure("update() with a frame of five packets", "frame")
    board.numbers("p.show_rgb888 = len")
    measure("The same, without show_rgb888()", "frame")
