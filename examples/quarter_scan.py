"""An outdoor 32x16 RGB module at 1/4 scan. Its layout is as ledsink.wizard prints it."""

from ledsink import JXI5020, Hub75, Layout, Panel

wiring = Hub75(rgb=(0, 1, 2, 3, 4, 5), address=(6, 7), clk=11, le=12, oe=13)
layout = Layout(32, 16, scan=4, runs=((0, 4, 8), (0, 0, 8)), repeat=((4, 8, 0),))
with Panel(JXI5020, wiring, layout) as panel:
    panel.text("1/4", 4, 0, panel.rgb(255, 160, 0))
    panel.text("scan", 0, 8, panel.rgb(0, 160, 255))
    panel.show()
    panel.sleep(10)
