"""Shows live frames that arrive as DDP, the Distributed Display Protocol. See docs/ddp.md."""

from .._core import Device, const, warn, whole
from .._pace import WRAP_MS, now_ms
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
_SILENCE_MS = const(1000)  # after which the rest of a frame is taken to be lost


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


_DROPS = ("bad", "ignored", "outside", "partial", "lost", "unpushed", "skipped", "floods")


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
        # Of the next frame: its bytes so far, how many came in order from its first, how far they
        # reach, and how often it has begun.
        self._arrived = self._in_order = self._reach = self._starts = 0
        self._quiet_since = -1  # in ms, once a call has found it unfinished and nothing new
        self._busy = False  # whether packets are being taken or shown
        self._interrupted = False  # whether a Ctrl-C has landed outside update()
        self._told = {name: False for name in _DROPS}
        self._due = False  # a pushed frame has yet to be shown
        self.packets = self.frames = self.partial = self.skipped = 0
        self.bad = self.ignored = self.floods = 0
        self._claim(())
        try:
            self._listener = _listen(address, port, pool)
            self._frames, self._packets = Frames(size), Packets(self._listener, self._first + size)
            self._listener.on_arrival(self._arrive)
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
        if self._interrupted:
            self._interrupted = False
            raise KeyboardInterrupt
        self._busy = True
        try:
            self._take()
            if self._arrived:
                self._watch_silence()
            if not self._due:
                return False
            self._due = False
            self._panel.show_rgb888(self._frames.pushed)
        finally:
            self._busy = False
        self.frames = (self.frames + 1) & _WRAP
        return True

    def _arrive(self, socket: object) -> None:
        """Make room in the board's short queue at once, wherever the program may be."""
        if self._alive and not self._busy:
            try:
                self._take()
            except KeyboardInterrupt:  # MicroPython would only print what a callback raises
                self._interrupted = True

    def _tell(self, drop: str) -> None:
        """Say, once, what is being dropped and why."""
        if not self._told[drop]:
            try:
                from .._refusals import DDP_DROPS

                warn(DDP_DROPS[drop])
            except MemoryError:  # the heap is locked or full: the next time will do
                return
            self._told[drop] = True

    def _take(self) -> None:
        packets = self._packets
        for _ in range(self._limit):
            kind = packets.take()
            if kind == NOTHING:
                return
            if kind == PIXELS:
                self._place(packets)
            elif kind == OTHER:
                self.ignored = (self.ignored + 1) & _WRAP
                self._tell("ignored")
            elif kind == BAD:
                self.bad = (self.bad + 1) & _WRAP
                self._tell("bad")
        self.floods = (self.floods + 1) & _WRAP
        self._tell("floods")

    def _place(self, packet: Packets) -> None:
        """Keep this panel's part of a packet. A push counts even if the pixels are another's."""
        size, push = self._size, packet.push
        at = packet.offset - self._first
        start, stop = max(at, 0), min(at + packet.length, size)
        if start < stop:
            if not start:
                # A packet may come twice, so one more start is not enough to prove a new frame.
                if self._in_order > stop or self._starts > 1:
                    self._give_up()
                self._starts += 1
            self._frames.write(start, packet.data, packet.start + start - at, stop - start)
            self._in_order = stop if start == self._in_order == self._arrived else 0
            self._arrived = min(self._arrived + stop - start, size)
            self._reach, self._quiet_since = max(self._reach, stop), -1
            push = push or (stop == size and not self._wait_for_push)
        elif not (push and self._arrived):
            self.ignored = (self.ignored + 1) & _WRAP
            if packet.length and not (self._first or self._arrived):  # in a wall, that is usual
                self._tell("outside")
            return
        self.packets = (self.packets + 1) & _WRAP
        if push:
            if self._arrived < size:
                self._tell("partial")
            self._push()

    def _watch_silence(self) -> None:
        if self._quiet_since < 0:
            self._quiet_since = now_ms() % WRAP_MS
        elif (now_ms() - self._quiet_since) % WRAP_MS > _SILENCE_MS:
            self._give_up()

    def _give_up(self) -> None:
        """Stop waiting for a frame's push. If its end is missing, the push was lost with that."""
        if self._reach < self._size:
            self._tell("lost")
            self._arrived = min(self._arrived, self._reach)
            self._push()
        else:
            self._tell("unpushed")
            self._starts = 0

    def _push(self) -> None:
        if self._arrived < self._size:
            self.partial = (self.partial + 1) & _WRAP
        if self._due:
            self.skipped = (self.skipped + 1) & _WRAP
            self._tell("skipped")
        self._frames.push()
        self._arrived = self._in_order = self._reach = self._starts = 0
        self._due = True

    def _stop(self) -> None:
        """Close the socket. The last frame stays on the panel."""
        if self._listener:
            self._listener.close()
