"""A running state machine and the DMA stream that feeds it, whichever the runtime."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from .._types import Bytes, Ints, Sequence, Target

    class Machine(Protocol):
        def halt(self, instruction: int) -> None:
            """Stop, then run one instruction."""

        def stop(self) -> None:
            """Give the machine and its program memory back. A second call does nothing."""

        def transfer(self, header: Ints, parts: Sequence[Bytes]) -> int:
            """Send the header and each part in turn. Return the last word pushed back."""
            ...


NO_ROOM = "PIO is full. Free state machines, program memory or DMA channels, or use the CPU."


class Stream:
    """Feeds a state machine from two buffers in turn."""

    _front = 0
    _looping = False

    if TYPE_CHECKING:  # each runtime supplies these

        def connect(self, machine: "Machine") -> None:
            """Take what DMA channels are needed to feed a machine."""

        def back(self) -> "Target":
            """Return a buffer that is not playing."""
            ...

        def swap(self) -> None:
            """Play the back buffer from the next cycle on."""

        def play(self, loop: bool) -> None:
            """Play the front buffer once, or for ever."""

        def in_psram(self) -> bool:
            """Say whether a flash write can halt this stream."""
            ...

        def faulted(self) -> bool:
            """Say whether a bus error has halted it. stop() and connect() mend that."""
            ...

        def finish(self) -> None:
            """Let a looping stream stop at the end of this cycle or the next."""

        def stop(self) -> None:
            """Give the channels back."""

        def cut(self) -> None:
            """Stop the channels at a soft reset. This allocates nothing."""

        def _swapped(self) -> bool:
            """Say whether a looping stream has reached the front buffer."""
            ...

    def _wait(self) -> None:
        """Wait until DMA has left the back buffer."""
        for _ in range(200_000):
            if not self._looping or self._swapped():
                return
        raise OSError("the panel's DMA has stopped. Call deinit(), and construct it anew.")
