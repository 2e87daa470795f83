"""A board's asyncio: the host's, on one loop that runs on the virtual clock and has no socket."""

import asyncio
import sys
import traceback
from collections.abc import Awaitable, Coroutine
from contextlib import suppress
from typing import Any, TypeVar

from ..fake import turns
from ..fake.chip import Chip

T = TypeVar("T")
_LONGEST_WAIT_S = 1


class ThreadSafeFlag(asyncio.Event):
    async def wait(self) -> Any:
        await super().wait()
        self.clear()


class Loop(asyncio.BaseEventLoop):
    """BaseEventLoop waits in self._selector.select(), and runs what is in self._ready."""

    _ready: list[object]

    def __init__(self, chip: Chip) -> None:
        super().__init__()
        self._chip, self._selector = chip, self
        self._tasks: set[asyncio.Task[Any]] = set()

    def time(self) -> float:
        return self._chip.clock.now / 1e9

    def select(self, timeout: float | None) -> list[object]:
        seconds = _LONGEST_WAIT_S if timeout is None else timeout
        if seconds:  # an interrupt may wake a task
            turns.wait(self._chip.clock, 1e9 * seconds + 1, lambda: bool(self._ready))
        self._chip.clock.spend(self._chip.call_ns)
        return []

    def _process_events(self, events: list[object]) -> None:
        """There are none."""

    def _write_to_self(self) -> None:
        """select() sees for itself when there is work."""

    def close(self) -> None:
        """As on a board, the loop can go on being used."""

    def create_task(self, coro: Any, **options: Any) -> "asyncio.Task[Any]":
        task = super().create_task(coro, **options)
        self._tasks.add(task)
        task.add_done_callback(lambda _: self.call_soon(self._forget, task))
        return task

    def _forget(self, task: "asyncio.Task[Any]") -> None:
        """Report a failure that no one awaited at once, as a board does."""
        self._tasks.discard(task)
        if task._log_traceback:
            message = "Task exception wasn't retrieved"
            self.call_exception_handler({"message": message, "exception": task.exception()})

    def default_exception_handler(self, context: dict[str, Any]) -> None:
        if isinstance(error := context.get("exception"), Exception):
            print(context["message"], file=sys.stderr)
            traceback.print_exception(error)

    def end(self) -> None:
        """Have each task leave through its `finally` and `with`."""
        self.set_exception_handler(None)
        for task in list(self._tasks):
            task.cancel()
        for task in list(self._tasks):
            with suppress(Exception, SystemExit, asyncio.CancelledError):
                self.run_until_complete(task)
        super().close()

    def _gather(self, *work: Awaitable[T], return_exceptions: bool = False) -> Awaitable[object]:
        started = [asyncio.ensure_future(each, loop=self) for each in work]
        for each in started:  # their failures are the caller's, and so count as retrieved
            each.add_done_callback(lambda task: task.cancelled() or task.exception())
        return asyncio.gather(*started, return_exceptions=return_exceptions)

    def _run(self, main: Coroutine[object, None, T]) -> T:
        return self.run_until_complete(main)

    def contents(self) -> dict[str, object]:
        return {
            "Loop": self,
            "ThreadSafeFlag": ThreadSafeFlag,
            "create_task": self.create_task,
            "gather": self._gather,
            "get_event_loop": lambda: self,
            "new_event_loop": lambda: self,
            "run": self._run,
            "run_until_complete": self._run,
            "wait_for_ms": lambda work, ms: asyncio.wait_for(work, ms / 1000),
        }
