"""On a board: bits sent into the first lane must come out at panel_config.SDO. Nothing lights."""

import panel_config
from ledsink import BitBangBus, PIOBus, port

if panel_config.SDO is None:
    print("skipped: wire the first lane's output back, and set SDO in panel_config.py")
else:
    wiring = panel_config.make_wiring()
    dark = None if wiring.oe is None else port.output(wiring.oe, 1 - wiring.oe_on)
    counts = []
    for kind in (BitBangBus, PIOBus) if port.PIO else (BitBangBus,):
        with kind(sdi=wiring.data[0], clk=wiring.clk, le=wiring.le, sdo=panel_config.SDO) as bus:
            counts.append(bus.count_chips())
    port.release(dark)
    assert min(counts) == max(counts), f"the buses count {counts} chips"
    print("ok:", counts[0], "chips")
