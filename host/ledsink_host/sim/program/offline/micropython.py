"""MicroPython's network modules."""

from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any

from ...fake.chip import Chip
from . import streams
from .network import MAC, MASK, OWN, ROUTER, Address, Network, Socket

_SIGNAL_DBM = -50
_CALLBACK = 20  # a socket option


class StreamSocket(Socket):
    held = 4, 6
    _callback: Callable[[Socket], object] | None = None
    _ended = False  # an ESP32 takes an empty datagram for the end of a stream

    def bind(self, address: Address) -> None:
        self._ended = False
        super().bind(address)

    def setsockopt(self, *option: Any) -> None:
        if option[1:2] == (_CALLBACK,) and self._network.chip.is_rp2:
            self._callback = option[2]

    def take(self, data: bytes, sender: Address) -> None:
        """The callback is only scheduled, so what arrives at one instant is all there before it."""
        super().take(data, sender)
        if callback := self._callback:
            clock = self._network.chip.clock
            clock.alarm(clock.now + 1, lambda: callback(self))  # type: ignore[arg-type]

    def readinto(self, buffer: bytearray, size: int = 0) -> int | None:
        """As on a board, this joins the datagrams that wait, and cuts off one that does not fit."""
        if self._timeout == 0 and not self._network.wait(lambda: self.inbox or self._ended, 0):
            return None
        size, done = size or len(buffer), 0
        for _ in range(0 if self._ended else max(self.held)):
            data = self.recv(size - done)
            buffer[done : done + len(data)] = data
            done += len(data)
            self._ended = not data and not self._network.chip.is_rp2
            if not data or done == size or not self.inbox:
                break
        return done


def _statuses(chip: Chip) -> dict[str, int]:
    names = "IDLE CONNECTING GOT_IP CONNECT_FAIL NO_AP_FOUND WRONG_PASSWORD".split()
    codes = (0, 1, 3, -1, -2, -3) if chip.is_rp2 else (1000, 1001, 1010, 203, 201, 202)
    return {"STAT_" + name: code for name, code in zip(names, codes, strict=True)}


class Wlan:
    IF_STA, IF_AP = range(2)
    PM_NONE, PM_PERFORMANCE, PM_POWERSAVE = range(3)

    def __init__(self, network: Network) -> None:
        self._network, self._active, self._connected = network, False, False
        self._settings: dict[str, object] = {"mac": MAC, "ssid": "", "channel": 1}
        self._addresses = OWN, MASK, ROUTER, ROUTER

    def active(self, active: bool | None = None) -> bool:
        self._active = self._active if active is None else bool(active)
        self._connected &= self._active
        return self._active

    def connect(self, ssid: str = "", key: str = "", **options: object) -> None:
        self._network.note()
        self._active = self._connected = True
        self._settings |= {"ssid": ssid, "essid": ssid}

    def disconnect(self) -> None:
        self._connected = False

    def deinit(self) -> None:
        self.active(False)

    def isconnected(self) -> bool:
        return self._connected

    def status(self, of: str | None = None) -> object:
        if of:
            return {"rssi": _SIGNAL_DBM, "stations": []}[of]
        return _statuses(self._network.chip)["STAT_GOT_IP" if self._connected else "STAT_IDLE"]

    def scan(self) -> list[object]:
        return []

    def ifconfig(self, addresses: tuple[str, str, str, str] | None = None) -> tuple[str, ...]:
        self._addresses = addresses or self._addresses
        return self._addresses

    def ipconfig(self, name: str | None = None, **settings: object) -> object:
        return name and {"addr4": self._addresses[:2], "gw4": self._addresses[2]}[name]

    def config(self, name: str | None = None, **settings: object) -> object:
        self._settings |= settings
        return name and self._settings.get(name)


def _network(chip: Chip, network: Network) -> dict[str, Any]:
    """Each interface is one object, however often it is asked for."""
    interface = cache(lambda number: Wlan(network))
    settings = {"hostname": "ledsink", "country": "XX"}

    class WLAN(Wlan):
        def __new__(cls, number: int = Wlan.IF_STA) -> Wlan:
            return interface(number)

    def setting(name: str, value: str | None) -> str:
        settings[name] = value or settings[name]
        return settings[name]

    return _statuses(chip) | {
        "AP_IF": Wlan.IF_AP,
        "STA_IF": Wlan.IF_STA,
        "WLAN": WLAN,
        "country": lambda code=None: setting("country", code),
        "hostname": lambda name=None: setting("hostname", name),
    }


def modules(chip: Chip, network: Network) -> dict[str, dict[str, Any]]:
    """Return each module's contents."""

    def settime() -> None:
        network.note()
        chip.calendar.seconds = chip.calendar.utc

    def mqtt_client(client_id: str, server: str, *more: object, **options: object) -> object:
        calls = "check_msg connect ping publish reconnect subscribe wait_msg".split()
        failing = dict.fromkeys(calls, lambda *_, **__: network.unreachable(server))
        idle = dict.fromkeys(("disconnect", "set_callback", "set_last_will"), lambda *_, **__: None)
        return SimpleNamespace(**failing, **idle)

    mqtt = SimpleNamespace(MQTTClient=mqtt_client, MQTTException=OSError)
    return {
        "network": _network(chip, network),
        "ntptime": {
            "host": "pool.ntp.org",
            "settime": settime,
            "time": lambda: int(chip.calendar.utc) - chip.epoch,
            "timeout": 1,
        },
        "requests": network.requests(),
        "select": streams.select(network),
        "socket": network.contents(StreamSocket),
        "ssl": streams.ssl(),
        "umqtt": {"robust": mqtt, "simple": mqtt},
    }
