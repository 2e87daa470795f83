"""A clock of four common-anode digits on two HX5020 chips. It shows the board's own time.

Each digit takes eight outputs, the leftmost digit first: segments a to g, and then the point.
"""

import time

from ledsink import HX5020, SPIBus

DIGITS = b"\x3f\x06\x5b\x4f\x66\x6d\x7d\x07\x7f\x6f"  # 0 to 9, with segment a in bit 0
POINT = 0x80

with HX5020(SPIBus(sdi=3, clk=2, le=5), count=2, oe=6) as display:
    while True:
        hour, minute, second = time.localtime()[3:6]
        segments = bytearray(DIGITS[n] for n in divmod(hour, 10) + divmod(minute, 10))
        if second % 2 == 0:
            segments[1] |= POINT
        display.brightness = 1 if 7 <= hour < 22 else 0.2
        display.write(segments)
        time.sleep(0.25)
