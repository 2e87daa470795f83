"""A Receiver on a real socket, under MicroPython's unix port, with the heap locked.

For each line of input it takes what has arrived, then prints its counters and the frame shown.
"""

import sys

import micropython


class machine:
    class Pin:
        pass


sys.modules["machine"] = machine  # the unix port's has no Pin, by which ledsink knows the runtime

from ledsink.ddp import Receiver  # noqa: E402


class Panel:
    width, height = 64, 32
    shown = bytearray(3 * width * height)

    def show_rgb888(self, frame):
        for i in range(len(frame)):
            self.shown[i] = frame[i]


def drain(receiver):
    floods = -1
    micropython.heap_lock()
    while floods != receiver.floods:
        floods = receiver.floods
        receiver.update()
    micropython.heap_unlock()


with Receiver(Panel(), address="127.0.0.1", port=int(sys.argv[1])) as r:
    print("listening")
    while sys.stdin.readline():
        drain(r)
        print(r.packets, r.frames, r.partial, r.skipped, r.bad, r.ignored, r.floods)
        print(Panel.shown.hex())
