"""A clock, on the panel of panel_config.py. It shows whatever time the board has been given."""

import time

from panel_config import make_panel

with make_panel() as panel:
    left, top = panel.width // 2 - 20, panel.height // 2 - 6
    while True:
        hour, minute, second = time.localtime()[3:6]
        panel.fill(0)
        colon = ":" if second % 2 else " "
        panel.text(f"{hour:02d}{colon}{minute:02d}", left, top, panel.rgb(255, 160, 0))
        panel.hline(left, top + 10, 40, panel.rgb(0, 60, 90))
        panel.hline(left, top + 10, 40 * (second + 1) // 60, panel.rgb(0, 200, 255))
        panel.show()
        panel.sleep(0.25)
