"""A wave of light on an HX5042. With 16 bits it fades to black without a visible step."""

import math
import time

from ledsink import HX5042, SPIBus

with HX5042(SPIBus(sdi=3, clk=2, le=5), gclk=6) as leds:
    phase = 0.0
    while True:
        leds[:] = [int(65535 * (0.5 + math.cos(phase - i / 3) / 2) ** 2.2) for i in range(16)]
        leds.show()
        phase = (phase + 0.05) % (2 * math.pi)
        time.sleep(0.02)
