"""A network on which Wi-Fi connects, a time server answers, and nothing else is there."""

import errno
import struct
from collections import deque
from collections.abc import Callable
from typing import NoReturn

from ...fake import turns
from ...fake.chip import Chip

Address = tuple[str, int]
# From the block that is kept for documentation.
OWN, ROUTER, PEER, MASK = "192.0.2.2", "192.0.2.1", "192.0.2.9", "255.255.255.0"
MAC = bytes.fromhex("020000000001")
AF_INET, SOCK_STREAM, SOCK_DGRAM = 2, 1, 2
_NTP_PORT, _YEAR_1900 = 123, -2_208_988_800
_DATAGRAM = 1472  # bytes: the most that Wi-Fi carries in one piece


class Network:
    def __init__(self, chip: Chip) -> None:
        self.chip = chip
        self.bound: dict[int, Socket] = {}  # by UDP port

    def note(self) -> None:
        self.chip.notes.say(
            "the network is a stand-in: Wi-Fi connects and NTP answers, but no server is reached."
        )

    def unreachable(self, what: object = "a server", *more: object, **options: object) -> NoReturn:
        """Stands for any call whose first argument is a host or a URL."""
        self.note()
        self.chip.clock.spend(self.chip.call_ns)
        raise OSError(
            errno.EHOSTUNREACH,
            f"the simulator is offline, so it cannot reach {what}. Catch OSError, as a board that "
            "loses its Wi-Fi must.",
        )

    def requests(self) -> dict[str, object]:
        """Return the calls of an HTTP library."""
        calls = dict.fromkeys("delete get head patch post put".split(), self.unreachable)
        return {**calls, "request": lambda method, url, **options: self.unreachable(url)}

    def deliver(self, port: int, data: bytes) -> None:
        if port in self.bound:
            self.bound[port].take(data, (PEER, port))
            if len(data) > _DATAGRAM:
                self.chip.notes.say(
                    f"a datagram of over {_DATAGRAM} bytes comes in pieces, which a board may lose."
                )

    def wait(self, ready: Callable[[], object], seconds: float | None) -> bool:
        """Let time pass until something is ready, and return whether it is."""
        clock = self.chip.clock
        clock.spend(self.chip.call_ns)
        end = None if seconds is None else clock.now + 1e9 * seconds
        while not ready() and (end is None or clock.now < end):
            turns.wait(clock, 1e9 if end is None else end - clock.now + 1, lambda: bool(ready()))
        return bool(ready())

    def getaddrinfo(self, host: str, port: int, *more: int, **options: int) -> list[object]:
        self.note()
        numeric = host.replace(".", "").isdigit()
        return [(AF_INET, SOCK_STREAM, 0, "", (host if numeric else PEER, port))]

    def contents(self, kind: "type[Socket]") -> dict[str, object]:
        """Return what MicroPython's socket and CircuitPython's SocketPool both have."""
        return {
            "AF_INET": AF_INET,
            "IPPROTO_IP": 0,
            "IPPROTO_TCP": 6,
            "IPPROTO_UDP": 17,
            "IP_ADD_MEMBERSHIP": 3,
            "SOCK_DGRAM": SOCK_DGRAM,
            "SOCK_STREAM": SOCK_STREAM,
            "SOL_SOCKET": 1,
            "SO_BROADCAST": 32,
            "SO_REUSEADDR": 4,
            "TCP_NODELAY": 1,
            "getaddrinfo": self.getaddrinfo,
            "socket": lambda family=AF_INET, type=SOCK_STREAM, proto=0: kind(self, type),
        }


class Socket:
    """What both runtimes' sockets have. Each reads into a buffer in its own way."""

    held: tuple[int, int]  # the datagrams that wait on an RP2, and on an ESP32. More are lost.

    def __init__(self, network: Network, type: int) -> None:
        network.note()
        self._network, self.type = network, type
        self._timeout: float | None = None
        self._peer: Address = PEER, 0
        self.inbox: deque[tuple[bytes, Address]] = deque()

    def take(self, data: bytes, sender: Address) -> None:
        chip = self._network.chip
        most = self.held[not chip.is_rp2]
        if len(self.inbox) < most:
            self.inbox.append((data, sender))
        else:
            chip.notes.say(f"packets were lost: this board holds only {most} until they are read.")

    def settimeout(self, seconds: float | None) -> None:
        self._timeout = seconds

    def setblocking(self, blocking: bool) -> None:
        self._timeout = None if blocking else 0

    def setsockopt(self, *option: object) -> None:
        """None makes a difference here."""

    listen = setsockopt

    def bind(self, address: Address) -> None:
        if self.type == SOCK_DGRAM and self._network.bound.setdefault(address[1], self) is not self:
            raise OSError(errno.EADDRINUSE, f"port {address[1]} is in use")

    def connect(self, address: Address) -> None:
        if self.type != SOCK_DGRAM:
            self._network.unreachable(address[0])
        self._peer = address

    def accept(self) -> NoReturn:
        self._network.wait(lambda: False, self._timeout)
        raise OSError(errno.ETIMEDOUT if self._timeout else errno.EAGAIN, "no one connects here")

    def sendto(self, data: bytes, address: Address) -> int:
        if address[1] == _NTP_PORT:
            now = int((self._network.chip.calendar.utc - _YEAR_1900) * 2**32) % 2**64
            self.take(struct.pack("!BBB21xQQQ", 0x24, 1, 6, now, now, now), address)
        elif address[0] in (OWN, "127.0.0.1"):
            self._network.deliver(address[1], bytes(data))
        return len(data)

    def send(self, data: bytes) -> int:
        return self.sendto(data, self._peer)

    write = sendall = send

    def recvfrom(self, size: int) -> tuple[bytes, Address]:
        if not self._network.wait(lambda: self.inbox, self._timeout):
            raise OSError(errno.ETIMEDOUT if self._timeout else errno.EAGAIN, "nothing has arrived")
        data, sender = self.inbox.popleft()
        return data[:size], sender

    def recv(self, size: int) -> bytes:
        return self.recvfrom(size)[0]

    def close(self) -> None:
        bound = self._network.bound
        for port in [port for port, socket in bound.items() if socket is self]:
            del bound[port]

    def __enter__(self) -> "Socket":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
