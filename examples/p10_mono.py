"""A red P10 module on a HUB12 plug. Set OE_ON = 1 in panel_config.py, for boot.py."""

from ledsink import HX5020, Hub12, Layout, Panel

wiring = Hub12(data=3, address=(6, 7), clk=2, le=12, oe=13)
with Panel(HX5020, wiring, Layout.named("p10", 32, 16, scan=4)) as panel:
    panel.rect(0, 0, 32, 16, panel.rgb(128, 0, 0))
    panel.text("P10", 4, 4, panel.rgb(255, 0, 0))
    panel.show()
    panel.sleep(10)
