"""Darkens the panel before anything else runs: a soft reset can leave a row lit."""

import panel_config

if panel_config.OE is None:  # HX5042 chips go dark only when they are sent zeros
    panel_config.make_panel().deinit()
else:
    try:
        from machine import Pin

        Pin(panel_config.OE, Pin.OUT, value=1 - panel_config.OE_ON)
    except ImportError:  # CircuitPython frees the pin after this file: fit a pull resistor
        from ledsink import port

        port.output(panel_config.OE, 1 - panel_config.OE_ON)
