"""Shows what xLights, WLED or LedFx sends as DDP, on the panel of panel_config.py.

Until the first frame, the panel shows the address to send to. Anyone on the network can send.
"""

import sys

from ledsink.ddp import Receiver
from panel_config import make_panel

SSID, PASSWORD = "your network", "its password"


def say(*lines: str) -> None:
    print(*lines)
    panel.fill(0)
    for row, line in enumerate(lines):
        panel.text(line, 0, 8 * row, panel.rgb(0, 160, 255))
    panel.show()


def join() -> str:
    """Join Wi-Fi, and return the board's address. Power saving would hold packets back."""
    if sys.implementation.name == "circuitpython":
        import wifi

        if not wifi.radio.connected:  # settings.toml may have seen to it
            wifi.radio.connect(SSID, PASSWORD)
        if hasattr(wifi, "PowerManagement"):
            wifi.radio.power_management = wifi.PowerManagement.NONE
        return str(wifi.radio.ipv4_address)
    import network

    wlan = network.WLAN(network.STA_IF)
    wlan.active(True)
    wlan.config(pm=wlan.PM_NONE)
    if not wlan.isconnected():
        wlan.connect(SSID, PASSWORD)
    for _ in range(200):
        if wlan.isconnected():
            return wlan.ifconfig()[0]
        panel.sleep(0.1)
    raise OSError(f"cannot join {SSID}. Check SSID and PASSWORD.")


with make_panel() as panel:
    say("Joining")
    try:
        numbers = join().split(".")
    except (ImportError, OSError) as error:
        print(error)
        say("No Wi-Fi")
        while True:
            panel.sleep(1)
    say("DDP to", "{}.{}.".format(*numbers[:2]), "{}.{}".format(*numbers[2:]))
    with Receiver(panel) as receiver:
        while True:
            receiver.update()
            panel.sleep(0.001)  # this scans a panel that does not refresh by itself
