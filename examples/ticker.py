"""Scrolling text on the panel of panel_config.py, in a loop that is free for other work."""

from ledsink.ticker import Ticker
from panel_config import make_panel

with make_panel() as panel:
    ticker = Ticker(panel, "Open until 9 - fresh coffee", colour=panel.rgb(255, 200, 0))
    while True:
        ticker.update()
        panel.sleep(0.03)  # read a sensor or a button here
