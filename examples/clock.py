"""A clock with the date, on the panel of panel_config.py. It takes the time from Wi-Fi.

Until it has, or on a board with no Wi-Fi, it shows the board's own time in blue.
"""

import sys
import time

from ledsink.fonts import LARGE, SMALL
from panel_config import make_panel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

WIFI_NAME, WIFI_PASSWORD = "your network", "your password"
HOURS_FROM_UTC = 0  # it knows nothing of summer time
DAYS = "Mon Tue Wed Thu Fri Sat Sun".split()
MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()


def utc_on_micropython() -> int:
    import network
    import ntptime

    wlan = network.WLAN(network.STA_IF)
    wlan.active(True)
    if not wlan.isconnected():
        wlan.disconnect()  # an ESP32 may still be trying
        wlan.connect(WIFI_NAME, WIFI_PASSWORD)
    for _ in range(100):
        if wlan.isconnected():
            return ntptime.time()
        panel.sleep(0.1)
    raise OSError(f"cannot join {WIFI_NAME}. Set WIFI_NAME and WIFI_PASSWORD.")


def utc_on_circuitpython() -> int:
    import socketpool
    import wifi

    if not wifi.radio.connected:
        wifi.radio.connect(WIFI_NAME, WIFI_PASSWORD)
    pool: "Any" = socketpool.SocketPool(wifi.radio)
    packet = bytearray(48)
    packet[0] = 0x1B  # NTP, version 3, from a client
    with pool.socket(pool.AF_INET, pool.SOCK_DGRAM) as udp:
        udp.settimeout(1)
        udp.sendto(packet, pool.getaddrinfo("pool.ntp.org", 123)[0][-1])
        udp.recv_into(packet)
    since_1900 = int.from_bytes(packet[40:44], "big")
    if not since_1900:
        raise OSError("the time server gave no time")
    return (since_1900 - 2_208_988_800) % 2**32


def draw(seconds: int, colour: int) -> None:
    _, month, day, hour, minute, second, weekday = time.localtime(seconds)[:7]
    colon = " " if second % 2 else ":"
    digits = f"{hour:02d}{colon}{minute:02d}"
    date = f"{DAYS[weekday]} {day} {MONTHS[month - 1]}"
    left, top = (panel.width - LARGE.width(digits)) // 2 + 1, panel.height // 2 - 18
    panel.fill(0)
    LARGE.draw(panel, digits, left, top, colour)
    panel.hline(left, top + 22, 56 * (second + 1) // 60, panel.rgb(0, 200, 255))
    SMALL.draw(panel, date, (panel.width - SMALL.width(date) + 1) // 2, top + 25, 0xFFFF)
    panel.show()


utc = utc_on_micropython if sys.implementation.name == "micropython" else utc_on_circuitpython
with make_panel() as panel:
    ahead, colour = 0, panel.rgb(60, 60, 255)  # how far the true time is ahead of the board's
    shown = next_try = None
    while True:
        now = int(time.time())
        if now != shown:
            shown = now
            draw(now + ahead, colour)
        if next_try is None or now >= next_try:
            try:
                ahead = utc() + int(3600 * HOURS_FROM_UTC) - int(time.time())
                colour, shown, next_try = panel.rgb(255, 160, 0), None, now + 3600
            except (ImportError, OSError) as error:
                print("No time from Wi-Fi:", error)
                next_try = now + (60 if isinstance(error, OSError) else 86400)
        panel.sleep(0.05)
