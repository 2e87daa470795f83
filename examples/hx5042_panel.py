"""A static 16x8 RGB module of HX5042 chips, with its white balanced by gain."""

from ledsink import HX5042, Hub75, Layout, Panel

wiring = Hub75(rgb=(0, 1, 2, 3, 4, 5), clk=11, le=12, gclk=13)
layout = Layout(16, 8, scan=1, runs=((0, 0, 16),), repeat=((4, 0, 1),))
with Panel(HX5042, wiring, layout, gain=(1, 0.7, 0.5)) as panel:
    for x in range(16):
        panel.vline(x, 0, 8, panel.rgb(17 * x, 128, 255 - 17 * x))
    panel.show()
    panel.sleep(10)
