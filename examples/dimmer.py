"""A lamp of four RGBW LEDs on one HX5042, which dims from full to one part in 65,535 and back."""

import time
from array import array

from ledsink import HX5042, SPIBus

WARM_WHITE = 65535, 30000, 6000, 50000  # red, green, blue and white
BALANCE = 1, 0.9, 0.8, 1  # lower those of your LEDs that look too bright
STEPS = 200  # each is the same ratio, which the eye sees as an even fade

with HX5042(SPIBus(sdi=3, clk=2, le=5), gclk=6, correction=BALANCE * 4) as lamp:
    lamp.write(array("H", WARM_WHITE * 4))
    while True:
        for step in range(-STEPS, STEPS):
            lamp.brightness = 65535 ** (abs(step) / STEPS - 1)
            time.sleep(0.02)
