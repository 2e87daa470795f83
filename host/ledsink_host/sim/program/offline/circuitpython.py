"""CircuitPython's network modules, and the libraries that most programs use them through."""

import ipaddress
import time
from types import SimpleNamespace
from typing import Any

from ...fake.calendar import struct_time
from ...fake.chip import Chip
from . import streams
from .network import MAC, MASK, OWN, ROUTER, Address, Network, Socket


class PoolSocket(Socket):
    held = 1, 6

    def recvfrom_into(self, buffer: bytearray, size: int = 0) -> tuple[int, Address]:
        data, sender = self.recvfrom(size or len(buffer))
        buffer[: len(data)] = data
        return len(data), sender

    def recv_into(self, buffer: bytearray, size: int = 0) -> int:
        return self.recvfrom_into(buffer, size)[0]


class Radio:
    enabled, hostname, mac_address, ap_info = True, "ledsink", MAC, None
    ipv4_subnet = ipaddress.ip_address(MASK)
    ipv4_gateway = ipv4_dns = ipaddress.ip_address(ROUTER)

    def __init__(self, network: Network) -> None:
        self._network = network
        self.connected = True  # a board joins by itself, if settings.toml says how

    def connect(self, ssid: str, password: str = "", **options: object) -> None:
        self._network.note()
        self.connected = True

    def stop_station(self) -> None:
        self.connected = False

    @property
    def ipv4_address(self) -> object:
        return ipaddress.ip_address(OWN) if self.connected else None

    def start_scanning_networks(self, **channels: int) -> list[object]:
        return []

    def stop_scanning_networks(self) -> None:
        """Nothing was found."""

    def ping(self, address: object, **options: float) -> None:
        """Time out."""


def modules(chip: Chip, network: Network) -> dict[str, dict[str, Any]]:
    """Return each module's contents."""

    class SocketPool(SimpleNamespace):
        gaierror = OSError

        def __init__(self, radio: Radio) -> None:
            super().__init__(**network.contents(PoolSocket))

    class NTP:
        def __init__(self, pool: SocketPool, *, tz_offset: float = 0, **options: object) -> None:
            network.note()
            self._ahead = 3600 * tz_offset

        @property
        def datetime(self) -> time.struct_time:
            return struct_time(chip.calendar.utc + self._ahead)

        @property
        def utc_ns(self) -> int:
            return int(1e9 * chip.calendar.utc)

    def session(*pool_and_context: object, **options: object) -> object:
        return SimpleNamespace(**network.requests())

    return {
        "adafruit_connection_manager": {
            "connection_manager_close_all": lambda *pool, **options: None,
            "get_radio_socketpool": SocketPool,
            "get_radio_ssl_context": lambda radio: streams.SSLContext(),
        },
        "adafruit_ntp": {"NTP": NTP},
        "adafruit_requests": {"OutOfRetries": OSError, "Session": session},
        "ipaddress": {"IPv4Address": ipaddress.IPv4Address, "ip_address": ipaddress.ip_address},
        "select": streams.select(network),
        "socketpool": {"SocketPool": SocketPool},
        "ssl": streams.ssl(),
        "wifi": {"Radio": Radio, "radio": Radio(network)},
    }
