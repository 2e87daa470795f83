"""A UDP port on CircuitPython and Blinka."""

from ..._core import const
from .. import BLINKA

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

NO_NETWORK_CURE = "Use one with Wi-Fi, or pass its network chip's socket pool as pool=."
_DATAGRAM = const(1472)  # the most that Wi-Fi or Ethernet carries in one piece
_COMPUTER_DATAGRAM = const(65535)


def _own_pool() -> "Any":
    try:
        import socketpool
        import wifi
    except ImportError:
        import socket  # a computer's

        return socket
    return socketpool.SocketPool(wifi.radio)


def _poller(udp: "Any") -> "Any":
    """Return what tells, with no allocation, whether a datagram waits; or None."""
    try:
        import select

        poller = select.poll()
        poller.register(udp, select.POLLIN)
    except (AttributeError, ImportError, OSError, TypeError):  # as for a library's socket
        return None
    return poller if hasattr(poller, "ipoll") else None


class Listener:
    size = _COMPUTER_DATAGRAM if BLINKA else _DATAGRAM
    joins = False

    def __init__(self, address: str, port: int, pool: "Any") -> None:
        if pool is None:
            pool = _own_pool()
        try:
            self._socket = udp = pool.socket(pool.AF_INET, pool.SOCK_DGRAM)
        except RuntimeError as error:
            raise RuntimeError(f"no socket for DDP ({error}). Close one of the others.") from None
        try:
            udp.bind((address, port))
            udp.settimeout(0)
            self._poller = _poller(udp)
        except BaseException:
            udp.close()
            raise

    def on_arrival(self, callback: object) -> None:
        """CircuitPython has no callbacks."""

    def read(self, buffer: bytearray) -> "int | None":
        if self._poller:  # asking the socket for what is not there allocates an exception
            for _ in self._poller.ipoll(0):
                break
            else:
                return None
        try:
            return self._socket.recv_into(buffer)
        except OSError:
            return None

    def close(self) -> None:
        self._socket.close()
