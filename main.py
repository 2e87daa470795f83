"""MicroPython runs this file, and CircuitPython runs code.py. So this runs code.py too."""

from ledsink import deinit_all


def _read(name: str) -> bytes:
    with open(name, "rb") as file:  # as text, a comment that is not UTF-8 would raise
        return file.read()


# Firmware with a boot.py of its own, such as Pimoroni's, runs that in place of ours.
# Ours leaves the name `port` behind.
try:
    _boot = b"" if "port" in globals() else _read("boot.py")
except OSError:
    _boot = b""
if b"Darkens the panel before anything else runs" in _boot:
    exec(_boot, {})
del _boot

try:
    exec(_read("code.py"), {"__name__": "__main__"})
finally:
    deinit_all()
