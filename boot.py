"""Darkens the panel before anything else runs: a reset can leave a row lit."""

try:
    import panel_config
    from ledsink import port
    from ledsink.port._check import resolve

    if getattr(panel_config, "CLK", 0) is None:  # no pins are known for this board
        pass
    elif panel_config.OE is None:  # HX5042 chips go dark only when they are sent zeros
        panel_config.make_panel().deinit()
    else:  # CircuitPython frees the pin after this file: fit a pull resistor
        port.output(resolve("OE", panel_config.OE), 1 - panel_config.OE_ON)
except ValueError as error:  # raising it would keep main.py from running
    print("boot.py cannot darken the panel. Mend panel_config.py:", error)
