"""Two TC5020HJ chips with SDO wired back: check the chain, then breathe by PWM on OE."""

import time

from ledsink import TC5020HJ, SPIBus

with TC5020HJ(SPIBus(sdi=3, clk=2, le=5, sdo=4), count=2, oe=6) as leds:
    print(leds.check(), "chips answer")
    leds[::2] = True
    leds.show()
    while True:
        for step in range(-20, 20):
            leds.brightness = (step / 20) ** 2
            time.sleep(0.05)
