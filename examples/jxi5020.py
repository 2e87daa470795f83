"""A JXI5020 on hardware SPI: a level meter, shown on each assignment."""

import time

from ledsink import JXI5020, SPIBus

with JXI5020(SPIBus(sdi=3, clk=2, le=5), oe=6, auto_write=True) as leds:
    while True:
        for level in (3, 9, 16, 12, 6):
            leds[:] = [i < level for i in range(16)]
            time.sleep(0.1)
