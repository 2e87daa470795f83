"""Scrolling text on the panel of panel_config.py, in a loop that is free for other work."""

from ledsink.fonts import LARGE
from ledsink.ticker import Ticker
from panel_config import make_panel

with make_panel() as panel:
    ticker = Ticker(panel, "Café open until 9 – 2 €", colour=panel.rgb(255, 200, 0), font=LARGE)
    while True:
        ticker.update()
        panel.sleep(0.01)  # read a sensor or a button here
