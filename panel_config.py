"""Your panel, stated once. boot.py, the demo and the examples all read it.

Most of ledsink is imported only inside the functions, so that boot.py can darken the panel at once.
"""

from ledsink._family import CHIP, FIRMWARE_BOARD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ledsink import Panel, Wiring

# A controller board's name, as for Hub75.named(). With None, the pins are those below.
BOARD = FIRMWARE_BOARD
LINES = 4  # of the address pins below, how many are wired: 5 for a 1/32-scan panel

# RGB is R1, G1, B1, R2, G2, B2. ADDRESS is A, B, C, D, E.
if BOARD:
    from ledsink.panel import board_pins

    RGB, ADDRESS, CLK, LE, OE = board_pins(BOARD)
elif CHIP in ("RP2040", "RP2350", ""):  # "" is a computer
    RGB, ADDRESS, CLK, LE, OE = (0, 1, 2, 3, 4, 5), (6, 7, 8, 9, 10)[:LINES], 11, 12, 13
elif CHIP == "ESP32":
    RGB, ADDRESS, CLK, LE, OE = (25, 26, 27, 14, 13, 4), (18, 19, 32, 33, 5)[:LINES], 21, 22, 23
elif CHIP in ("ESP32S2", "ESP32S3"):
    RGB, ADDRESS, CLK, LE, OE = (4, 5, 6, 7, 15, 16), (17, 18, 8, 9, 14)[:LINES], 10, 11, 12
elif CHIP == "ESP32C3":
    RGB, ADDRESS, CLK, LE, OE = (0, 1, 2, 3, 4, 5), (6, 9, 20, 21), 7, 10, 8
elif CHIP == "ESP32C6":
    RGB, ADDRESS, CLK, LE, OE = (0, 1, 2, 3, 4, 5), (18, 19, 20, 21, 23)[:LINES], 6, 7, 22
else:  # put your own pins here. Until then, boot.py moves none.
    RGB, ADDRESS, CLK, LE, OE = (), (), None, None, None

# HX5042 chips take GCLK where others take OE. For them, this is: GCLK, OE = OE, None
GCLK = None
OE_ON = 0  # the level that lights the panel: 1 on a HUB12 plug
SDO = None  # for `ledsink selftest`: a pin wired to R1 of the panel's output plug


def make_wiring() -> "Wiring":
    from ledsink import Hub75

    if CLK is None:
        raise ValueError(f"no pins are known for the {CHIP}. Set them in panel_config.py.")
    return Hub75(rgb=RGB, address=ADDRESS, clk=CLK, le=LE, oe=OE, gclk=GCLK, oe_on=OE_ON)


def make_panel(**options: "Any") -> "Panel":
    from ledsink import HX5020, Layout, Panel

    layout = Layout(64, 32, scan=16)
    return Panel(HX5020, make_wiring(), layout, **options)
