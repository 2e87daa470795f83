"""On a board: the panel of panel_config.py starts, shows a frame, stops and starts again."""

import panel_config

for _ in range(2):
    with panel_config.make_panel(brightness=0.2) as panel:
        panel.rect(0, 0, panel.width, panel.height, 0xFFFF)
        for _ in range(3):  # each waits for the one before it to reach the pins
            panel.show()
        panel.refresh()
        assert panel.pixel(0, 0) == 0xFFFF
        assert panel.refresh_hz is None or panel.refresh_hz > 1
        report = panel.engine, "engine at depth", panel.depth
    del panel
print("ok:", *report)
