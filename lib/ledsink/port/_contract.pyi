"""What each runtime's folder offers. The type checker holds both to it; no board has this file."""

from typing import Any, Protocol

from .._types import Bytes, Callable, Line, Pin, Sequence
from ._pio import Machine, Stream
from ._pioasm import Program

class PinDriver(Protocol):
    """pins.py"""

    def find(self, pin: Pin) -> Pin:
        """Return a pin's GPIO number, its object if it has no number, or None if it is no pin."""

    def output(self, pin: Pin, level: int) -> Line: ...
    def input(self, pin: Pin) -> Line: ...
    def output_direction(self) -> object:
        """Return the runtime's own name for the direction of an output."""

    def release(self, *lines: Line | None) -> None:
        """Give pins back. They may float, or stay as they are."""

    def delay_us(self, us: int, /) -> None: ...
    @property
    def system_hz(self) -> Callable[[], int]: ...

class Pwm(Protocol):
    """pwm.py's Pwm(pin, hz, high). It raises ValueError if the pin has no such PWM."""

    @property
    def hz(self) -> int:
        """The rate reached."""

    def duty(self, high: int) -> None:
        """Be high for high/65535 of the time."""

    def stop(self, level: int) -> Line:
        """Return the pin as a plain output at a level."""

class Hook(Protocol):
    """A call that is due at a soft reset, for as long as this is kept."""

    def cancel(self) -> None: ...

class Listener(Protocol):
    """udp.py's Listener(address, port, pool). It raises ImportError if there is no network."""

    size: int  # of the buffer that read() needs
    joins: bool  # whether read() may give several datagrams, end to end

    def read(self, buffer: bytearray) -> int | None:
        """Return the bytes read, or None if nothing waits. Never block, or allocate."""

    def on_arrival(self, callback: Callable[[object], None]) -> None:
        """Have callback() run as each datagram arrives, if the runtime can."""

    def close(self) -> None: ...

class OwnSpi(Protocol):
    """An SPI block on pins of our own, in mode 0."""

    @property
    def send(self) -> Callable[[Bytes], object]:
        """As write(), with the least overhead, for a caller that never uses lend()."""

    def check(self) -> None:
        """Raise OSError if the program has taken the block since."""

    def write(self, data: Bytes) -> None: ...
    def lend(self) -> Sequence[Line]:
        """Return CLK and SDI as low outputs, until the next write()."""

    def close(self) -> None: ...

class SharedSpi(Protocol):
    """The caller's SPI object, set to mode 0 and our rate for each use."""

    def write(self, data: Bytes) -> None: ...
    def exchange(self, data: bytes) -> bytearray: ...

class SpiDriver(Protocol):
    """spi.py"""

    def Own(self, clk: Pin, sdi: Pin, hz: int) -> OwnSpi:
        """Raise ValueError if no block is to be had."""

    def Shared(self, spi: Any, hz: int) -> SharedSpi: ...

class PioDriver(Protocol):
    """loader.py, which hands out pio.py's machines and streams."""

    RESTART_US: int  # what a stream may lose each time that it loops

    def start(
        self, programs: Sequence[Program], levels: dict[int, int], machines: list[Machine], /
    ) -> None:
        """Run programs side by side in one PIO block. levels: each output pin's first level.

        machines: an empty list for them. The caller stops what it holds, even if this raises.
        """

    def hold(self, size: int, least: int = 0) -> list[bytearray]:
        """Keep room for a stream's two buffers of about that size, where imports would break it up.

        A third buffer, if any, only keeps a free run whole for the program.
        least: what they need at the very least, if a MemoryError now leads to a lower depth.
        """

    def stream(
        self, size: int, order: bytes, header: int | None, room: list[bytearray] | None = None
    ) -> Stream:
        """Allocate a stream that plays a header word, if any, then chunks of `size` bytes.

        order: which chunk plays when. Unless one plays twice, they play as they lie.
        room: what hold() gave, to use or to empty.
        """
