"""Two HX5020 chips on any pins: one LED runs along the chain."""

import time

from ledsink import HX5020, BitBangBus

with HX5020(BitBangBus(sdi=3, clk=2, le=5), count=2, oe=6, rext=1860, vdd=5) as leds:
    while True:
        for i in range(len(leds)):
            leds.fill(False)
            leds[i] = True
            leds.show()
            time.sleep(0.05)
