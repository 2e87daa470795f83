"""A UDP port on MicroPython.

Only readinto() allocates nothing. It reads on until its buffer is full or no datagram waits, so it
joins them, and cuts off one that does not fit. Hence a buffer for all that can be waiting.
"""

from ..._core import const
from .. import CHIP, PIO

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..._types import Callable

NO_NETWORK_CURE = "Use one with Wi-Fi or Ethernet, and the firmware that is made for it."
_DATAGRAM = const(1472)  # the most that Wi-Fi or Ethernet carries in one piece
_RP2_QUEUE = const(4)
_ESP32_QUEUE = const(6)
_COMPUTER_BYTES = const(1 << 18)
_SOL_SOCKET = const(1)
_CALLBACK = const(20)  # an option of MicroPython's own
_ESP32 = CHIP.startswith("ESP32")


class Listener:
    # One more may arrive during a read.
    size = ((_RP2_QUEUE if PIO else _ESP32_QUEUE) + 1) * _DATAGRAM if CHIP else _COMPUTER_BYTES

    def __init__(self, address: str, port: int, pool: "Any") -> None:
        if pool is None:
            import socket as pool
        self._address = pool.getaddrinfo(address, port, pool.AF_INET)[0][-1]
        self._socket = udp = pool.socket(pool.AF_INET, pool.SOCK_DGRAM)
        try:
            udp.bind(self._address)
            udp.settimeout(0)
        except BaseException:
            udp.close()
            raise
        self.joins = not hasattr(udp, "recv_into")  # under the simulator, it may be the host's

    def on_arrival(self, callback: "Callable[[object], None]") -> None:
        """An RP2's queue is shorter than a frame. From 1.28, its sockets call back."""
        if PIO and self.joins and hasattr(self._socket, "setsockopt"):
            self._socket.setsockopt(_SOL_SOCKET, _CALLBACK, callback)

    def read(self, buffer: bytearray) -> "int | None":
        if not self.joins:
            try:
                return self._socket.recv_into(buffer)
            except OSError:
                return None
        count = self._socket.readinto(buffer)
        if count == 0 and _ESP32:
            # It takes an empty datagram for the end of a stream, and reads no more until a bind().
            try:
                self._socket.bind(self._address)
            except OSError:  # even one that fails
                pass
        return count

    def close(self) -> None:
        self._socket.close()
