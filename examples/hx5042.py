"""Three HX5042 chips with SDO wired back: set the gain, read it back, and show a ramp."""

import time

from ledsink import HX5042, SPIBus

with HX5042(SPIBus(sdi=3, clk=2, le=5, sdo=4), count=3, gclk=6, verify=True) as leds:
    leds.gain = 0.5
    print([hex(word) for word in leds.read_status()])
    leds[:] = [65535 * i // 47 for i in range(48)]
    leds.show()
    time.sleep(10)
