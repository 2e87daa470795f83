"""What stock firmware holds. names.txt is dir() of each module on a Pico, as a test holds."""

import sys
from functools import cache
from pathlib import Path

TITLES = {"micropython": "MicroPython", "circuitpython": "CircuitPython"}
# A file of the same name takes the place of these built-in modules, and of no others.
EXTENSIBLE = {
    "micropython": frozenset(
        "array binascii bluetooth collections cryptolib errno hashlib heapq io json machine os "
        "platform random re select socket struct time".split()
    ),
    "circuitpython": frozenset("array binascii collections errno io json re select".split()),
}
# These are Python files on a board, so a user's own copy comes first.
LIBRARIES = frozenset(
    "asyncio dht ds18x20 neopixel ntptime onewire requests ssl uasyncio umqtt urequests".split()
)
# Not on a Pico, but on boards with a radio.
RADIO_ONLY = {
    "micropython": "aioble bluetooth espnow esp mip tls webrepl websocket".split(),
    "circuitpython": "_bleio espidf espnow mdns".split(),
}
_NETWORK = {
    "micropython": "network ntptime umqtt urequests".split(),
    "circuitpython": "socketpool wifi".split(),
}


@cache
def modules(runtime: str) -> dict[str, frozenset[str]]:
    """Return the public names of each built-in module."""
    found: dict[str, frozenset[str]] = {}
    for line in Path(__file__).with_name("names.txt").read_text("ascii").splitlines():
        owner, module, *names = line.split()
        if owner == runtime:
            found[module] = frozenset(names)
    return found


def owned_by(runtime: str) -> frozenset[str]:
    """Return the modules that mark a program as one for a runtime, as the other lacks them."""
    (other,) = TITLES.keys() - {runtime}
    own = {*modules(runtime), *RADIO_ONLY[runtime], *_NETWORK[runtime]}
    if runtime == "micropython":
        own |= {"u" + name for name in EXTENSIBLE[runtime]} | {"esp32", "usys"}
    shared = {*modules(other), *RADIO_ONLY[other], "asyncio", "neopixel", *sys.stdlib_module_names}
    return frozenset(own - shared)
