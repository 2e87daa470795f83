"""The controller boards as their makers wire them. This takes nothing from the driver's table."""

from typing import NamedTuple

from ledsink_host import SimPanel


class Plug(NamedTuple):
    chip: str
    data: tuple
    address: tuple
    clk: int
    le: int
    oe: int

    def panel(self, width, height, chip="HX5020"):
        """A straight indoor panel in this plug."""
        pins = {"data": self.data, "address": self.address, "clk": self.clk, "le": self.le}
        pins["gclk" if chip == "HX5042" else "oe"] = self.oe
        return SimPanel(chip, SimPanel.straight(width, height, height // 2), **pins)


_TABLE = """
Interstate 75             | RP2040   | 0 1 2 3 4 5       | 6 7 8 9 10     | 11 12 13
Interstate 75 W           | RP2040   | 0 1 2 3 4 5       | 6 7 8 9 10     | 11 12 13
Interstate 75 W RP2350    | RP2350   | 0 1 2 3 4 5       | 6 7 8 9 10     | 11 12 13
Waveshare Pico-RGB-Matrix | RP2040   | 2 3 4 5 8 9       | 10 16 18 20 22 | 11 12 13
Seengreat adapter         | RP2040   | 2 3 4 5 8 9       | 10 16 18 20 22 | 11 12 13
RGB Matrix FeatherWing    | RP2040   | 8 7 9 11 10 12    | 25 24 29 28    | 13 1 0
MatrixPortal S3           | ESP32-S3 | 42 41 40 38 39 37 | 45 36 48 35 21 | 2 47 14
ESP32 Trinity             | ESP32    | 25 26 27 14 12 13 | 23 19 5 17 18  | 16 4 15
Huidu WF1                 | ESP32-S2 | 2 6 3 4 8 5       | 39 38 37 36 12 | 34 33 35
Huidu WF2, plug X1        | ESP32-S3 | 2 6 10 3 7 11     | 39 38 37 36 21 | 34 33 35
Huidu WF2, plug X2        | ESP32-S3 | 4 8 12 5 9 13     | 39 38 37 36    | 34 33 35
"""


def _plugs():
    for line in _TABLE.strip().splitlines():
        name, chip, *cells = map(str.strip, line.split("|"))
        data, address, control = (tuple(map(int, cell.split())) for cell in cells)
        yield name, Plug(chip, data, address, *control)


PLUGS = dict(_plugs())
WAVESHARE, PORTAL = PLUGS["Waveshare Pico-RGB-Matrix"], PLUGS["MatrixPortal S3"]
