"""Plays a GIF on the panel of panel_config.py. First make its file, and copy that to the board:

ledsink convert your.gif --out picture.leds
"""

from ledsink.player import Player
from panel_config import make_panel

with make_panel() as panel, Player(panel, "picture.leds") as player:
    player.play()
