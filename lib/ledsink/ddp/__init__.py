"""Shows live frames that arrive as DDP, the Distributed Display Protocol. See docs/ddp.md."""

from .._core import Device, const, whole
from ..planes import RGB888_SIZE
from ._frames import Frames
from ._packets import BAD, MOST_OFFSET, NOTHING, OTHER, PIXELS, Packets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..panel._panel import Panel
    from ..port._contract import Listener

PORT = const(4048)
_ANY_ADDRESS = "0.0.0.0"
# One update() takes at most a frame in small packets, and some more.
_SMALL_PACKET = const(512)
_SPARE_PACKETS = const(32)
_WRAP = const(0x1FFFFFFF)  # a board would allocate for a much larger count


def _listen(address: str, port: int, pool: "Any") -> "Listener":
    from ..port import MICROPYTHON

    if MICROPYTHON:
        from ..port.micropython import udp
    else:
        from ..port.circuitpython import udp
    try:
        return udp.Listener(address, port, pool)
    except ImportError:
        raise OSError(f"this board has no network for DDP. {udp.NO_NETWORK_CURE}") from None
    except OSError as error:
        cure = "If the port is in use, close what has it, call ledsink.deinit_all(), or set port=."
        if address != _ANY_ADDRESS:
            cure += " The address must be one of this board's own."
        message = f"cannot listen on {address}, port {port} ({error}). {cure}"
        raise OSError(error.errno, message) from None


class Receiver(Device):
    """Listens on a UDP port, and shows each frame that a sender pushes.

    offset: where this panel starts among the sender's pixels.
    wait_for_push: if False, the panel's last pixel ends a frame too.
    pool: what makes the socket, if not the board's own network.
    """

    _listener: "Listener | None" = None

    def __init__(
        self,
        panel: "Panel",
        *,
        port: int = PORT,
        address: str = _ANY_ADDRESS,
        offset: int = 0,
        wait_for_push: bool = True,
        pool: "Any" = None,
    ) -> None:
        if not hasattr(panel, "show_rgb888"):
            raise TypeError(f"{panel!r} is no panel. Pass a Panel.")
        if not isinstance(address, str):
            raise TypeError(f'address={address!r} is not valid. Use a string, as "192.168.1.9".')
        port, address = whole("port", port, 1, 65535), address or _ANY_ADDRESS
        self._size = size = RGB888_SIZE * panel.width * panel.height
        self._first = RGB888_SIZE * whole("offset", offset, 0, (MOST_OFFSET - size) // RGB888_SIZE)
        self._panel, self._wait_for_push = panel, wait_for_push
        self._limit = size // _SMALL_PACKET + _SPARE_PACKETS
        self._arrived = 0  # bytes of the next frame
        self._due = False  # a pushed frame has yet to be shown
        self.packets = self.frames = self.partial = self.skipped = 0
        self.bad = self.ignored = self.floods = 0
        self._claim(())
        try:
            self._listener = _listen(address, port, pool)
            self._frames, self._packets = Frames(size), Packets(self._listener)
        except MemoryError:
            self.deinit()
            raise MemoryError(
                f"no room for two frames of {size} bytes and their packets. Construct this "
                + "straight after the panel, or give the panel a lower depth."
            ) from None
        except BaseException:
            self.deinit()
            raise

    def update(self) -> bool:
        """Take what has arrived, and show the newest pushed frame. Return whether there was one."""
        self._check()
        packets = self._packets
        for _ in range(self._limit):
            kind = packets.take()
            if kind == NOTHING:
                break
            if kind == PIXELS:
                self._place(packets)
            elif kind == OTHER:
                self.ignored = (self.ignored + 1) & _WRAP
            elif kind == BAD:
                self.bad = (self.bad + 1) & _WRAP
        else:
            self.floods = (self.floods + 1) & _WRAP
        if not self._due:
            return False
        self._due = False
        self._panel.show_rgb888(self._frames.pushed)
        self.frames = (self.frames + 1) & _WRAP
        return True

    def _place(self, packet: Packets) -> None:
        """Keep this panel's part of a packet. A push counts even if the pixels are another's."""
        size, push = self._size, packet.push
        at = packet.offset - self._first
        start, stop = max(at, 0), min(at + packet.length, size)
        if start < stop:
            self._frames.write(start, packet.data, packet.start + start - at, stop - start)
            self._arrived = min(self._arrived + stop - start, size)
            push = push or (stop == size and not self._wait_for_push)
        elif not (push and self._arrived):
            self.ignored = (self.ignored + 1) & _WRAP
            return
        self.packets = (self.packets + 1) & _WRAP
        if push:
            if self._arrived < size:
                self.partial = (self.partial + 1) & _WRAP
            if self._due:
                self.skipped = (self.skipped + 1) & _WRAP
            self._frames.push()
            self._arrived, self._due = 0, True

    def _stop(self) -> None:
        """Close the socket. The last frame stays on the panel."""
        if self._listener:
            self._listener.close()
