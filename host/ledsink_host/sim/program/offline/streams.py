"""select, ssl and asyncio's streams, which both runtimes have."""

import asyncio
from collections.abc import Sequence
from typing import NoReturn

from .network import Network, Socket

POLLIN, POLLOUT, POLLERR, POLLHUP = 1, 4, 8, 16


def _events(stream: object) -> int:
    """Only a stand-in socket ever has something to read."""
    return POLLOUT | POLLIN * bool(getattr(stream, "inbox", None))


class Poll:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._wanted: dict[object, int] = {}

    def register(self, stream: object, events: int = POLLIN | POLLOUT) -> None:
        self._wanted[stream] = events

    modify = register

    def unregister(self, stream: object) -> None:
        self._wanted.pop(stream, None)

    def _ready(self) -> list[tuple[object, int]]:
        return [(s, _events(s) & mask) for s, mask in self._wanted.items() if _events(s) & mask]

    def poll(self, ms: int | None = -1, flags: int = 0) -> list[tuple[object, int]]:
        self._network.wait(self._ready, None if ms is None or ms < 0 else ms / 1000)
        return self._ready()

    ipoll = poll


class Server:
    """No one connects to it."""

    def __init__(self) -> None:
        self._closed = asyncio.Event()
        self.close = self._closed.set

    async def wait_closed(self) -> None:
        await self._closed.wait()

    async def __aenter__(self) -> "Server":
        return self

    async def __aexit__(self, *exception: object) -> None:
        self.close()


def select(network: Network) -> dict[str, object]:
    def select(
        read: Sequence[object], write: Sequence[object], fail: object, seconds: float | None = None
    ) -> tuple[list[object], list[object], list[object]]:
        def readable() -> list[object]:
            return [each for each in read if _events(each) & POLLIN]

        network.wait(lambda: write or readable(), seconds)
        return readable(), list(write), []

    flags = {"POLLIN": POLLIN, "POLLOUT": POLLOUT, "POLLERR": POLLERR, "POLLHUP": POLLHUP}
    return {**flags, "poll": lambda: Poll(network), "select": select}


def of_asyncio(network: Network) -> dict[str, object]:
    async def start_server(*arguments: object, **options: object) -> Server:
        network.note()
        return Server()

    async def open_connection(host: str, *more: object, **options: object) -> NoReturn:
        network.unreachable(host)

    return {"open_connection": open_connection, "start_server": start_server}


class SSLContext:
    """No connection gets as far as TLS, so it has nothing to do."""

    def __init__(self, protocol: int = 0) -> None:
        self.check_hostname, self.verify_mode = True, 0

    def load_verify_locations(self, *files: object, **options: object) -> None:
        """Trust nothing more."""

    load_cert_chain = load_verify_locations

    def wrap_socket(self, socket: Socket, **options: object) -> Socket:
        return socket


def ssl() -> dict[str, object]:
    return {
        "CERT_NONE": 0,
        "CERT_REQUIRED": 2,
        "PROTOCOL_TLS_CLIENT": 0,
        "SSLContext": SSLContext,
        "create_default_context": SSLContext,
        "wrap_socket": SSLContext().wrap_socket,
    }
