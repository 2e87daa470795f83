"""Reports a program that fails, or that stands still, to the user of `ledsink sim`."""

import _thread
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..core.clock import Clock
from .runner import Program

STALL_S = 10
_HOST = str(Path(__file__).parents[2]), "<frozen "


def print_error(error: BaseException) -> None:
    """Print a traceback without the simulator's own frames."""
    report = each = traceback.TracebackException.from_exception(error)
    while each:
        each.stack[:] = [frame for frame in each.stack if not frame.filename.startswith(_HOST)]
        each = each.__cause__ or each.__context__
    print("".join(report.format()), end="", file=sys.stderr)
    owner = getattr(error, "obj", None)
    home = (owner if isinstance(owner, type) else type(owner)).__module__
    if type(error) is AttributeError and home.startswith("ledsink_host.") and ".views" not in home:
        print("If your board has that, the simulator does not model it.", file=sys.stderr)


@contextmanager
def stall_watch(program: Program, clock: Clock) -> Iterator[threading.Event]:
    """Stop a program that spends real time and no virtual time, and set the event.

    Only the host's own code can do that, such as a module that a board lacks.
    """
    stalled, over = threading.Event(), threading.Event()

    def watch() -> None:
        last = None
        while not over.wait(STALL_S):
            if clock.now == last and not (program.asking and sys.stdin.isatty()):
                stalled.set()
                program.stop()
                _interrupt_main()
            last = clock.now

    def interrupt_if_stalled(*_: object) -> None:
        if stalled.is_set():
            raise KeyboardInterrupt

    ignored = signal.getsignal(signal.SIGINT) == signal.SIG_IGN  # as in a shell's background job
    if ignored:
        signal.signal(signal.SIGINT, interrupt_if_stalled)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield stalled
    finally:
        over.set()
        if ignored:
            signal.signal(signal.SIGINT, signal.SIG_IGN)


def _interrupt_main() -> None:
    """Press Ctrl-C. Only a real signal breaks off a call to the system."""
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        _thread.interrupt_main()
