"""MicroPython runs this file, and CircuitPython runs code.py. So this runs code.py too."""

from ledsink import deinit_all

try:
    with open("code.py") as file:
        exec(file.read(), {"__name__": "__main__"})
finally:
    deinit_all()
